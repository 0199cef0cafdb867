#!/usr/bin/env node
import { startParser, tuneProcessForParser } from '../formats/sql/parser';
import { compileCached } from './code-cache';

// First, because V8 refuses the cache once a flag has been set.
const runProgram = compileCached(require.resolve('./program'));

tuneProcessForParser();
// People wait for validate at each save, so the parser loads on its own thread meanwhile. Other commands start it at
// their first SQL.
if (process.argv[2] === 'validate') startParser();

runProgram();
