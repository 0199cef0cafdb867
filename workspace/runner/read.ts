import { type JsonObject, textOf } from '../../model/common/json';
import { unique } from '../../model/common/text';
import type { LiveFunction, LiveObject, LiveTable } from '../client/api';
import { type Client, path, UC } from '../client/client';
import { unless } from '../client/errors';
import { mapLimited } from '../client/limited';
import { ITSELF, marksOf } from './memory';
import { policiesRoute } from './plan/definition-steps';
import { isProviderTable } from './plan/goal';
import { grantsRoute, objectRoute } from './plan/grant-steps';
import type { Survey } from './plan/scope';
import { taggedEntity, TAGS } from './plan/tag-steps';
import { type Column, type Grants, isPolicy, isTable, type Situation, type Tags, type Thing } from './plan/world';
import { policyOf, thingOf } from './things';
import { parentsOf, policyKey, targetOf, typeOf } from './wanted';

/** Reads what the planner needs of the workspace. Tags take a call for each column, so only those that may matter are read. */
export class WorldReader {
  readonly live = new Map<string, Thing>();
  /** By the key of what they are set on. */
  private readonly policies = new Map<string, Thing[]>();
  /** The tables of which every tag is read. */
  private readonly thorough = new Set<string>();
  /** The keys of what our own policies are set on. */
  private readonly targets: Set<string>;
  private readonly usesTags: boolean;

  constructor(
    private readonly client: Client,
    private readonly known: Pick<Situation, 'wanted' | 'memory'>,
  ) {
    const { objects } = known.wanted;
    const { claims } = known.memory;
    const keys = [...objects.keys(), ...claims.keys()];
    this.targets = new Set(keys.filter((key) => isPolicy({ key })).map(targetOf));
    this.usesTags = this.targets.size > 0 || keys.some((key) => this.taggedSlots(key).length > 0);
  }

  async read(keys: Iterable<string>): Promise<void> {
    const objects = [...keys].filter((key) => typeOf(key) !== 'pipeline');
    await mapLimited(unique(objects.map((key) => (isPolicy({ key }) ? targetOf(key) : key))), async (key) => {
      const thing = await this.find(key);
      const policies = thing ? await this.policiesOn(thing) : [];
      for (const earlier of this.policies.get(key) ?? []) this.live.delete(earlier.key);
      this.policies.set(key, policies);
      if (thing) this.live.set(key, thing);
      else this.live.delete(key);
      for (const policy of policies) this.live.set(policy.key, policy);
    });
  }

  /** Adds the tables that a change of something shared bears on. */
  async survey(survey: Survey): Promise<void> {
    const listed = await this.listTables(survey.catalogs);
    const added = listed.filter((table) => !this.live.has(table.key) && survey.touches(table));
    const deeper = [...this.live.values(), ...added].filter((table) => isTable(table) && survey.needsTags(table));
    for (const { key } of deeper) this.thorough.add(key);
    const parents = added.flatMap(({ key }) => parentsOf(key)).filter((key) => !this.live.has(key));
    await this.read([...[...added, ...deeper].map(({ key }) => key), ...parents]);
  }

  /** As far as whoever applies can see them. */
  async listTables(catalogs: readonly string[]): Promise<Thing[]> {
    const list = async <T>(type: string, query: Record<string, string>): Promise<T[]> =>
      (await unless(this.client.list<T>(`${UC}/${type}`, type, query), 403, 404)) ?? [];
    const schemas = await mapLimited(catalogs, async (catalog_name) =>
      (await list<LiveObject>('schemas', { catalog_name })).map(({ name }) => ({ catalog_name, schema_name: name })),
    );
    const own = schemas.flat().filter(({ schema_name }) => schema_name !== 'information_schema');
    const tables = await mapLimited(own, async (query) =>
      (await list<LiveTable>('tables', query)).map((info) =>
        thingOf(`table ${query.catalog_name}.${query.schema_name}.${info.name}`.toLowerCase(), info),
      ),
    );
    return tables.flat();
  }

  private taggedSlots(key: string): string[] {
    const { tags, columns = [] } = this.known.wanted.objects.get(key) ?? {};
    return [
      ...(tags ? [ITSELF] : []),
      ...columns
        .flatMap(({ name, renamed_from = name, tags: own }) => (own ? [name, renamed_from] : []))
        .map((name) => name.toLowerCase()),
      ...marksOf(this.known.memory.claims.get(key), 'tag').map(([slot]) => slot),
    ];
  }

  /** What Lakeform does not set is only background, and whoever applies may not be allowed to see it. */
  private optional<T>(isNeeded: boolean, call: Promise<T>): Promise<T | undefined> {
    return isNeeded ? call : unless(call, 403, 404);
  }

  private async find(key: string): Promise<Thing | undefined> {
    const { wanted, memory } = this.known;
    const [object, claim] = [wanted.objects.get(key), memory.claims.get(key)];
    const { managed, grants, tags, row_filter, columns } = object ?? { managed: false };
    const isSet = managed !== false || Boolean(grants ?? tags ?? row_filter ?? columns ?? claim?.marks[0]);
    const isContainer = ['catalog', 'schema'].includes(typeOf(key));
    const isNeeded = isSet || claim?.made !== undefined || memory.holds.has(key) || this.targets.has(key);
    const info = await unless(
      this.client.get<LiveTable & LiveFunction>(objectRoute(key)),
      ...(isNeeded ? [404] : [403, 404]),
    );
    if (!info) return undefined;
    const thing = thingOf(key, info, memory.holds.get(key));
    const slots = this.taggedSlots(key);
    const setsGrants = grants !== undefined || marksOf(claim, 'grants').length > 0;
    const hasTags = slots.includes(ITSELF) || this.thorough.has(key) || (isContainer && this.usesTags);
    return {
      ...thing,
      ...((setsGrants || isContainer || object?.pipeline !== undefined) && (await this.grantsOn(key, setsGrants))),
      tags: hasTags ? await this.tagsOn(key, undefined, slots.includes(ITSELF)) : thing.tags,
      columns: await this.taggedColumns(thing, slots),
    };
  }

  private async taggedColumns(thing: Thing, slots: string[]): Promise<Column[]> {
    const object = this.known.wanted.objects.get(thing.key);
    // The columns of a view may not be listed, and can have tags all the same.
    const named = unique(slots.filter((slot) => slot !== ITSELF));
    const unlisted = named.map((id): Column => ({ id, name: id, type: '', nullable: true, tags: new Map() }));
    const columns = thing.columns.length > 0 || isTable(thing) ? thing.columns : unlisted;
    const mayGo = ({ id, name }: Column): boolean =>
      object !== undefined &&
      isProviderTable(thing.key, object) &&
      isTable(thing) &&
      (object.drop?.includes(id) === true || !object.columns?.some((wanted) => wanted.name === name));
    const result: Column[] = [];
    for (const column of columns) {
      const isSet = slots.includes(column.id);
      const isRead = isSet || this.thorough.has(thing.key) || mayGo(column);
      result.push(isRead ? { ...column, tags: await this.tagsOn(thing.key, column.name, isSet) } : column);
    }
    return result;
  }

  private async tagsOn(key: string, column: string | undefined, isNeeded: boolean): Promise<Tags> {
    const route = path(TAGS, ...taggedEntity(key, column), 'tags');
    const list = this.client.list<{ tag_key: string; tag_value?: string }>(route, 'tag_assignments');
    return new Map((await this.optional(isNeeded, list))?.map(({ tag_key, tag_value = '' }) => [tag_key, tag_value]));
  }

  private async grantsOn(key: string, isNeeded: boolean): Promise<Pick<Thing, 'grants' | 'grantsInForce'>> {
    const list = this.client.list<{ principal?: string; privileges?: string[] }>(
      grantsRoute(key),
      'privilege_assignments',
    );
    // A principal that was deleted has no name, and no access.
    const inForce = ((await this.optional(isNeeded, list)) ?? []).flatMap(({ principal, privileges = [] }) =>
      principal ? [[principal, privileges] as const] : [],
    );
    const merged = (entries: (readonly [string, string[]])[]): Grants => {
      const grants = new Map<string, string[]>();
      for (const [principal, more] of entries) {
        grants.set(principal, unique([...(grants.get(principal) ?? []), ...more]));
      }
      return grants;
    };
    const suspended = this.known.memory.suspended.get(key)?.grants ?? [];
    return { grants: merged([...inForce, ...suspended]), grantsInForce: merged(inForce) };
  }

  /** Other people's too, since they match the tags that Lakeform sets. */
  private async policiesOn({ key, tags, columns }: Thing): Promise<Thing[]> {
    const isTagged =
      tags.size > 0 || columns.some((column) => column.tags.size > 0) || this.taggedSlots(key).length > 0;
    const mayMatter = typeOf(key) === 'table' ? isTagged : this.usesTags && ['catalog', 'schema'].includes(typeOf(key));
    if (!mayMatter && !this.targets.has(key)) return [];
    return this.listPolicies(key, this.targets.has(key));
  }

  async listPolicies(key: string, isNeeded: boolean): Promise<Thing[]> {
    const list = await this.optional(isNeeded, this.client.list<JsonObject>(policiesRoute(key), 'policies'));
    const guards = (list ?? []).filter(({ column_mask, row_filter }) => column_mask ?? row_filter);
    return guards.map((info) => policyOf(policyKey(key, textOf(info.name) ?? ''), info));
  }
}
