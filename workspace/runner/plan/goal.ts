import { ALL_GRANTS, type Claim, ITSELF, mark } from '../memory';
import { type Guard, nameOf, targetOf, typeOf, type Wanted, type WantedColumn } from '../wanted';
import { type Match, matchColumns } from './column-match';
import { definedAs } from './definition-text';
import {
  blank,
  type Column,
  type Grants,
  homeOf,
  isPending,
  isPolicy,
  isView,
  type Situation,
  type Tags,
  type Thing,
  type World,
} from './world';

/**
 * The workspace as it should be at the end, once every stack is applied. That is what the specs say, and also whatever
 * else is there that Lakeform did not set.
 */

const lower = (name: string): string => name.toLowerCase();

/** Whether the provider creates it, and the runner keeps its columns or its query. */
export function isProviderTable(key: string, { managed, pipeline, form }: Wanted): boolean {
  return typeOf(key) === 'table' && managed !== false && pipeline === undefined && form !== 'METRIC_VIEW';
}

export function isMadeByRunner(key: string, form: string | undefined): boolean {
  return typeOf(key) === 'function' || typeOf(key) === 'policy' || form === 'METRIC_VIEW';
}

/** Whether what has this name is another sort of object than the specs make. */
export function isOtherSort(live: Thing, { managed, form, pipeline }: Wanted): boolean {
  if (typeOf(live.key) !== 'table' || managed === false) return false;
  if (form ?? isView(live)) return form !== live.form;
  return (pipeline !== undefined) !== (live.form === 'MATERIALIZED_VIEW' || live.form === 'STREAMING_TABLE');
}

function goalGrants(live: Grants, wanted: Wanted | undefined, claimed: ReadonlySet<string>): Grants {
  const given = Object.entries(wanted?.grants ?? {});
  const ownsAll = claimed.has(ALL_GRANTS) || (given.length > 0 && !wanted?.additive);
  const others = ownsAll ? [] : [...live].filter(([principal]) => !claimed.has(mark('grants', ITSELF, principal)));
  return new Map([...others, ...given]);
}

/** What is set in one slot of an object. A renamed column's marks may stand under either of its names. */
class Slot {
  constructor(
    private readonly names: string[],
    private readonly claim: Claim | undefined,
  ) {}

  private isOurs(sort: 'guard' | 'tag', name: string): boolean {
    return this.names.some((slot) => this.claim?.marks.includes(mark(sort, slot, name)));
  }

  tags(live: Tags | undefined, wanted: Record<string, string> = {}): Tags {
    const others = [...(live ?? [])].filter(([key]) => !this.isOurs('tag', key));
    const displaced = (this.claim?.displacedTags ?? []).filter(
      ([slot, key]) => this.names.includes(slot) && live?.has(key),
    );
    return new Map([...others, ...displaced.map(([, ...tag]) => tag), ...Object.entries(wanted)]);
  }

  /** The guard that stays when the specs have none. */
  leftOver(live: Guard | undefined): Guard | undefined {
    if (!live || !this.isOurs('guard', live.use)) return live;
    return this.claim?.displaced?.find(([slot]) => this.names.includes(slot))?.[1];
  }
}

function matchesOf(live: Thing, wanted: Wanted, claim: Claim | undefined): Match[] {
  if (isProviderTable(live.key, wanted) && !wanted.form) {
    return matchColumns(nameOf(live.key), wanted, live, claim).matches;
  }
  const given = new Map((wanted.columns ?? []).map((column) => [lower(column.name), column]));
  const present = live.columns.map((source) => ({ source, wanted: given.get(source.id) ?? { name: source.name } }));
  if (!wanted.pipeline || given.size === 0 || !live.isStale) return present;
  return [...given].map(([id, column]) => ({ wanted: column, source: live.columns.find((other) => other.id === id) }));
}

function goalTable(live: Thing, wanted: Wanted, claim: Claim | undefined): Partial<Thing> {
  const matches = matchesOf(live, wanted, claim);
  const ownsColumns = isProviderTable(live.key, wanted);
  // A column that is made again has other values than its namesake. A pipeline's columns are known by name alone.
  const idOf = ({ wanted: { name }, source }: Match): string => source?.id ?? `${ownsColumns ? '+' : ''}${lower(name)}`;
  const ids = new Map(matches.map((match) => [lower(match.wanted.name), idOf(match)]));
  const byId = (names: string[] = []): string[] => names.map((name) => ids.get(lower(name)) ?? lower(name));
  const guard = (given: Guard | undefined): Guard | undefined => given && { ...given, columns: byId(given.columns) };
  const slotOf = ({ name, renamed_from = name }: WantedColumn): Slot =>
    new Slot([name, renamed_from].map(lower), claim);
  const columns = matches.map((match): Column => {
    const { source, wanted: column } = match;
    const { name, type = '', nullable = true, comment } = column;
    return {
      ...(ownsColumns || !source ? { name, type, nullable, comment } : source),
      id: idOf(match),
      mask: guard(column.mask) ?? slotOf(column).leftOver(source?.mask),
      tags: slotOf(column).tags(source?.tags, column.tags),
    };
  });
  const guarded = { columns, filter: guard(wanted.row_filter) ?? new Slot([ITSELF], claim).leftOver(live.filter) };
  if (!ownsColumns) return guarded;
  const { cluster_by, primary_key, foreign_keys = [] } = wanted;
  const clustering = cluster_by === 'none' ? [] : cluster_by === 'auto' ? cluster_by : cluster_by && byId(cluster_by);
  const keyName = `${nameOf(live.key).split('.')[2]?.slice(0, 240)}_pk`;
  return {
    ...guarded,
    clustering,
    location: wanted.location?.replace(/\/+$/, '') ?? live.location,
    primaryKey: primary_key && { name: keyName, columns: byId(primary_key) },
    foreignKeys: foreign_keys.map((key) => ({ ...key, columns: byId(key.columns) })),
  };
}

function goalOf(live: Thing, wanted: Wanted, claim: Claim | undefined): Thing {
  const { key } = live;
  const isDescribed = isProviderTable(key, wanted) || (isMadeByRunner(key, wanted.form) && wanted.managed !== false);
  return {
    ...live,
    hold: undefined,
    isStale: false,
    owner: wanted.owner ?? claim?.formerOwner ?? live.owner,
    comment: isDescribed ? wanted.comment : live.comment,
    grants: goalGrants(live.grants, wanted, new Set(claim?.marks)),
    tags: new Slot([ITSELF], claim).tags(live.tags, wanted.tags),
    properties: new Map([...live.properties, ...Object.entries(wanted.properties ?? {})]),
    ...(typeOf(key) === 'table' && !(wanted.form && wanted.managed !== false) && goalTable(live, wanted, claim)),
    ...definedAs(wanted, live, claim),
  };
}

/** Whether something that has left the specs is still to be deleted. Otherwise it is let go, as it is. */
function isDoomed(key: string, { made, pipeline }: Claim, situation: Situation): boolean {
  if (!made) return false;
  if (isMadeByRunner(key, made)) return true;
  if (pipeline !== undefined && situation.wanted.objects.has(`pipeline ${pipeline}`)) {
    return situation.live.get(key)?.isStale === true;
  }
  // The provider deletes what it made before the runner of that stack starts.
  return typeOf(key) === 'table' && homeOf(key, situation) !== situation.stack;
}

export function goalWorld(situation: Situation): World {
  const { live, wanted, memory } = situation;
  const goal = new Map<string, Thing>();
  for (const [key, thing] of live) {
    const [object, claim] = [wanted.objects.get(key), memory.claims.get(key)];
    if (object && !isOtherSort(thing, object)) goal.set(key, goalOf(thing, object, claim));
    else if (!claim || !(object ?? isDoomed(key, claim, situation))) {
      goal.set(key, { ...thing, hold: undefined, grants: goalGrants(thing.grants, undefined, new Set(claim?.marks)) });
    }
  }
  for (const [key, object] of wanted.objects) {
    if (live.has(key) || object.managed === false) continue;
    const isComing = isPolicy({ key })
      ? live.has(targetOf(key)) || goal.has(targetOf(key)) || memory.claims.has(key)
      : memory.claims.has(key) && (object.pipeline !== undefined || isMadeByRunner(key, object.form));
    // What belongs to a finished stack exists, and was only left unread.
    const isUnread = object.stack !== situation.stack && !isPolicy({ key }) && !isPending(object.stack, situation);
    if (!isComing || isUnread) continue;
    const form = object.form ?? (object.pipeline === undefined ? undefined : 'MATERIALIZED_VIEW');
    goal.set(key, goalOf({ ...blank(key), form, isStale: true }, object, undefined));
  }
  return goal;
}
