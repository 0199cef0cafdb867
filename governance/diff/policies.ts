import { unique } from '../../model/common/text';
import type { SqlFunction } from '../../model/kinds/function';
import { EVERYONE, type Principal } from '../../model/kinds/principal';
import { isGuarded, type Table } from '../../model/kinds/table';
import { columnNamed } from '../../model/names';
import type { Attachment } from '../../model/parts/attachment';
import type { Access } from '../access/access';
import { NOBODY, type Who } from '../access/directory';
import {
  guardOn,
  guardsOn,
  type Masked,
  maskedColumns,
  maskSeen,
  type Rows,
  rowsSeen,
  whereText,
} from '../access/visibility';
import { guardName } from '../objects/labels';
import { type Change, pairs, type Sides } from './change';
import { deepMeaning, testedDifferently } from './meaning';

/** Changes in what readers see of a table. Whatever cannot be shown to hide at least as much counts as widened. */

type Shift = [change: 'gained' | 'lost', detail: string];

interface Attached {
  attachment?: Attachment;
  used?: SqlFunction;
}

/** The name that a column had before. */
export function earlierName(name: string, old: Table, now: Table): string {
  const renamedFrom = columnNamed(now.columns, name)?.renamedFrom;
  return renamedFrom !== undefined && !columnNamed(old.columns, name) ? renamedFrom : name;
}

function rowShifts(had: Rows, has: Rows): Shift[] {
  if (has.sees === 'unknown') return had.sees === 'all' ? [['lost', `the rows that ${has.filter} hides`]] : [];
  if (has.sees === 'all') return had.sees === 'all' ? [] : [['gained', 'all rows']];
  if (had.sees === 'unknown') return [];
  if (had.sees === 'all') {
    return [['lost', has.sees === 'none' ? 'all rows' : `all but the ${whereText(has.column, has.values)}`]];
  }
  const only = (a: Rows, b: Rows, change: Shift[0]): Shift[] => {
    const values = a.sees === 'some' ? a.values.filter((value) => b.sees !== 'some' || !b.values.includes(value)) : [];
    return a.sees === 'some' && values.length > 0 ? [[change, whereText(a.column, values)]] : [];
  };
  return [...only(has, had, 'gained'), ...only(had, has, 'lost')];
}

/** How much of a value a method hides. A hash and the last four characters each show something that the other does not. */
const HIDES: Record<Masked['method'], number> = { unknown: NaN, last4: 1, hash: 1, redact: 2, nullify: 2 };

function maskShifts(column: string, had: Masked['method'] | undefined, has: Masked['method'] | undefined): Shift[] {
  if (had === has) return [];
  if (!had || !has) return [[had ? 'gained' : 'lost', `the real values of column ${column}`]];
  if (HIDES[has] === 2) return HIDES[had] === 1 ? [['lost', `column ${column} as ${had}`]] : [];
  return HIDES[has] === 1 && had !== 'unknown' ? [['gained', `column ${column} as ${has}`]] : [];
}

class TableComparison {
  private readonly readers: Who;

  constructor(
    private readonly sides: Sides,
    private readonly old: Table,
    private readonly now: Table,
  ) {
    this.readers = sides.before.who('read', old) & sides.after.who('read', now);
  }

  changes(): Change[] {
    const { old, now } = this;
    const { before, after } = this.sides;
    const rows = this.compareAll(guardName(undefined), guardsOn(old), guardsOn(now), (principal) =>
      rowShifts(rowsSeen(before, principal, old), rowsSeen(after, principal, now)),
    );
    const names =
      now.columns && now.managed
        ? now.columns.map(({ name }) => name)
        : unique([...maskedColumns(old), ...maskedColumns(now)]);
    const masks = names.flatMap((column) => {
      const earlier = earlierName(column, old, now);
      if (old.managed && !columnNamed(old.columns, earlier)) return [];
      return this.compareAll(guardName(column), guardsOn(old, earlier), guardsOn(now, column), (principal) =>
        maskShifts(
          column,
          maskSeen(before, principal, guardOn(before, principal, old, earlier)),
          maskSeen(after, principal, guardOn(after, principal, now, column)),
        ),
      );
    });
    return [...rows, ...masks];
  }

  /** Policies by tag can bring several to one place, for different audiences. Those are matched by their policy. */
  private compareAll(
    what: string,
    had: Attachment[],
    has: Attachment[],
    shiftsOf: (principal: Principal) => Shift[],
  ): Change[] {
    if (had.length <= 1 && has.length <= 1) return this.compare(what, had[0], has[0], shiftsOf);
    const policies = [this.sides.before, this.sides.after].flatMap(({ estate }) => [...estate.policies.values()]);
    const changes = pairs(
      had,
      has,
      ({ audience }) => policies.find((policy) => policy === audience)?.name ?? '',
    ).flatMap(({ old, now }) => this.compare(what, old, now, shiftsOf));
    return [...new Map(changes.map((found) => [`${found.change} ${found.principal} ${found.detail}`, found])).values()];
  }

  private compare(
    what: string,
    had: Attachment | undefined,
    has: Attachment | undefined,
    shiftsOf: (principal: Principal) => Shift[],
  ): Change[] {
    if (!had && !has) return [];
    const { before, after } = this.sides;
    const { directory } = after;
    const attached = ({ estate }: Access, attachment?: Attachment): Attached => ({
      attachment,
      used: attachment && estate.functions.get(attachment.use),
    });
    const [old, now] = [attached(before, had), attached(after, has)];
    const common = { securable: this.now.name, kind: 'table', at: has?.at ?? this.now.at };
    const reason = this.unjudged(what, old, now);
    // Someone whom a policy names may read the table through another group, or a grant made elsewhere.
    const named = (access: Access, { used, attachment }: Attached): Who =>
      access.directory.anyOf([
        ...[...(attachment?.audience?.to ?? []), ...(attachment?.audience?.except ?? [])]
          .filter(({ id }) => id !== EVERYONE.id)
          .map((principal) => ({ principal })),
        ...(used?.policy?.exempt ?? []),
        ...(used?.policy?.kind === 'row filter' ? used.policy.allow : []),
      ]);
    const concerned = this.readers | (had && has ? named(before, old) | named(after, now) : NOBODY);
    const retested = had && now.used?.sql ? testedDifferently(before, after, now.used) : NOBODY;
    const shifts = directory
      .list(concerned)
      .flatMap((principal) =>
        shiftsOf(principal).map(([change, detail]) => ({ change, principal: principal.name, detail, ...common })),
      );
    // A mask that shows more changes things for all who are not exempt, known or not.
    const isWeaker =
      old.used?.policy?.kind === 'column mask' &&
      now.used?.policy?.kind === 'column mask' &&
      maskShifts('', old.used.policy.method, now.used.policy.method)[0]?.[0] === 'gained';
    const detail = reason ?? (isWeaker ? `its ${what} hides less` : undefined);
    return [
      ...(detail ? [{ change: 'widened' as const, detail, ...common }] : []),
      ...(had ? [] : [{ change: 'changed' as const, detail: `it gets a ${what}, ${has?.use}`, ...common }]),
      ...shifts,
      ...directory.list(retested).map(({ name }) => ({
        change: 'widened' as const,
        principal: name,
        detail: `the SQL of its ${what} tests a group that they join or leave`,
        ...common,
      })),
    ];
  }

  /** Why the two cannot be compared principal by principal, if they cannot. */
  private unjudged(what: string, old: Attached, now: Attached): string | undefined {
    if (!old.attachment) return undefined;
    if (!now.attachment) return `its ${what} is removed`;
    const columns = now.attachment.columns.map((name) => earlierName(name, this.old, this.now));
    if (columns.join().toLowerCase() !== old.attachment.columns.join().toLowerCase()) {
      return `its ${what} is given other columns`;
    }
    if (!old.used || !now.used || (old.used.policy && now.used.policy)) return undefined;
    const isSame = deepMeaning(this.sides.before.estate, old.used) === deepMeaning(this.sides.after.estate, now.used);
    return isSame ? undefined : `the SQL of its ${what} changes, and may show more`;
  }
}

export function policyChanges(sides: Sides): Change[] {
  return pairs(sides.before.estate.tables.values(), sides.after.estate.tables.values(), ({ name }) => name).flatMap(
    ({ old, now, either }) => {
      // An unmanaged table stays when its entry goes, and loses its filter and masks.
      const bare = either.managed
        ? undefined
        : { ...either, grants: [], rowFilter: undefined, masks: new Map<string, Attachment>(), tagged: [] };
      const [first, second] = [old ?? bare, now ?? bare];
      const hasAny = [first, second].some((table) => table && isGuarded(table));
      return first && second && hasAny ? new TableComparison(sides, first, second).changes() : [];
    },
  );
}
