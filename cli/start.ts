import { startParser, tuneProcessForParser } from '../formats/sql/parser';

/** Runs before the rest of the program is loaded. */

tuneProcessForParser();
// People wait for validate at each save, so the parser loads on its own thread meanwhile. Other commands start it at
// their first SQL.
if (process.argv[2] === 'validate') startParser();
