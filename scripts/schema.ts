import path from 'node:path';
import { schema } from '../cli/commands/schema';
import { PACKAGE_ROOT } from '../package-root';

/** Editors read the schema from the installed package, so that it is never older than the command. */
schema.parse(['--output', path.join(PACKAGE_ROOT, 'dist', 'lakeform.schema.json')], { from: 'user' });
