import { isDeepStrictEqual } from 'node:util';
import { dataSources, normalSpace, spaceKey } from '../../formats/genie';
import { sqlMeaning } from '../../governance/diff/meaning';
import { addressOf } from '../../model/addresses';
import { fromLines, getPath, type Json, type JsonObject, objectsOf, sameJson, textOf } from '../../model/common/json';
import { compare, isRecord, listed } from '../../model/common/text';
import type { Content, Estate } from '../../model/estate';
import type { Alert } from '../../model/kinds/alert';
import type { Warehouse } from '../../model/kinds/warehouse';
import { targetName } from '../../model/names';
import { type LiveSpace, withoutWorkspacePrefix } from '../client/api';
import { findSpace, listSpaces, unmarkedDescription } from '../client/genie';
import {
  callerName,
  contentId,
  entryName,
  listContent,
  listWarehouses,
  type LiveContent,
  parseDocument,
  readContent,
  readPermissions,
  readPublished,
} from '../live/content';
import { mapLimited } from '../client/limited';
import type { Reader } from '../live/reader';
import { PLATFORM, settingsTask } from '../live/settings/units';
import { keepsItsOwner } from '../live/settings/wanted';
import { APPLY, type DriftCode, type Finding, type Repair, rerun } from './finding';

const TEXT_LISTS = [
  'queryLines',
  'lines',
  'question',
  'content',
  'sql',
  'description',
  'comment',
  'instruction',
  'usage_guidance',
];

/** The server splits text into lines its own way, and leaves out what is empty or false. */
function stored(value: Json | undefined, key = ''): Json | undefined {
  if (Array.isArray(value)) {
    if (value.length === 0) return undefined;
    return TEXT_LISTS.includes(key) && value.every((item) => typeof item === 'string')
      ? fromLines(value).trim()
      : value.map((item) => stored(item) ?? null);
  }
  if (!isRecord(value)) return value === false || value === '' ? undefined : value;
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, stored(item, name)]));
}

/** Servers move metric views in among the tables. */
function storedSpace(document: JsonObject): Json | undefined {
  return stored(normalSpace({ ...document, data_sources: { tables: dataSources(document) } }));
}

function differing(checks: Record<string, boolean>): string[] {
  return Object.keys(checks).filter((what) => !checks[what]);
}

function alertDifferences(alert: Alert, live: LiveContent): string[] {
  const get = (path: string): Json | undefined => getPath(live, path);
  const { source, operator, threshold } = alert.condition;
  const value = ['double', 'string', 'bool']
    .map((type) => get(`evaluation.threshold.value.${type}_value`))
    .find((found) => found !== undefined);
  const subscriptions = objectsOf(get('evaluation.notification.subscriptions'));
  const users = alert.recipients.flatMap((to) => ('user' in to ? [to.user.id] : []));
  return differing({
    query: sqlMeaning(textOf(live.query_text) ?? '') === sqlMeaning(alert.sql.text),
    condition: sameJson(
      [
        get('evaluation.source.name') ?? null,
        get('evaluation.source.aggregation') ?? null,
        get('evaluation.comparison_operator') ?? null,
        value ?? get('evaluation.threshold.column.name') ?? null,
      ],
      [
        source.column,
        source.aggregation ?? null,
        operator,
        threshold ? ('value' in threshold ? threshold.value : threshold.column) : null,
      ],
    ),
    schedule:
      get('schedule.quartz_cron_schedule') === alert.schedule &&
      get('schedule.timezone_id') === alert.timezone &&
      (get('schedule.pause_status') === 'PAUSED') === alert.paused,
    recipients:
      subscriptions.length === alert.recipients.length &&
      sameJson(
        subscriptions.flatMap((to) => textOf(to.user_email)?.toLowerCase() ?? []).sort(compare),
        users.sort(compare),
      ),
  });
}

interface Found {
  id: string;
  differences: string[];
  isEmbedded?: boolean;
}

/** Finds the alerts, dashboards, Genie spaces and warehouses of an estate, listing each kind at most once. */
export class ContentFinder {
  private readonly lists = new Map<string, Promise<unknown>>();

  constructor(
    private readonly estate: Estate,
    private readonly reader: Reader,
  ) {}

  /** Null when it does not exist, and undefined when that cannot be told. */
  async find(object: Content | Warehouse): Promise<Found | null | undefined> {
    const { reader } = this;
    if (object.kind === 'warehouse') {
      const all = await this.once('warehouses', () => listWarehouses(reader));
      const live = all?.find(({ id, name }) => (object.id === undefined ? name === object.title : id === object.id));
      const tags = new Map(live?.tags?.custom_tags?.map(({ key, value = '' }) => [key, value]));
      const differences = differing({ 'set of tags': object.tags.size === 0 || isDeepStrictEqual(tags, object.tags) });
      return all && (live ? { id: live.id, differences } : null);
    }
    if (object.kind === 'Genie space') {
      const all = await this.once('spaces', () => reader.attempt('the Genie spaces', () => listSpaces(reader.client)));
      const wanted = {
        key: spaceKey(this.estate, object),
        folder: object.folder,
        adopt_id: object.adoptId,
        space: object.document,
      };
      const found =
        all && (await reader.attempt(`Genie space ${object.name}`, () => findSpace(reader.client, wanted, all)));
      const differences = (space: LiveSpace): string[] =>
        differing({
          title: space.title === object.title,
          description: unmarkedDescription(space).trim() === (object.description ?? ''),
          content: sameJson(storedSpace(parseDocument(space.serialized_space)), storedSpace(object.document)),
        });
      return found && (found.space ? { id: found.space.space_id, differences: differences(found.space) } : null);
    }
    const live = await this.byTitle(object);
    if (!live) return live;
    const id = contentId(live);
    const title = differing({ title: live.display_name === object.title });
    if (object.kind === 'alert') return { id, differences: [...title, ...alertDifferences(object, live)] };
    const published = await readPublished(reader, id);
    const content = differing({
      content: sameJson(stored(parseDocument(live.serialized_dashboard)), stored(object.document)),
    });
    return { id, differences: [...title, ...content], isEmbedded: published?.embed_credentials };
  }

  /** Their ids are in Terraform's state, which drift does not read. */
  private async byTitle(
    object: Extract<Content, { kind: 'alert' | 'dashboard' }>,
  ): Promise<LiveContent | null | undefined> {
    const { reader } = this;
    if (object.adoptId !== undefined) return readContent(reader, object.kind, object.adoptId);
    const all = await this.once(object.kind, () => listContent(reader, object.kind));
    const namesakes = await mapLimited(all?.filter((live) => live.display_name === object.title) ?? [], (live) =>
      readContent(reader, object.kind, contentId(live)),
    );
    const found = namesakes.find((live) => live && withoutWorkspacePrefix(live.parent_path) === object.folder);
    return found ?? (all && !namesakes.includes(undefined) ? null : undefined);
  }

  private once<T>(key: string, read: () => Promise<T>): Promise<T> {
    if (!this.lists.has(key)) this.lists.set(key, read());
    return this.lists.get(key) as Promise<T>;
  }
}

export async function contentDrift(
  objects: readonly (Content | Warehouse)[],
  estate: Estate,
  reader: Reader,
): Promise<Finding[]> {
  const finder = new ContentFinder(estate, reader);
  const caller = await callerName(reader);
  const lists = await mapLimited(objects, async (object): Promise<Finding[]> => {
    const { kind, permissions, at } = object;
    const finding = (code: DriftCode, message: string, repair: Repair, principal?: string): Finding => ({
      code,
      securable: targetName(object),
      message,
      repair,
      at,
      principal,
    });
    const again = rerun(addressOf(object));
    const isRunners = kind === 'warehouse' && keepsItsOwner(object);
    const repair = kind === 'Genie space' ? again : isRunners ? rerun(settingsTask(PLATFORM)) : APPLY;
    const isTheirs = kind === 'warehouse' && !object.managed;
    const found = await finder.find(object);
    if (found === undefined) return [];
    if (found === null) {
      // The provider does not notice an alert in the trash.
      return [
        finding(
          'missing',
          `there is no ${kind} "${object.title}"`,
          isTheirs ? { edit: 'name one that exists' } : kind === 'alert' ? again : repair,
        ),
      ];
    }
    const leavesThem = permissions.length === 0 && (isTheirs || (kind !== 'warehouse' && object.adoptId !== undefined));
    const live = leavesThem ? undefined : await readPermissions(reader, kind, found.id, object.title);
    // Whoever creates or applies an object keeps managing it.
    const added = (live ?? []).filter(
      (entry) =>
        entryName(entry) !== caller &&
        entry.permission_level !== 'IS_OWNER' &&
        !permissions.some(
          ({ principal, level }) => principal.id === entryName(entry) && level === entry.permission_level,
        ),
    );
    const lost = live
      ? permissions.filter(
          ({ principal, level }) =>
            principal.id !== caller &&
            !live.some((entry) => entryName(entry) === principal.id && entry.permission_level === level),
        )
      : [];
    const revoke = permissions.length > 0 || kind === 'Genie space' ? repair : { revoke: targetName(object) };
    return [
      ...(found.differences.length > 0
        ? [
            finding(
              'content-edited',
              `its ${listed(found.differences)} ${found.differences.length > 1 ? 'differ' : 'differs'} from the spec`,
              repair,
            ),
          ]
        : []),
      // Only a new publication changes this, and the provider does not read it back.
      ...(kind === 'dashboard' && found.isEmbedded && !object.embedCredentials
        ? [finding('credentials-embedded', "it is published with someone's credentials embedded", again)]
        : []),
      ...added.map((entry) =>
        finding(
          'permission-added',
          `${entryName(entry)} has ${entry.permission_level}, which the spec does not give`,
          revoke,
          entryName(entry),
        ),
      ),
      ...lost.map(({ principal, level }) =>
        finding('permission-lost', `${principal.name} lacks ${level}`, repair, principal.name),
      ),
    ];
  });
  return lists.flat();
}
