import { WorkspaceError } from '../client/errors';
import { run } from './run';

run(process.argv[2] === 'remove', process.env, console.log).catch((error: unknown) => {
  console.error('lakeform:', error instanceof WorkspaceError ? error.message : error);
  process.exitCode = 1;
});
