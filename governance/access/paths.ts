import { reachable } from '../../model/common/graph';
import { allObjects, type DataObject, securables } from '../../model/estate';
import type { EstateObject } from '../../model/kinds';
import type { Dashboard } from '../../model/kinds/dashboard';
import { recipientName } from '../../model/kinds/destination';
import type { Principal } from '../../model/kinds/principal';
import { guardsOf, isGuarded } from '../../model/kinds/table';
import { targetName } from '../../model/names';
import type { Origin } from '../../model/source/origin';
import { guardName, kindOf } from '../objects/labels';
import type { Access, Target } from './access';
import { NOBODY, type Who } from './directory';
import { editables, editorsOf, isShared } from './editors';
import type { Doubt } from './doubt';
import { grantedElsewhere } from './elsewhere';
import { once } from './once';
import { remembered } from './pool';
import { identityOf, isOpaque, sourcesOf } from './sources';
import { under } from './visibility';

export { sourcesOf };

/** Those who get data through an object, and whose rights it is read with. */
export interface Audience {
  as: string;
  who: Who;
  /** Those who get the data and are no principals of this account, such as `destination:oncall`. */
  outsiders: string[];
  /** Those who get it too if grants that are managed elsewhere allow it. */
  unsure: Doubt[];
}

/** A way to a table's data that needs no grant on the table. */
export interface Path extends Audience {
  through: EstateObject;
  /**
   * `query`: the object shows the data. `guard`: a filter or mask reads it, and may or may not give its values out.
   * `edit`: they can change what the object runs, and so read all that its identity can.
   */
  by: 'query' | 'guard' | 'edit';
  /** Such as `view c.s.v`. No two paths have the same. */
  label: string;
  /** The declared tables, views, indexes, volumes and external locations that it reads, at any depth. */
  reaches: DataObject[];
  /** The objects whose filters and masks see the path's own reader, because only views and functions lie between. */
  asksAsReader: Set<EstateObject | Target>;
  /** It may read more: some of its SQL cannot be seen into. */
  incomplete: boolean;
  /** The objects on it whose SQL cannot be seen into. */
  opaque: EstateObject[];
  at: Origin;
}

/** Whether a path shows no more of a target than reading the target does. */
export function showsNoMore({ through, by, asksAsReader }: Path, target: Target): boolean {
  const object = target as DataObject;
  const hasGuards = object.kind === 'table' && isGuarded(object);
  // Another identity may see more of a view too, and then the path also leads to the guarded table behind it.
  return ('grants' in through || by === 'edit') && (!hasGuards || asksAsReader.has(target));
}

function readers(access: Access, object: Target, as: string): Audience {
  return { as, who: access.who('read', object), outsiders: [], unsure: grantedElsewhere(access, 'read', object) };
}

function viewers(access: Access, dashboard: Dashboard): Audience {
  const { folder, at } = dashboard;
  const given = readers(access, dashboard, 'its publisher');
  const reason = `anyone may be able to open it in ${folder}`;
  const shared = { who: access.directory.everyone, reason, general: true, cause: folder, at };
  return isShared(folder) ? { ...given, unsure: [...given.unsure, shared] } : given;
}

function tokenHolders({ estate, directory }: Access, name: string): Doubt[] {
  const recipient = estate.recipients.get(name);
  if (!recipient?.owner || recipient.sharingId !== undefined) return [];
  const reason = `they own recipient ${name}, and so can get its token`;
  const [who, at] = [directory.within(recipient.owner), recipient.at.get('owner')];
  return [{ who, reason, general: false, cause: targetName(recipient), at }];
}

function ownerText({ owner }: { owner?: Principal }): string {
  return `its owner${owner ? `, ${owner.name}` : ''}`;
}

/**
 * Who gets data through an object without a grant on its sources, or null if nobody can. There is no default case, and
 * the result cannot be undefined, so a new kind does not compile until it is listed here.
 */
export function audience(access: Access, object: EstateObject): Audience | null {
  switch (object.kind) {
    case 'view':
    case 'function':
      return readers(access, object, ownerText(object));
    case 'table': {
      const pipeline = object.flow && access.estate.pipelines.get(object.flow.pipeline);
      if (!pipeline) return null;
      const { name, runAs } = pipeline;
      return readers(access, object, `whoever runs pipeline ${name}${runAs ? `, ${runAs.name}` : ''}`);
    }
    case 'index':
      return readers(access, object, 'its creator');
    case 'share':
      return {
        as: ownerText(object),
        who: NOBODY,
        outsiders: object.recipients.map(({ name }) => targetName({ kind: 'recipient', name })),
        unsure: object.recipients.flatMap(({ name }) => tokenHolders(access, name)),
      };
    case 'dashboard':
      return object.embedCredentials ? viewers(access, object) : null;
    case 'alert':
      return {
        as: object.runAs?.name ?? 'whoever applies',
        who: object.recipients.reduce(
          (who, to) => who | ('user' in to ? access.directory.within(to.user) : NOBODY),
          access.who('read', object),
        ),
        outsiders: object.recipients.flatMap((to) => ('user' in to ? [] : [`destination:${recipientName(to)}`])),
        unsure: [],
      };
    // A Genie space reads with its viewer's own rights, and what a pipeline reads is on the paths of its tables.
    case 'catalog':
    case 'schema':
    case 'volume':
    case 'model':
    case 'storage credential':
    case 'external location':
    case 'Genie space':
    case 'warehouse':
    case 'destination':
    case 'metastore assignment':
    case 'governed tag':
    case 'policy':
    case 'pipeline':
    case 'job':
    case 'anomaly detection':
    case 'quality checks':
    case 'vector endpoint':
    case 'provider':
    case 'recipient':
      return null;
  }
}

function isHeard({ who, outsiders, unsure }: Audience): boolean {
  return who !== NOBODY || outsiders.length > 0 || unsure.length > 0;
}

function holdsData(object: EstateObject): object is DataObject {
  return 'grants' in object && object.kind !== 'function';
}

/** What lies behind each object, worked out once for all paths. */
class Upstream {
  private readonly sources = new Map<EstateObject, DataObject[]>();
  /** The filters and masks that read something, or may. */
  readonly readingGuards: Map<string, EstateObject>;

  constructor(private readonly access: Access) {
    const reading = [...access.estate.functions].filter(([, own]) => this.from(own).length > 0 || isOpaque(own));
    this.readingGuards = new Map(reading);
  }

  /** The part of a path that follows from where it starts. */
  behind(start: EstateObject): Pick<Path, 'reaches' | 'asksAsReader' | 'incomplete' | 'opaque'> {
    const all = [...reachable([start], (object) => this.from(object))];
    const opaque = all.filter(isOpaque);
    // The files of a table are read with none of its filters and masks.
    const asksAsReader = reachable<EstateObject>([start], (object) =>
      object.kind === 'view' || object.kind === 'function'
        ? this.from(object).filter(({ kind, name }) => kind !== 'table' || object.sql?.info.tables.includes(name))
        : [],
    );
    const reaches = all.slice(1).filter(holdsData);
    return { reaches, asksAsReader, incomplete: opaque.length > 0, opaque };
  }

  private from(object: EstateObject): DataObject[] {
    return remembered(this.sources, object, () => sourcesOf(this.access.estate, object));
  }
}

/** A filter or mask reads with its owner's rights, for whoever reads its table, in whichever way. */
function guardPaths(access: Access, upstream: Upstream, queries: readonly Path[]): Path[] {
  if (upstream.readingGuards.size === 0) return [];
  const onTables = new Map<EstateObject, { path: Path; applies: Who }[]>();
  for (const table of access.estate.tables.values()) {
    const byLabel = new Map<string, { path: Path; applies: Who }>();
    for (const guard of guardsOf(table)) {
      const called = upstream.readingGuards.get(guard.use);
      if (called?.kind !== 'function') continue;
      const plain = `the ${guardName(guard.column)} of table ${table.name}`;
      const label = byLabel.has(plain) ? `${plain} (${guard.use})` : plain;
      const all = readers(access, table, `the owner of ${called.name}`);
      const applies = under(access, guard);
      const path: Path = { through: table, by: 'guard', label, ...all, ...upstream.behind(called), at: guard.at };
      byLabel.set(label, { path: { ...path, who: all.who & applies }, applies });
    }
    if (byLabel.size > 0) onTables.set(table, [...byLabel.values()]);
  }
  const further = queries.flatMap(({ through, label, who, outsiders, unsure, reaches, asksAsReader }) =>
    reaches.flatMap((table) =>
      (onTables.get(table) ?? []).map(({ path, applies }) => ({
        ...path,
        through,
        label: `${label} and ${path.label}`,
        who: asksAsReader.has(table) ? who & applies : who,
        outsiders,
        unsure,
      })),
    ),
  );
  return [...[...onTables.values()].flat().map(({ path }) => path), ...further];
}

/** Whoever can edit what runs as a named identity reads all that it does, also on paths and through further edits. */
function editPaths(access: Access, others: readonly Path[]): Path[] {
  const { directory, estate } = access;
  const edited = editables(estate).flatMap((through) => {
    const [identity, who] = [identityOf(estate, through), editorsOf(access, through)];
    return identity && who !== NOBODY ? [{ through, identity, who }] : [];
  });
  const known = new Map<string, DataObject[]>();
  const readBy = (first: Principal): DataObject[] => {
    const identities = reachable([first], (editor) =>
      edited.flatMap(({ identity, who }) => (directory.has(who, editor) ? [identity] : [])),
    );
    const any = [...identities].reduce((who, identity) => who | directory.only(identity), NOBODY);
    const direct = securables(estate).filter(
      (object) =>
        holdsData(object) && object.kind !== 'catalog' && object.kind !== 'schema' && access.who('read', object) & any,
    );
    return [...new Set([...direct, ...others.flatMap(({ who, reaches }) => (who & any ? reaches : []))])];
  };
  return edited.map(({ through, identity, who }) => ({
    through,
    by: 'edit',
    label: `editing ${through.kind} ${through.name}`,
    as: identity.name,
    who: who & ~directory.only(identity),
    outsiders: [],
    unsure: [],
    reaches: remembered(known, identity.id, () => readBy(identity)),
    asksAsReader: new Set(),
    incomplete: false,
    opaque: [],
    at: through.at,
  }));
}

export const indirectPaths = once((access: Access): Path[] => {
  const upstream = new Upstream(access);
  const queries = allObjects(access.estate).flatMap((through): Path[] => {
    const given = audience(access, through);
    if (!given || !isHeard(given)) return [];
    const label = `${kindOf(through)} ${through.name}`;
    return [{ through, by: 'query', label, ...given, ...upstream.behind(through), at: through.at }];
  });
  const reading = [...queries, ...guardPaths(access, upstream, queries)];
  return [...reading, ...editPaths(access, reading)].filter(
    (path) => isHeard(path) && (path.reaches.length > 0 || path.incomplete),
  );
});
