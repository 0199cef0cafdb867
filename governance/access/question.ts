import { didYouMean, quoted, unique } from '../../model/common/text';
import type { DataObject, Estate } from '../../model/estate';
import type { Table } from '../../model/kinds/table';
import { EMAIL, type Principal, user } from '../../model/kinds/principal';
import type { View } from '../../model/kinds/view';
import { isPattern, matchesPattern, targetName } from '../../model/names';
import { columnNames } from '../../model/parts/lineage';
import { UsageError } from '../../model/problems';
import { shapeOf } from '../../model/shapes';
import type { AccessReport } from '../reports/access';
import { Access, type Target } from './access';
import { answers, type Denial, denials, pathsByTarget, targetsOf, unknowns } from './answers';
import { guardsBehind } from './behind';
import { columnAnswers } from './columns';
import { allOf, principalsOf } from './directory';
import { doubtsOn, undecided } from './doubts';
import { gatedOn } from './gated';
import { indirectPaths } from './paths';

export interface Question {
  /** Several stand for someone who is all of them. */
  principal?: string | readonly string[];
  /** A name, its last parts, or a pattern. It may go on with a column. */
  securable?: string;
}

interface Column {
  table: Table | View;
  column: string;
}

function matching<T extends Target>(targets: readonly T[], written: string): T[] {
  const name = written.toLowerCase();
  const exact = targets.filter((target) => matchesPattern(name, targetName(target).toLowerCase()));
  return exact.length > 0 ? exact : targets.filter((target) => `.${target.name.toLowerCase()}`.endsWith(`.${name}`));
}

/** The columns that a name stands for, and the names that it could have been a slip for. */
function matchingColumns(estate: Estate, written: string): { columns: Column[]; choices: string[] } {
  const relations = [...estate.tables.values(), ...estate.views.values()];
  const parts = written.split('.');
  const choices: string[] = [];
  // A column's own name may hold dots, so the table's may end at any of the first three.
  for (const cut of [3, 2, 1].filter((length) => length < parts.length)) {
    const [start, wanted] = [parts.slice(0, cut).join('.'), parts.slice(cut).join('.').toLowerCase()];
    const columns = matching(relations, start).flatMap((table) => {
      const shape = shapeOf(estate, table.name);
      const names = columnNames(shape);
      choices.push(...names.map((name) => `${start}.${name}`));
      const found = names.filter((name) => matchesPattern(wanted, name.toLowerCase()));
      const mayHave = found.length === 0 && shape.rest && !isPattern(wanted);
      return (mayHave ? [wanted] : found).map((column) => ({ table, column }));
    });
    if (columns.length > 0) return { columns, choices };
  }
  return { columns: [], choices };
}

function refuse(what: string, written: string, choices: Iterable<string>): never {
  throw new UsageError(
    [`the specs have no ${what} ${quoted(written)}`, didYouMean(written, choices) ?? []].flat().join('; '),
  );
}

/** Whom a question is about in one estate: a principal, an outsider's name, or undefined for all. */
function askerIn(
  estate: Estate,
  names: readonly string[],
): { access: Access; asker?: Principal | string; lacks: string[] } {
  const known = principalsOf(estate);
  // A person whom the specs never name is still among the account's users.
  const resolved = names.map(
    (who) => known.find(({ name, id }) => name === who || id === who) ?? (EMAIL.test(who) ? user(who) : who),
  );
  const principals = resolved.filter((one) => typeof one === 'object');
  const lacks = resolved.filter((one) => typeof one === 'string');
  if (names.length < 2 || lacks.length > 0) {
    // No outsider has the name of several, so an estate that lacks one of them gives no answer.
    const asker = names.length < 2 ? resolved[0] : names.join(' + ');
    return { access: new Access(estate, [...known, ...principals]), asker, lacks };
  }
  const { someone, links } = allOf(principals);
  return { access: new Access(estate, [...known, ...principals, someone], links), asker: someone, lacks };
}

/** What one principal cannot do with one object, and what is unknown. Lacking a grant proves nothing where others grant too. */
function refusals(access: Access, principal: Principal, target: Target): Pick<AccessReport, 'denied' | 'undecided'> {
  const { directory } = access;
  const lacked = denials(access, principal, target);
  const open = undecided(access, [target], { only: principal, general: true });
  const isReached = pathsByTarget(access)
    .get(target)
    ?.some(({ who }) => directory.has(who, principal));
  const isProved = ({ action }: Denial): boolean =>
    !doubtsOn(access, action, target, false).some(({ who }) => directory.has(who, principal));
  const withPaths = (denial: Denial): Denial => {
    if (denial.action === 'read' && isReached) return { ...denial, indirectly: 'can' };
    return open.some(({ action }) => action === denial.action) ? { ...denial, indirectly: 'unknown' } : denial;
  };
  return {
    denied: lacked.filter(isProved).map(withPaths),
    undecided: open.map((one) => {
      const denial = lacked.find(({ action }) => action === one.action);
      return denial && !isProved(denial) ? { ...one, missing: denial.missing } : one;
    }),
  };
}

/** Answers `access` for every environment that has the principals and the object. */
export function ask(estates: readonly Estate[], { principal = [], securable }: Question): AccessReport {
  const asked = unique([principal].flat());
  const choices = { principals: new Set<string>(), objects: new Set<string>() };
  const lacking = new Set(asked);
  let hasObject = securable === undefined;
  const reports = estates.map((estate): AccessReport => {
    const { access, asker, lacks } = askerIn(estate, asked);
    const all = targetsOf(access);
    const targets = securable === undefined ? all : matching(all, securable);
    const { columns, choices: near } = matchingColumns(estate, targets.length > 0 ? '' : (securable ?? ''));

    const only = typeof asker === 'object' ? asker : undefined;
    const isOutsider =
      typeof asker === 'string' && indirectPaths(access).some(({ outsiders }) => outsiders.includes(asker));
    for (const name of asked) if (isOutsider || !lacks.includes(name)) lacking.delete(name);
    access.directory.principals.forEach(({ name }) => choices.principals.add(name));
    [...all.map(targetName), ...near].forEach((name) => choices.objects.add(name));
    const isFound = targets.length + columns.length > 0;
    hasObject ||= isFound;

    const refused =
      only && securable !== undefined ? targets.map((target) => refusals(access, only, target)) : undefined;
    const views = (targets as DataObject[]).filter((target) => target.kind === 'view');
    const isAnswered = typeof asker !== 'string' || isOutsider;
    return {
      access: answers(access, targets, asker),
      denied: refused?.flatMap(({ denied }) => denied) ?? [],
      undecided:
        refused?.flatMap((one) => one.undecided) ??
        undecided(access, targets, { only: asker, general: securable !== undefined }),
      gated: typeof asker === 'string' ? [] : targets.flatMap((target) => gatedOn(access, target, only)),
      behind: (typeof asker === 'string' ? [] : views)
        .flatMap((view) => guardsBehind(access, view, only))
        .filter(({ readers }) => readers.length > 0 || securable !== undefined),
      columns: isAnswered ? columns.flatMap(({ table, column }) => columnAnswers(access, table, column, asker)) : [],
      unknown: isFound ? unknowns(access) : [],
    };
  });
  if (!hasObject) refuse('object', securable ?? '', choices.objects);
  for (const name of lacking) refuse('principal', name, choices.principals);
  return {
    access: reports.flatMap(({ access }) => access),
    denied: reports.flatMap(({ denied }) => denied),
    undecided: reports.flatMap((report) => report.undecided),
    gated: reports.flatMap(({ gated }) => gated),
    behind: reports.flatMap(({ behind }) => behind),
    columns: reports.flatMap(({ columns }) => columns),
    unknown: unique(reports.flatMap(({ unknown }) => unknown)),
  };
}
