import { groupBy } from '../../model/common/text';
import { viaText } from './access';
import type { Audit, AuditedEnvironment, Stamp } from './audit';
import { limitsOf } from './audit-limits';
import { type RowFormat, writtenRows } from './audit-rows';
import { BYTE_ORDER_MARK, csvField } from './csv';

/** Users read these by position too, so a new one goes last. */
const HEAD = 'env,principal,securable,kind,actions,rows,masked,via,indirect,unknown,owner,expiring,date,commit';

const fields = (...texts: string[]): string => texts.map(csvField).join();

function stampFields({ date, commit = '', dirty }: Stamp): string {
  return `${fields(date, dirty ? `${commit}-dirty` : commit)}\r\n`;
}

function rowFormat({ env, owners, undecided, expiring }: AuditedEnvironment, stamp: Stamp): RowFormat {
  const ownerOf = new Map(owners.flatMap(({ owner = '', owns }) => owns.map((name) => [name, owner])));
  const doubts = groupBy(undecided, ({ securable }) => securable);
  const ends = groupBy(
    expiring.flatMap(({ principal, objects, expires }) =>
      principal === undefined ? [] : objects.map((name) => ({ name, principal, expires })),
    ),
    ({ name }) => name,
  );
  const last = stampFields(stamp);
  return {
    principal: (name) => `${fields(env, name)},`,
    object: (name, kind) => `${fields(name, kind)},`,
    step: viaText,
    way: (through, as, steps) => `${through}, which reads as ${as}: ${steps.join(' | ')}`,
    cell: (cell, steps, ways) => {
      const { rows, masked } = limitsOf(cell);
      return `${fields(cell.actions.join(' '), rows, masked, steps.join(' | '), ways.join(' || '))},`;
    },
    ending: ({ name }) => {
      const owner = ownerOf.get(name) ?? '';
      const unknown = groupBy(doubts.get(name) ?? [], ({ principal }) => principal);
      const ending = groupBy(ends.get(name) ?? [], ({ principal }) => principal);
      const also = new Set([owner, ...unknown.keys(), ...ending.keys()]);
      const textFor = (principal: string): string => {
        const reasons = unknown.get(principal)?.map(({ action, reason }) => `${action}: ${reason}`) ?? [];
        return `${fields(reasons.join(' | '), owner, ending.get(principal)?.[0]?.expires ?? '')},${last}`;
      };
      const usual = textFor('');
      return { also, text: (principal) => (also.has(principal) ? textFor(principal) : usual) };
    },
  };
}

/** Shares, recipients and providers have an owner, and no row in the matrix. */
function otherOwnerLines({ env, matrix, owners }: AuditedEnvironment, stamp: Stamp): string[] {
  const inMatrix = new Set(matrix.objects.map(({ name }) => name));
  return owners.flatMap(({ owner = '', owns }) =>
    owns
      .filter((name) => !inMatrix.has(name))
      .map((name) => {
        const kind = name.slice(0, name.indexOf(':'));
        return `${fields(env, owner, name, kind, '', '', '', '', '', '', owner, '')},${stampFields(stamp)}`;
      }),
  );
}

/** One line for each principal and object that they reach, may reach or own, in pieces. */
export function* auditCsv({ stamp, environments }: Audit): Generator<string> {
  yield `${BYTE_ORDER_MARK}${HEAD}\r\n`;
  for (const environment of environments) {
    for (const lines of writtenRows(environment.matrix, rowFormat(environment, stamp))) yield lines.join('');
    yield otherOwnerLines(environment, stamp).join('');
  }
}
