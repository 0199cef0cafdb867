import { dataSources, SNIPPETS } from '../../formats/genie';
import { functionBody } from '../../formats/sql/function';
import { canonical, fromLines, getPath, type JsonObject, objectOf, objectsOf, textOf } from '../../model/common/json';
import { compare, groupBy } from '../../model/common/text';
import type { Content } from '../../model/estate';
import type { EstateObject } from '../../model/kinds';
import type { Alert } from '../../model/kinds/alert';
import type { Dashboard } from '../../model/kinds/dashboard';
import { recipientName } from '../../model/kinds/destination';
import type { Field, SqlFunction } from '../../model/kinds/function';
import type { GenieSpace } from '../../model/kinds/genie-space';
import type { Column, Table } from '../../model/kinds/table';
import type { View } from '../../model/kinds/view';
import type { Attachment } from '../../model/parts/attachment';
import { bindingSettings } from '../../model/parts/binding';
import type { Described, Setting } from '../../model/parts/described';
import type { Securable, Tag } from '../../model/parts/securable';
import type { Origin } from '../../model/source/origin';
import { guardName } from './labels';

/** An object as a flat list of resolved values, for `explain` to show. `diff` takes the words for documents from here. */

export interface Fact {
  key: string;
  value: string;
  /** Where it was written. It has no node when the value is a default. */
  at: Origin;
  /** What else decides whether it changed, where `value` is only a summary or a query. */
  detail?: string;
  /** The layer that brought it. */
  layer?: string;
}

function fact(key: string, value: Setting, at: Origin): Fact[] {
  const text = typeof value === 'object' ? value.join(', ') : String(value ?? '');
  return text === '' ? [] : [{ key, value: text, at }];
}

/** Facts that are called as their keys in a spec are. */
function keyed(at: Origin, values: Record<string, Setting>): Fact[] {
  return Object.entries(values).flatMap(([key, value]) => fact(key, value, at.get(key)));
}

function settingFacts(at: Origin, settings: Described['settings']): Fact[] {
  return Object.entries(settings).flatMap(([key, value]) => fact(key, value, at.get(key.replace(/ .*/s, ''))));
}

const tagFacts = (tags: readonly Tag[], prefix = ''): Fact[] =>
  tags.map(({ key, value, at }) => ({ key: `${prefix}tag ${key}`, value: value || '(no value)', at }));
const mapFacts = (what: string, key: string, map: ReadonlyMap<string, string>, at: Origin): Fact[] =>
  [...map].map(([name, value]) => ({ key: `${what} ${name}`, value, at: at.get(key, name) }));
const called = ({ use, columns }: Attachment): string =>
  `${use}${columns.length > 0 ? ` with ${columns.join(', ')}` : ''}`;
const fields = (list: readonly Field[] | undefined): string[] | undefined =>
  list?.map(({ name, type, default: fallback }) => `${name} ${type}${fallback ? ` = ${fallback.text}` : ''}`);

function securableFacts(object: Securable): Fact[] {
  const { at, description, owner, managed, grantMode } = object;
  return [...keyed(at, { description, owner: owner?.name, managed, grant_mode: grantMode }), ...tagFacts(object.tags)];
}

export function grantFacts({ grants }: Securable): Fact[] {
  const sources = groupBy(grants, ({ principal, role, impliedBy, expires }) =>
    JSON.stringify([principal.name, role, impliedBy, expires]),
  );
  return [...sources.values()].flatMap((group) => {
    const { principal, role, impliedBy, expires, at } = group[0] as (typeof group)[number];
    const notes = [
      role && (impliedBy ? `implied by role ${role} on ${impliedBy}` : `role ${role}`),
      expires && `until ${expires}`,
    ].filter(Boolean);
    const privileges = [...new Set(group.map(({ privilege }) => privilege))].sort(compare).join(', ');
    return fact(`grant to ${principal.name}`, `${privileges}${notes.length > 0 ? ` (${notes.join(', ')})` : ''}`, at);
  });
}

function columnFacts({ name, type, nullable, description, tags, at }: Column): Fact[] {
  return [
    ...fact(`column ${name}`, `${type}${nullable ? '' : ' not null'}`, at),
    ...fact(`column ${name} description`, description, at),
    ...tagFacts(tags, `column ${name} `),
  ];
}

function flowFacts({ flow, sql, at }: Table): Fact[] {
  if (!flow) return [];
  const type = flow.streaming ? 'streaming_table' : 'materialized_view';
  return [
    ...keyed(at, { pipeline: flow.pipeline, type }),
    ...fact('quarantine of', flow.quarantineOf, at),
    ...(sql ? fact('sql', sql.text.trim(), sql.at) : []),
    ...flow.expectations.flatMap(({ name, check, onViolation }) =>
      fact(`expectation ${name}`, `${check.text.trim()}, or else ${onViolation}`, check.at),
    ),
  ];
}

function tableFacts(table: Table): Fact[] {
  const { at, rowFilter } = table;
  return [
    ...(table.columns ?? []).flatMap(columnFacts),
    ...keyed(at, {
      primary_key: table.primaryKey,
      cluster_by: table.clusterBy,
      partition_by: table.partitionBy,
      location: table.location,
      format: table.managed ? table.format : undefined,
    }),
    ...table.foreignKeys.flatMap((key) =>
      fact(`foreign key on ${key.columns.join(', ')}`, `${key.parent} (${key.parentColumns.join(', ')})`, key.at),
    ),
    ...mapFacts('property', 'properties', table.properties, at),
    ...mapFacts('option', 'options', table.options, at),
    ...(rowFilter ? fact('row filter', called(rowFilter), rowFilter.at) : []),
    ...[...table.masks].flatMap(([column, mask]) => fact(`mask on ${column}`, called(mask), mask.at)),
    ...table.tagged.flatMap((guard) => fact(guardName(guard.column), `${called(guard)}, by tag`, guard.at)),
    ...flowFacts(table),
  ];
}

function viewFacts({ sql, metric, columns, properties, at }: View): Fact[] {
  return [
    ...(sql ? fact(metric ? 'definition' : 'sql', sql.text.trim(), sql.at) : []),
    ...(columns ?? []).flatMap((column) => [
      ...fact(`column ${column.name}`, column.type ?? 'of unknown type', column.at),
      ...tagFacts(column.tags, `column ${column.name} `),
    ]),
    ...mapFacts('property', 'properties', properties, at),
  ];
}

function functionFacts(object: SqlFunction): Fact[] {
  const { at, parameters, returns, sql } = object;
  return [
    ...fact('parameters', fields(parameters), parameters?.[0]?.at ?? at),
    ...keyed(at, { returns: Array.isArray(returns) ? fields(returns) : returns }),
    ...fact('sql', functionBody(object), sql?.at ?? at),
  ];
}

function contentFacts({ at, title, warehouse, folder }: Content): Fact[] {
  return keyed(at, { title, warehouse, folder });
}

function alertFacts(alert: Alert): Fact[] {
  const { at, when, severity, schedule, timezone, paused, subject, body } = alert;
  const inWords: Partial<Record<number, string>> = { 0: 'once', 1: 'always' };
  const retrigger = inWords[alert.retriggerSeconds] ?? `after ${alert.retriggerSeconds} seconds`;
  return [
    ...fact('sql', alert.sql.text.trim(), alert.sql.at),
    ...keyed(at, {
      when,
      severity,
      schedule,
      timezone,
      paused,
      retrigger,
      notify_on_recovery: alert.notifyOnRecovery,
      on_empty: alert.onEmpty,
      subject,
      body,
      run_as: alert.runAs?.name,
    }),
    ...alert.recipients.flatMap((recipient) =>
      fact(`recipient ${recipientName(recipient)}`, 'user' in recipient ? 'by e-mail' : 'a destination', recipient.at),
    ),
  ];
}

/** A part of a document, in words, and whole for comparing. Parts that share a name are numbered. */
function partFacts(at: Origin, parts: [key: string, summary: string, json: JsonObject][]): Fact[] {
  const seen = new Map<string, number>();
  return parts.map(([key, value, json]) => {
    seen.set(key, (seen.get(key) ?? 0) + 1);
    return {
      key: seen.get(key) === 1 ? key : `${key} (${seen.get(key)})`,
      value,
      at,
      detail: JSON.stringify(canonical(json)),
    };
  });
}

function dashboardFacts({ at, document, datasets }: Dashboard): Fact[] {
  const pages = objectsOf(document.pages).flatMap((page): [string, string, JsonObject][] => {
    const title = textOf(page.displayName) ?? textOf(page.name);
    const widgets = objectsOf(page.layout).map((item): [string, string, JsonObject] => {
      const widget = objectOf(item.widget);
      const type = textOf(getPath(widget, 'spec.widgetType')) ?? 'text';
      const used = objectsOf(widget.queries).flatMap((query) =>
        objectsOf(getPath(query, 'query.fields')).flatMap(({ name }) => textOf(name) ?? []),
      );
      const text = fromLines(getPath(widget, 'multilineTextboxSpec.lines') ?? widget.textbox_spec);
      const summary = used.length > 0 ? `${type} of ${[...new Set(used)].join(', ')}` : text || type;
      return [
        `widget "${textOf(getPath(widget, 'spec.frame.title')) || textOf(widget.name)}" on page "${title}"`,
        summary,
        { ...widget, name: undefined },
      ];
    });
    const layout = objectsOf(page.layout).map(({ position }) => position ?? null);
    return [[`page "${title}"`, `${widgets.length} widgets`, { ...page, name: undefined, layout }], ...widgets];
  });
  const sources = objectsOf(document.datasets).flatMap((json, index) => {
    const summary = datasets[index]?.sql?.text.trim() ?? textOf(json.asset_name) ?? '';
    return partFacts(datasets[index]?.at ?? at, [
      [
        `dataset ${textOf(json.displayName) ?? textOf(json.name)}`,
        summary,
        { ...json, queryLines: undefined, query: undefined },
      ],
    ]);
  });
  const settings: [string, string, JsonObject][] = document.uiSettings
    ? [['settings', Object.keys(objectOf(document.uiSettings)).join(', '), objectOf(document.uiSettings)]]
    : [];
  return [...sources, ...partFacts(at, [...pages, ...settings])];
}

function genieFacts({ at, document }: GenieSpace): Fact[] {
  const of = (path: string, describe: (item: JsonObject) => [string, string]): [string, string, JsonObject][] =>
    objectsOf(getPath(document, path)).map((item) => [...describe(item), { ...item, id: undefined }]);
  const question = (item: JsonObject): string => `"${fromLines(item.question)}"`;
  const parts = [
    ...dataSources(document).map((item): [string, string, JsonObject] => [
      `table ${textOf(item.identifier)}`,
      `${objectsOf(item.column_configs).length} column settings`,
      item,
    ]),
    ...of('instructions.text_instructions', (item) => ['instructions', fromLines(item.content)]),
    ...of('config.sample_questions', (item) => [`sample question ${question(item)}`, 'offered']),
    ...of('instructions.example_question_sqls', (item) => [`example ${question(item)}`, fromLines(item.sql)]),
    ...of('instructions.sql_functions', (item) => [`function ${textOf(item.identifier)}`, 'may be called']),
    ...of('instructions.join_specs', (item) => [
      `join of ${fromLines(getPath(item, 'left.alias'))} and ${fromLines(getPath(item, 'right.alias'))}`,
      fromLines(getPath(item, 'sql')).replace(/--rt=.*/, ''),
    ]),
    ...SNIPPETS.flatMap((kind) =>
      of(`instructions.sql_snippets.${kind}`, (item) => [
        `${kind.slice(0, -1)} "${fromLines(item.display_name)}"`,
        fromLines(item.sql),
      ]),
    ),
    ...of('benchmarks.questions', (item) => [
      `benchmark ${question(item)}`,
      fromLines(objectsOf(item.answer)[0]?.content),
    ]),
  ];
  return partFacts(at, parts);
}

/** The parts of a dashboard's or a space's document. */
export function documentFacts(object: Dashboard | GenieSpace): Fact[] {
  return object.kind === 'dashboard' ? dashboardFacts(object) : genieFacts(object);
}

function ownFacts(object: EstateObject): Fact[] {
  const { at } = object;
  switch (object.kind) {
    case 'catalog':
    case 'schema':
      return [
        ...securableFacts(object),
        ...keyed(at, { storage_root: object.storageRoot, predictive_optimization: object.predictiveOptimization }),
        ...mapFacts('property', 'properties', object.properties, at),
        ...(object.kind === 'catalog'
          ? settingFacts(at, {
              share: object.share && `${object.share.name} of ${object.share.provider}`,
              ...bindingSettings(object.bindings),
            })
          : []),
      ];
    case 'volume':
      return [...securableFacts(object), ...keyed(at, { location: object.location })];
    case 'table':
      return [...securableFacts(object), ...tableFacts(object)];
    case 'view':
      return [...securableFacts(object), ...viewFacts(object)];
    case 'function':
      return [...securableFacts(object), ...functionFacts(object)];
    case 'alert':
      return [...contentFacts(object), ...alertFacts(object)];
    case 'dashboard':
      return [
        ...contentFacts(object),
        ...keyed(at, { embed_credentials: object.embedCredentials }),
        ...dashboardFacts(object),
      ];
    case 'Genie space':
      return [...contentFacts(object), ...keyed(at, { description: object.description }), ...genieFacts(object)];
    case 'warehouse': {
      const { title, managed, id, size, serverless, type, photon } = object;
      const settings = {
        size,
        serverless,
        type,
        photon,
        auto_stop_minutes: object.autoStopMinutes,
        min_clusters: object.minClusters,
        max_clusters: object.maxClusters,
      };
      return [
        ...keyed(at, { title, managed, id, ...(managed && settings) }),
        ...mapFacts('tag', 'tags', object.tags, at),
      ];
    }
    case 'destination': {
      const { type, ...settings } = object.channel ?? { type: 'id' };
      return [
        ...keyed(at, { title: object.title }),
        ...fact(type, object.id ?? JSON.stringify(settings), at.get(type)),
      ];
    }
    default:
      return [...('grants' in object ? securableFacts(object) : []), ...settingFacts(at, object.settings)];
  }
}

/** The facts of an object, other than its grants and permissions. */
export function factsOf(object: EstateObject): Fact[] {
  const defaults = 'grants' in object ? object.defaults : undefined;
  return ownFacts(object).map((own) => {
    const given = defaults?.get(own.key);
    return given ? { ...own, layer: given.layer, at: given.at ?? own.at } : own;
  });
}
