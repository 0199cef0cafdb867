import type { Securable } from '../../model/parts/securable';
import type { Who } from '../access/directory';
import type { Sides } from './change';

const [SELECTS, EXECUTES] = [{ anyOf: ['SELECT'] }, { anyOf: ['EXECUTE'] }];

/** All who may get an object's data after the change: on a path, or by a privilege, whoever gives them the USE gates. */
export function readersOf({ after, paths }: Sides, now: Securable): Who {
  const direct = after.meeting(now.kind === 'function' ? EXECUTES : SELECTS, now);
  return (paths.get(now) ?? []).reduce((who, path) => who | path.who, direct);
}
