import { sortedBy, unique } from '../../model/common/text';
import type { Estate } from '../../model/estate';
import type { EstateObject } from '../../model/kinds';
import { EVERYONE, type Principal } from '../../model/kinds/principal';
import { guardsOf, type Table } from '../../model/kinds/table';
import type { View } from '../../model/kinds/view';
import { splitColumnKey } from '../../model/names';
import { kindOf } from '../objects/labels';
import type { Access } from './access';
import { pathSteps, type Via, viaOf } from './answers';
import { columnsBehind, guardedBehind } from './behind';
import { NOBODY, type Who } from './directory';
import { editingProxies, proxiesFor } from './doubts';
import { grantedElsewhere } from './elsewhere';
import { ANY, type Flow, flowsOf } from './flows';
import { jobSql } from './jobs';
import { once } from './once';
import { type Audience, audience, type Path } from './paths';
import { remembered } from './pool';
import { proxiesOf } from './proxies';
import { identityOf } from './sources';
import { under } from './visibility';

/** Who reads the stored values of a column with no mask on them, by any path. */

export interface ClearReader {
  /** A principal's name, or an outside reader's, such as `recipient:acme`. */
  principal: string;
  answer: 'can' | 'unknown';
  /** The ways that give this answer, such as `table c.s.t` for the table itself, `view c.s.v` or `editing job j`. */
  through: string[];
  /** Why it is unknown. Empty for `can`. */
  reasons: string[];
}

/** Some who get the values in one way. With a `doubt`, they only may. */
export interface ClearWay {
  through: string;
  who: Who;
  outsiders: string[];
  doubt?: string;
  /** Nothing in the specs ties them to this very column. */
  general?: boolean;
  /** Set where it is sure: what they read or edit. */
  step?: Pick<Path, 'through' | 'by' | 'label'>;
}

/** Those to whom a column of some object shows the real values, if they ask. */
interface Clear {
  sure: Who;
  /** It includes `sure`. */
  maybe: Who;
  /** Why the others in `maybe` are not sure. */
  doubt?: string;
}

interface Place extends Clear {
  object: EstateObject;
  column: string;
}

function doubted(clear: Clear, doubt: string | undefined): Clear {
  return doubt ? { sure: NOBODY, maybe: clear.maybe, doubt: clear.sure === NOBODY ? clear.doubt : doubt } : clear;
}

const alteringJobs = once((estate: Estate) => jobSql(estate).filter(({ alters }) => alters.length > 0));

/** What a table's own filter and masks leave. A filter in SQL is taken to let some rows through. */
function guarded(access: Access, table: Table, column: string, clear: Clear): Clear {
  const { directory, estate } = access;
  let { sure, maybe, doubt } = clear;
  for (const guard of guardsOf(table)) {
    if (guard.column !== undefined && guard.column.toLowerCase() !== column) continue;
    const policy = estate.functions.get(guard.use)?.policy;
    const altering = alteringJobs(estate).find(({ alters }) =>
      alters.some(({ name }) => name === guard.use || `${table.name}.`.startsWith(`${name}.`)),
    );
    if (policy) {
      const passing = [...policy.exempt, ...(policy.kind === 'row filter' ? policy.allow : [])];
      const stopped = under(access, guard) & ~directory.anyOf(passing);
      sure &= ~stopped;
      if (altering) doubt ??= `the SQL of job ${altering.job.name} may lift ${guard.use}`;
      else maybe &= ~stopped;
    } else if (guard.column !== undefined) {
      sure &= ~under(access, guard);
      doubt ??= `the SQL of mask ${guard.use} decides`;
    }
  }
  return { sure, maybe, doubt };
}

/** What the filters and masks of the tables behind a view leave of one of its columns. */
function inView(access: Access, view: View, column: string): Clear {
  const { estate, directory } = access;
  const all: Clear = { sure: directory.everyone, maybe: directory.everyone };
  const filtered = guardedBehind(estate, view).reduce((clear, table) => guarded(access, table, ANY, clear), all);
  const sources = columnsBehind(estate, view, column).flatMap((key) => {
    const { table, column: source } = splitColumnKey(key);
    const stored = estate.tables.get(table);
    return stored ? guarded(access, stored, source, all) : [];
  });
  const [first = all, ...others] = sources;
  const mixed = others.reduce(
    (a, b) => ({ sure: a.sure & b.sure, maybe: a.maybe | b.maybe, doubt: a.doubt ?? b.doubt }),
    first,
  );
  // One filter may leave no rows of its own table, and the view still those of another.
  return {
    sure: mixed.sure & filtered.sure,
    maybe: mixed.maybe,
    doubt: mixed.doubt ?? `only some of what view ${view.name} reads is hidden from them`,
  };
}

/** What an object's readers get when it asks as one identity, and passes the result on to them all. */
function copied({ directory, estate }: Access, object: EstateObject, { sure, maybe, doubt }: Clear): Clear {
  const { everyone } = directory;
  const identity = identityOf(estate, object);
  if (identity ? directory.has(sure, identity) : sure === everyone) return { sure: everyone, maybe: everyone };
  if (identity) return { sure: NOBODY, maybe: directory.has(maybe, identity) ? everyone : NOBODY, doubt };
  const unnamed = `${kindOf(object)} ${object.name} reads as someone whom the specs do not name, and who may see the values`;
  return { sure: NOBODY, maybe: maybe === NOBODY ? NOBODY : everyone, doubt: sure === NOBODY ? doubt : unnamed };
}

function next(access: Access, place: Place, flow: Flow, stored: Clear): Place {
  const { into, as = place.column, isRaw, isGuard, doubt, job } = flow;
  const given = isRaw ? stored : place;
  const asksAsReader = isGuard === true || into.kind === 'view' || into.kind === 'function';
  const unnamed = place.column === ANY ? 'the column has no name that can be followed' : undefined;
  const clear = doubted(asksAsReader ? given : copied(access, job ?? into, given), doubt ?? unnamed);
  const { sure, maybe, doubt: why } = into.kind === 'table' && !isGuard ? guarded(access, into, as, clear) : clear;
  return { object: into, column: as, sure, maybe, doubt: why };
}

/** The column itself, and every column and object that its values flow into. */
function placesOf(access: Access, table: Table | View, column: string): Place[] {
  const { everyone } = access.directory;
  const all = { sure: everyone, maybe: everyone };
  const first = {
    object: table,
    column,
    ...(table.kind === 'table' ? guarded(access, table, column, all) : inView(access, table, column)),
  };
  const places: Place[] = [first];
  const seen = new Map<EstateObject, Map<string, Clear>>();
  for (const place of places) {
    const { object } = place;
    if (!('grants' in object) || object.kind === 'function') continue;
    const stored = place === first ? all : { ...all, maybe: place.maybe === NOBODY ? NOBODY : everyone };
    for (const flow of flowsOf(access.estate).get(object.name) ?? []) {
      if (flow.from !== place.column && flow.from !== ANY && place.column !== ANY) continue;
      const found = next(access, place, flow, stored);
      const columns = remembered(seen, found.object, () => new Map<string, Clear>());
      const { sure, maybe } = columns.get(found.column) ?? { sure: NOBODY, maybe: NOBODY };
      if (((found.sure & ~sure) | (found.maybe & ~maybe)) === NOBODY) continue;
      columns.set(found.column, { sure: sure | found.sure, maybe: maybe | found.maybe });
      places.push(found);
    }
  }
  return places;
}

function waysAt(access: Access, { object, sure, maybe, doubt }: Place): ClearWay[] {
  const readers: Omit<Audience, 'as'> | null =
    'grants' in object
      ? { who: access.who('read', object), outsiders: [], unsure: grantedElsewhere(access, 'read', object) }
      : audience(access, object);
  if (!readers || maybe === NOBODY) return [];
  const through = `${kindOf(object)} ${object.name}`;
  const { who, outsiders, unsure } = readers;
  return [
    {
      through,
      who: who & sure,
      outsiders: sure === NOBODY ? [] : outsiders,
      step: { through: object, by: 'query', label: through },
    },
    { through, who: who & maybe & ~sure, outsiders: sure === NOBODY ? outsiders : [], doubt },
    ...unsure.map(({ who: some, reason, general }) => ({
      through,
      who: some & maybe,
      outsiders: [],
      doubt: reason,
      general,
    })),
  ];
}

function isTaken({ who, outsiders }: ClearWay): boolean {
  return who !== NOBODY || outsiders.length > 0;
}

/** Every way in which someone gets, or may get, the real values of a column. */
export function clearWays(access: Access, table: Table | View, column: string, general = true): ClearWay[] {
  const places = placesOf(access, table, column.toLowerCase());
  const ways = places.flatMap((place) => waysAt(access, place));
  const among = (some: readonly ClearWay[]): Who => some.reduce((all, { who }) => all | who, NOBODY);
  const editing = editingProxies(access);
  const editors = proxiesFor(access, editing, among(ways.filter(({ doubt }) => !doubt)));
  for (const { label, who, through } of editors) {
    ways.push({ through: label, who, outsiders: [], step: { through, by: 'edit', label } });
  }

  if (!general) return ways.filter((way) => !way.general && isTaken(way));

  const unmasked = places.reduce((all, { maybe }) => all | maybe, NOBODY);
  // A view asks as its reader, so its owner needs only the right to read, and the reader an exemption.
  const readers = among(ways);
  const owners = readers | access.who('read', table);
  const proxies = [...proxiesOf(access), ...editing].flatMap((proxy) => {
    if (unmasked === NOBODY || editors.includes(proxy)) return [];
    if (!proxy.asksAsReader) return [proxy];
    const mayRead = !proxy.identity || access.directory.has(owners, proxy.identity);
    return mayRead ? [{ ...proxy, identity: undefined, who: proxy.who & unmasked }] : [];
  });
  for (const { label, who, outsiders = [], reason } of proxiesFor(access, proxies, readers)) {
    ways.push({ through: label, who, outsiders, doubt: reason, general: true });
  }
  return ways.filter(isTaken);
}

/** The same few sets come up for column after column. */
const membersOf = once(({ directory }: Access) => {
  const known = new Map<Who, Principal[]>();
  return (who: Who): Principal[] => remembered(known, who, () => directory.list(who));
});

/**
 * Who reads a column in the clear, or may, by name. A doubt that holds for `account users` is given for them alone.
 *
 * @param options.general also the doubts that would be the same for many columns, which `unknowns` says once in words
 * @param options.among whom to answer for, each by their own name
 */
export function clearReaders(
  access: Access,
  table: Table | View,
  column: string,
  { general = false, among }: { general?: boolean; among?: Who } = {},
): ClearReader[] {
  const { directory } = access;
  const byName = new Map<string, ClearWay[]>();
  for (const way of clearWays(access, table, column, general)) {
    const isForAll = among === undefined && way.doubt && directory.has(way.who, EVERYONE);
    const principals = isForAll ? [EVERYONE] : membersOf(access)(way.who & (among ?? directory.everyone));
    for (const name of [...principals.map((principal) => principal.name), ...way.outsiders]) {
      remembered(byName, name, () => []).push(way);
    }
  }
  return sortedBy(byName, ([name]) => name).map(([principal, ways]) => {
    const sure = ways.filter(({ doubt }) => !doubt);
    const given = sure.length > 0 ? sure : ways;
    return {
      principal,
      answer: sure.length > 0 ? 'can' : 'unknown',
      through: unique(given.map(({ through }) => through)),
      reasons: unique(given.flatMap(({ doubt }) => doubt ?? [])),
    };
  });
}

export interface ColumnAnswer extends Omit<ClearReader, 'answer'> {
  env: string;
  /** The table or view. */
  securable: string;
  column: string;
  /** `cannot` is given only to a principal who was asked about. */
  answer: ClearReader['answer'] | 'cannot';
  /** For `can`: the memberships and grants of the first way. */
  via: Via[];
}

/** @param only one principal, or the name of an outside reader */
export function columnAnswers(
  access: Access,
  table: Table | View,
  column: string,
  only?: Principal | string,
): ColumnAnswer[] {
  const { directory, estate } = access;
  const name = typeof only === 'object' ? only.name : only;
  const among = only === undefined ? undefined : typeof only === 'object' ? directory.only(only) : NOBODY;
  const steps = new Map(
    clearWays(access, table, column, false).flatMap(({ through, step }) => (step ? [[through, step]] : [])),
  );
  const principals = new Map(directory.principals.map((principal) => [principal.name, principal]));
  const common = { env: estate.environment, securable: table.name, column };
  const found = clearReaders(access, table, column, { general: true, among })
    .filter(({ principal }) => name === undefined || principal === name)
    .map((reader) => {
      const step = reader.answer === 'can' ? steps.get(reader.through[0] ?? '') : undefined;
      const via = step ? viaOf(pathSteps(access, step, principals.get(reader.principal) ?? reader.principal)) : [];
      return { ...common, ...reader, via };
    });
  return found.length > 0 || name === undefined
    ? found
    : [{ ...common, principal: name, answer: 'cannot', through: [], reasons: [], via: [] }];
}
