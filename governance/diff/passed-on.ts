import { groupBy } from '../../model/common/text';
import { allObjects } from '../../model/estate';
import { targetName } from '../../model/names';
import type { PassedOn } from '../../model/unchecked';
import { kindOf } from '../objects/labels';
import type { Change, Sides } from './change';

const keyOf = ({ subject, what }: PassedOn): string => `${subject}\n${what}`;

/** A value or function that is passed on cannot be shown to be harmless, whatever its key usually means. */
export function passedOnChanges({ before, after: { estate } }: Sides): Change[] {
  const seen = new Set(before.estate.passedOn.map(keyOf));
  const fresh = estate.passedOn.filter((one) => !seen.has(keyOf(one)) && seen.add(keyOf(one)));
  if (fresh.length === 0) return [];
  const named = groupBy(allObjects(estate), ({ name }) => name);
  return fresh.map(({ what, subject = estate.environment, at }) => {
    // Objects of different kinds may share a name. It is the nearest one that starts above the word.
    const namesakes = named.get(subject) ?? [];
    const above = namesakes.filter((one) => one.at.file === at.file && one.at.location.line <= at.location.line);
    const object = above.sort((a, b) => a.at.location.line - b.at.location.line).at(-1) ?? namesakes[0];
    return {
      change: 'widened',
      securable: object ? targetName(object) : subject,
      kind: object ? kindOf(object) : 'environment',
      detail: `${what} is passed on unchecked, and what it does is not known`,
      at,
    };
  });
}
