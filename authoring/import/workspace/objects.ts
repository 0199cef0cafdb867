import { tableSchema } from '../../../compiler';
import { codeTokens } from '../../../formats/sql/tokens';
import { canonicalType } from '../../../formats/sql/types';
import { nonEmpty } from '../../../model/common/json';
import { compare } from '../../../model/common/text';
import type { Policy } from '../../../model/kinds/function';
import { parentName, shortName } from '../../../model/names';
import { plainType, unchecked } from '../../../model/unchecked';
import { constraintsOf, type LiveAttachment, type LiveParameter, sameNames } from '../../../workspace/client/api';
import { argumentsOf, type LiveSecurable, type Tags } from '../../../workspace/live/catalog';
import type { GrantSpec } from './grants';
import { policyOf, unquote } from './policy';
import type { PrincipalNames } from './principals';

type Spec = Record<string, unknown>;

/** How much of an object is written: it is taken over, only described, or only named with its grants and tags. */
export type Depth = 'adopted' | 'described' | 'named';

export interface Surroundings {
  principals: PrincipalNames;
  /** The imported tables, by name. */
  tables: ReadonlyMap<string, LiveSecurable>;
  /** What each function is attached as. */
  roles: ReadonlyMap<string, Policy['kind']>;
  note: (text: string) => void;
}

/** Properties that the engine keeps for itself. */
const INTERNAL =
  /^(delta\.(min|last|feature\.|columnMapping\.max|rowTracking\.mat|constraints\.)|option\.|spark\.|view\.|clustering|clusterBy|transient_|pipelines?[._]|databricks\.|collation$)/;

function mapOrNothing<T>(entries: Iterable<readonly [string, T]> | undefined): Map<string, T> | undefined {
  const map = new Map([...(entries ?? [])].sort(([a], [b]) => compare(a, b)));
  return map.size > 0 ? map : undefined;
}

const tagsOf = (tags: Tags | undefined): Map<string, string | null> | undefined =>
  mapOrNothing([...(tags ?? [])].map(([key, value]) => [key, value || null]));

function typeOf(text: string): string | undefined {
  const result = canonicalType(text);
  if ('type' in result) return result.type;
  const plain = plainType(text);
  return plain && unchecked(plain);
}

function formatOf(format: string | undefined): string | undefined {
  if (format === undefined || format === 'DELTA') return undefined;
  return tableSchema.shape.format.safeParse(format).success ? format : unchecked(format);
}

/** A name as a file whose scope is the object's schema writes it. */
function relative(name: string, object: LiveSecurable): string {
  const plain = name.replaceAll('`', '').toLowerCase();
  return parentName(plain) === parentName(object.name) ? shortName(plain) : plain;
}

function attachmentOf(
  live: LiveAttachment | undefined,
  what: string,
  object: LiveSecurable,
  { note }: Surroundings,
): { use: string; columns?: string[] } | undefined {
  if (!live) return undefined;
  const columns = argumentsOf(live);
  if (!columns.includes(undefined)) {
    return { use: relative(live.function_name, object), columns: nonEmpty(columns as string[]) };
  }
  note(
    `${object.name}: its ${what} is given a constant, which specs cannot say; it stays on, and audits will not see it`,
  );
  return undefined;
}

function keysOf(object: LiveSecurable, { tables, note }: Surroundings): Spec {
  const { primary, foreign } = constraintsOf(object.info);
  const keys = foreign.flatMap(({ child_columns: columns, parent_table: name = '', parent_columns: referenced }) => {
    const parent = tables.get(name.toLowerCase());
    if (!parent) note(`${object.name}: its foreign key to ${name} is left out, since that table is not imported`);
    const isUsual = parent && sameNames(constraintsOf(parent.info).primary?.child_columns, referenced);
    return parent
      ? [{ columns, references: relative(name, object), referenced_columns: isUsual ? undefined : referenced }]
      : [];
  });
  return { primary_key: primary?.child_columns, foreign_keys: nonEmpty(keys) };
}

function tableKeys(object: LiveSecurable, depth: Depth, surroundings: Surroundings): Spec {
  const { info, columnTags } = object;
  const live = info.columns ?? [];
  const maskOf = (column: (typeof live)[number]): unknown => {
    const mask = attachmentOf(column.mask, `mask on ${column.name}`, object, surroundings);
    return mask?.columns ? mask : mask?.use;
  };
  const rowFilter = attachmentOf(info.row_filter, 'row filter', object, surroundings);
  if (depth === 'named') return {};
  if (live.length === 0 || !live.every((column) => typeOf(column.type_text))) {
    if (live.length > 0) {
      surroundings.note(
        `${object.name}: its columns and their tags are left out, since specs cannot say one of its types`,
      );
    }
    return {
      row_filter: rowFilter,
      masks: mapOrNothing(live.flatMap((column) => (column.mask ? [[column.name, maskOf(column)] as const] : []))),
    };
  }
  const columns = live.map((column) => {
    const explicit = /"delta.identity.allowExplicitInsert":\s*(\w+)/.exec(column.type_json ?? '')?.[1];
    return {
      name: column.name,
      type: typeOf(column.type_text),
      nullable: column.nullable ? undefined : false,
      description: column.comment || undefined,
      identity: explicit && (explicit === 'true' ? 'default' : 'always'),
      tags: tagsOf(columnTags.get(column.name.toLowerCase())),
      mask: maskOf(column),
    };
  });
  const properties = Object.entries(info.properties ?? {});
  const partitions = live
    .filter((column) => column.partition_index !== undefined)
    .sort((a, b) => (a.partition_index ?? 0) - (b.partition_index ?? 0));
  const layout = depth === 'adopted' && {
    partition_by: nonEmpty(partitions.map(({ name }) => name)),
    location: info.table_type === 'EXTERNAL' ? info.storage_location : undefined,
    format: formatOf(info.data_source_format),
    properties: mapOrNothing(properties.filter(([key]) => !INTERNAL.test(key))),
  };
  return { columns, ...keysOf(object, surroundings), ...layout, row_filter: rowFilter };
}

/** Whether the provider could take it over with no loss. */
export function isAdoptable({ kind, info }: LiveSecurable, tables: ReadonlyMap<string, LiveSecurable>): boolean {
  if (kind === 'view') return info.table_type === 'VIEW' && Boolean(info.view_definition);
  if (kind === 'function') return (info.routine_body ?? 'SQL') === 'SQL' && Boolean(info.routine_definition);
  if (kind !== 'table') return !('catalog_type' in info) || info.catalog_type === 'MANAGED_CATALOG';
  // Options are not read back, so declaring them would replace the table. A key that the spec lacks would be dropped.
  const hasOptions = Object.keys(info.properties ?? {}).some((key) => key.startsWith('option.'));
  const keepsKeys = constraintsOf(info).foreign.every((key) => tables.has(key.parent_table?.toLowerCase() ?? ''));
  return /^(MANAGED|EXTERNAL)$/.test(info.table_type ?? '') && !hasOptions && keepsKeys;
}

function declareGroupsIn(sql: string, { principals }: Surroundings): string {
  const tokens = codeTokens(sql);
  for (const [index, token] of tokens.entries()) {
    if (token.kind === 'string' && tokens[index - 2]?.upper === 'IS_ACCOUNT_GROUP_MEMBER') {
      principals.of(unquote(token.text));
    }
  }
  return sql;
}

function viewKeys({ info, columnTags }: LiveSecurable, depth: Depth, surroundings: Surroundings): Spec {
  if (depth !== 'named' && info.table_type === 'VIEW' && info.view_definition) {
    return { sql: declareGroupsIn(info.view_definition, surroundings) };
  }
  return {
    columns: nonEmpty(
      info.columns?.map(({ name, type_text }) => ({
        name,
        type: typeOf(type_text),
        tags: tagsOf(columnTags.get(name.toLowerCase())),
      })),
    ),
  };
}

function fieldsOf(parameters: LiveParameter[] | undefined): Spec[] | undefined {
  return nonEmpty(
    parameters?.map(({ name, type_text, comment, parameter_default }) => ({
      name,
      type: typeOf(type_text) ?? type_text,
      description: comment || undefined,
      default: parameter_default,
    })),
  );
}

/** The top-level key that an object goes under. */
export function sectionOf({ kind, name, info }: LiveSecurable, depth: Depth, { roles }: Surroundings): string {
  const role = kind === 'function' && depth !== 'named' ? roles.get(name) : undefined;
  const returnsItsInput =
    typeOf(info.full_data_type ?? '') === typeOf(info.input_params?.parameters?.[0]?.type_text ?? '');
  if (role === 'row filter') return 'row_filters';
  return role && returnsItsInput ? 'column_masks' : `${kind}s`;
}

function functionKeys(object: LiveSecurable, depth: Depth, surroundings: Surroundings): Spec {
  if (depth === 'named') return {};
  const { info, name } = object;
  const parameters = info.input_params?.parameters;
  const sql =
    (info.routine_body ?? 'SQL') === 'SQL' && info.routine_definition
      ? declareGroupsIn(info.routine_definition.trim(), surroundings)
      : undefined;
  const role = surroundings.roles.get(name);
  if (!role || sectionOf(object, depth, surroundings) === 'functions') {
    return {
      parameters: fieldsOf(parameters),
      returns: fieldsOf(info.return_params?.parameters) ?? typeOf(info.full_data_type ?? ''),
      sql,
    };
  }
  const type = parameters?.[0] && typeOf(parameters[0].type_text);
  const policy =
    sql && (parameters ?? []).every((parameter) => parameter.name === 'value') ? policyOf(role, sql, type) : undefined;
  if (!policy) return { parameters: fieldsOf(parameters), sql };
  const nameOf = ({ principal }: Policy['exempt'][number]): string =>
    surroundings.principals.of(principal.id) ?? principal.id;
  const exempt = nonEmpty(policy.exempt.map(nameOf));
  return policy.kind === 'row filter'
    ? {
        type,
        unrestricted: exempt,
        allow: mapOrNothing(policy.allow.map((allowance) => [nameOf(allowance), allowance.values])),
      }
    : { type, unmasked: exempt, method: policy.method };
}

const OWN_KEYS: Partial<
  Record<LiveSecurable['kind'], (object: LiveSecurable, depth: Depth, surroundings: Surroundings) => Spec>
> = {
  catalog: ({ info }, depth) =>
    depth === 'adopted'
      ? { storage_root: info.storage_root, properties: mapOrNothing(Object.entries(info.properties ?? {})) }
      : {},
  schema: (...given) => OWN_KEYS.catalog?.(...given) ?? {},
  volume: ({ info }) => ({
    location: 'volume_type' in info && info.volume_type === 'EXTERNAL' ? info.storage_location : undefined,
  }),
  table: tableKeys,
  view: viewKeys,
  function: functionKeys,
};

export function objectSpec(
  object: LiveSecurable,
  depth: Depth,
  grants: GrantSpec | undefined,
  surroundings: Surroundings,
): Spec {
  const { principals } = surroundings;
  const { info, kind } = object;
  const managed = depth === 'adopted';
  // Exclusive mode revokes what the spec does not list, so it is safe only when every grant was imported.
  const grantMode = grants?.isComplete ? 'exclusive' : 'additive';
  const words = mapOrNothing(
    [...(grants?.words ?? [])].map(([id, given]) => [principals.of(id) ?? id, given.length === 1 ? given[0] : given]),
  );
  return {
    ...(managed ? { adopt: true } : { managed: false }),
    description: info.comment || undefined,
    owner: info.owner && info.owner !== 'System user' ? principals.of(info.owner) : undefined,
    tags: tagsOf(object.tags),
    ...OWN_KEYS[kind]?.(object, depth, surroundings),
    grant_mode: grantMode === (managed ? 'exclusive' : 'additive') ? undefined : grantMode,
    // Implied USE privileges reach an unmanaged parent only if it has the key.
    grants: words ?? (!managed && (kind === 'catalog' || kind === 'schema') ? {} : undefined),
  };
}
