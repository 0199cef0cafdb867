import { compare, unique } from '../../model/common/text';
import { nameOf, typeOf } from '../../workspace/runner/wanted';
import type { Emitter } from '../terraform/emitter';
import { reference } from '../terraform/escape';
import type { Expected } from './expected';

/**
 * Data sources by which a plan sees that a filter, mask, tag, function or policy is no longer as the specs say. A data
 * source fails on an object that is missing, and one that waits for a resource is not read for the plan. So they wait for
 * nothing, and each reads only what the one above it has listed.
 */

/** The type and the name in an item such as `tables c.s.t`. */
const [TYPE, NAME] = [0, 1].map((index) => `regex("^(\\\\S+) (.+)$", ITEM)[${index}]`) as [string, string];
const IN_SCHEMA = { catalog_name: `split(".", ${NAME})[0]`, schema_name: `split(".", ${NAME})[1]` };
const listed = (type: string): string => `formatlist("${type} %s", flatten(LIVE[*].ids))`;
const joined = (list: string): string => `join(",", sort(coalesce(${list}, [])))`;

const POLICY_FACT = [
  '"policy ${lower(p.on_securable_type)} ${p.on_securable_fullname} ${p.name}"',
  'lower(try(p.column_mask.function_name, p.row_filter.function_name, ""))',
  joined('p.to_principals'),
  joined('p.except_principals'),
  'join("", compact([p.when_condition]))',
  'join(",", coalesce(p.match_columns, [])[*].condition)',
];

interface Sensor {
  /** The data source, without `databricks_`. */
  source: string;
  /** What it is read for, where that exists. */
  items(expected: Expected): string[];
  /** Expressions in which ITEM is one of those, and LIVE the list of results. */
  arguments: Record<string, string>;
  finds: string;
}

const above = (items: string[], parts: 1 | 2, ...types: string[]): string[] =>
  items
    .filter((item) => (types.length > 0 ? types.includes(typeOf(item)) : nameOf(item).split('.').length > parts))
    .map((item) => `${parts === 1 ? 'catalogs' : 'schemas'} ${nameOf(item).split('.', parts).join('.')}`);

const lister = (source: string, type: string): Sensor => ({
  source,
  items: ({ objects }) => above(objects, 2, type),
  arguments: IN_SCHEMA,
  finds: listed(type),
});

/** In order: each reads what those before it have found. */
const SENSORS: Sensor[] = [
  {
    source: 'schemas',
    items: ({ objects }) => above(objects, 1),
    arguments: { catalog_name: NAME },
    finds: listed('schemas'),
  },
  lister('tables', 'tables'),
  lister('views', 'tables'),
  lister('volumes', 'volumes'),
  {
    ...lister('functions', 'functions'),
    finds:
      '[for f in flatten([for list in LIVE : coalesce(list.functions, [])]) : ' +
      '"function ${f.full_name} ${substr(sha1(replace(trimspace(join("", compact([f.routine_definition]))), "/\\\\s+/", " ")), 0, 12)}"]',
  },
  {
    source: 'table',
    items: ({ tables }) => tables,
    arguments: { name: NAME },
    finds:
      'flatten([for t in LIVE : [' +
      '[for f in t.table_info[0].row_filter : "filter ${t.name} ${lower(f.function_name)}"], ' +
      '[for c in t.table_info[0].columns : [for name in distinct([c.name, lower(c.name)]) : ["columns ${t.name}.${name}", [for m in c.mask : "mask ${t.name}.${name} ${lower(m.function_name)}"]]]], ' +
      // The columns of a view may not be listed.
      '[for t in [t] : [for item in local.watched_entity_tag_assignments : item if startswith(item, "columns ${t.name}.")] if length(t.table_info[0].columns) == 0]' +
      ']])',
  },
  {
    source: 'entity_tag_assignments',
    items: ({ tagged }) => tagged,
    arguments: { entity_type: TYPE, entity_name: NAME },
    finds:
      'flatten([for e in LIVE : [for t in coalesce(e.tag_assignments, []) : ' +
      '"tag ${e.entity_type} ${e.entity_name} ${t.tag_key}=${join("", compact([t.tag_value]))}"]])',
  },
  {
    source: 'policy_infos',
    items: ({ policyTargets }) => policyTargets,
    arguments: { on_securable_type: `upper(trimsuffix(${TYPE}, "s"))`, on_securable_fullname: NAME },
    finds: `[for p in flatten([for list in LIVE : coalesce(list.policies, [])]) : join(" | ", [${POLICY_FACT.join(', ')}])]`,
  },
];

/**
 * Gives an expression for the list of what is expected and not there.
 *
 * @param canRead an expression
 */
export function emitSensors(expected: Expected, canRead: string, emitter: Emitter): string {
  if (expected.facts.length === 0) return '[]';
  const texts = (items: string[]): string[] =>
    unique(items)
      .sort(compare)
      .map((item) => emitter.escape.text(item));
  emitter.dataSource('data.databricks_catalogs.live', { count: reference(`${canRead} ? 1 : 0`) });
  const locals: Record<string, unknown> = {
    expected: texts(expected.facts),
    watched_entity_tag_assignments: [],
    found_catalogs: reference(listed('catalogs').replace('LIVE', 'data.databricks_catalogs.live')),
  };
  const found = ['local.found_catalogs'];
  for (const sensor of SENSORS) {
    const { source } = sensor;
    const items = texts(sensor.items(expected));
    if (items.length === 0) continue;
    const address = `data.databricks_${source}.live`;
    const given = Object.entries(sensor.arguments).map(([name, expression]): [string, string] => [
      name,
      reference(expression.replaceAll('ITEM', `local.present_${source}[count.index]`)),
    ]);
    emitter.dataSource(address, { count: reference(`length(local.present_${source})`), ...Object.fromEntries(given) });
    locals[`watched_${source}`] = items;
    locals[`present_${source}`] = reference(
      `sort(setintersection(local.watched_${source}, concat(${found.join(', ')})))`,
    );
    locals[`found_${source}`] = reference(sensor.finds.replaceAll('LIVE', address));
    found.push(`local.found_${source}`);
  }
  locals.not_found = reference(`sort(setsubtract(local.expected, concat(${found.join(', ')})))`);
  emitter.fragment('local.sensors', { locals });
  return 'local.not_found';
}
