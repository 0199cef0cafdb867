import { unique } from '../../model/common/text';
import type { SqlFunction } from '../../model/kinds/function';
import { EVERYONE, type Principal } from '../../model/kinds/principal';
import { attachmentsOf, isGuarded, type Table } from '../../model/kinds/table';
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
import { type Change, type Sides } from './change';
import { HIDES, hidesAll, hidesLess, leakOf } from './guard-functions';
import { earlierName } from './kinds/columns';
import { successorOf } from './kinds/tag-policy';
import { testedDifferently } from './meaning';
import { undermined } from './negations';
import { readersOf } from './readers';

/** Changes in what readers see of a table. Whatever cannot be shown to hide at least as much counts as widened. */

type Shift = [change: 'gained' | 'lost', detail: string];

interface Attached {
  attachment?: Attachment;
  used?: SqlFunction;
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
    this.readers = readersOf({ ...sides, after: sides.before }, old) & readersOf(sides, now);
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
      const earlier = this.earlierName(column);
      if (guardsOn(now, column).length + guardsOn(old, earlier).length === 0) return [];
      const borrowed = guardsOn(now, column).flatMap((mask) => this.borrowed(mask, guardsOn(old, earlier)));
      if (old.managed && old.columns && !columnNamed(old.columns, earlier)) return borrowed;
      const compared = this.compareAll(guardName(column), guardsOn(old, earlier), guardsOn(now, column), (principal) =>
        maskShifts(
          column,
          maskSeen(before, principal, guardOn(before, principal, old, earlier)),
          maskSeen(after, principal, guardOn(after, principal, now, column)),
        ),
      );
      return [...borrowed, ...compared, ...this.undermined(compared, column)];
    });
    const borrowed = guardsOn(now).flatMap((filter) => this.borrowed(filter, guardsOn(old)));
    return [...borrowed, ...rows, ...this.undermined(rows), ...masks];
  }

  private undermined(found: Change[], column?: string): Change[] {
    const hidesMore =
      found.some(({ change }) => change === 'lost') ||
      guardsOn(this.now, column).length > guardsOn(this.old, column && this.earlierName(column)).length;
    return hidesMore ? undermined(this.sides.after.estate, this.now, column) : [];
  }

  private earlierName(column: string): string {
    return earlierName(column, this.old, this.now, this.sides.after.estate);
  }

  /** What a filter or mask may show where the specs had none. */
  private borrowed({ use, columns, column, audience, at }: Attachment, had: Attachment[]): Change[] {
    if (had.length > 0) return [];
    const { old, now, sides } = this;
    const { estate } = sides.after;
    // A reader on a path may get only some of the columns.
    const isHidden = (other: string): boolean =>
      other !== column && (guardsOn(now, other).length > 0 || sides.paths.has(now));
    const mayReplace = !old.managed && !audience && !hidesAll(estate, use);
    const reason =
      leakOf(estate, use, column === undefined ? 'row filter' : 'column mask', columns.some(isHidden)) ??
      (mayReplace ? 'may take the place of a stricter one, which the specs do not know' : undefined);
    const detail = `its new ${guardName(column)} ${reason}`;
    return reason ? [{ change: 'widened', securable: now.name, kind: 'table', detail, at }] : [];
  }

  /**
   * Policies by tag can bring several to one place, for different audiences. Those are matched by their policy.
   */
  private compareAll(
    what: string,
    had: Attachment[],
    has: Attachment[],
    shiftsOf: (principal: Principal) => Shift[],
  ): Change[] {
    if (had.length <= 1 && has.length <= 1) return this.compare(what, had[0], has[0], shiftsOf);
    const { before, after } = this.sides;
    const keys = new Map<unknown, string>([
      ...[...before.estate.policies.values()].map((old) => {
        const stays = after.estate.policies.has(old.name);
        return [old, stays ? old.name : (successorOf(this.sides, old) ?? old).name] as const;
      }),
      ...[...after.estate.policies.values()].map((now) => [now, now.name] as const),
    ]);
    const keyOf = ({ audience }: Attachment): string => keys.get(audience) ?? '';
    const changes = [
      ...had.flatMap((old) =>
        this.compare(
          what,
          old,
          has.find((now) => keyOf(now) === keyOf(old)),
          shiftsOf,
        ),
      ),
      ...has.flatMap((now) =>
        had.some((old) => keyOf(old) === keyOf(now)) ? [] : this.compare(what, undefined, now, shiftsOf),
      ),
    ];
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
    const retested =
      had && now.used && !now.used.policy
        ? testedDifferently(this.sides, now.used, () => readersOf(this.sides, this.now))
        : NOBODY;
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
      ...(had && has && had.use !== has.use && !detail
        ? [{ change: 'changed' as const, detail: `its ${what} is now ${has.use}`, ...common }]
        : []),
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
    const columns = now.attachment.columns.map((name) => this.earlierName(name));
    if (columns.join().toLowerCase() !== old.attachment.columns.join().toLowerCase()) {
      return `its ${what} is given other columns`;
    }
    if (old.used?.policy && now.used?.policy) return undefined;
    const hides = !hidesLess(this.sides, old.attachment.use, now.attachment.use);
    return hides ? undefined : `the SQL of its ${what} changes, and may show more`;
  }
}

export function policyChanges(sides: Sides): Change[] {
  return sides.objects.flatMap(({ old, now, either }): Change[] => {
    if (either.kind !== 'table' || ![old, now].some((table) => table?.kind === 'table' && isGuarded(table))) return [];
    if (now?.kind !== 'table') {
      const detail = 'its filter and masks stay, and nothing puts them back if they are removed';
      const isLetGo = !either.managed && attachmentsOf(either).length > 0;
      return isLetGo ? [{ change: 'weakened', securable: either.name, kind: 'table', detail }] : [];
    }
    // An unmanaged table was there before it was declared.
    const bare = { ...now, grants: [], rowFilter: undefined, masks: new Map<string, Attachment>(), tagged: [] };
    if (old?.kind === 'table') return new TableComparison(sides, old, now).changes();
    if (!now.managed) return new TableComparison(sides, bare, now).changes();
    return [];
  });
}
