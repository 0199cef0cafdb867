import { familyOf } from '../../formats/sql/types';
import { quoted, withArticle } from '../../model/common/text';
import { isGuarded } from '../../model/kinds/table';
import { columnKey, columnNamed } from '../../model/names';
import { knownColumns } from '../../model/shapes';
import { described } from '../parts/described';
import { findColumn } from '../parts/find-column';
import { type Levels, permissionsKey, resolvePermissions } from '../parts/permissions';
import { securable, securableKeys } from '../parts/securable';
import { defineKind } from '../resolve/kind';
import { choice, environments, flag, integer, optional, required, struct, text } from '../schema/builders';

const LEVELS: Levels = { use: 'CAN_USE', manage: 'CAN_MANAGE' };

export const vectorEndpointSchema = struct({
  managed: optional(flag, 'false: something else creates it, and sets its permissions.'),
  adopt: securableKeys.adopt,
  permissions: permissionsKey(LEVELS),
  environments,
});

export const vectorEndpoints = defineKind({
  key: 'vector_endpoints',
  label: 'vector endpoint',
  description: 'Vector search endpoints.',
  namespace: 'vector endpoint',
  schema: vectorEndpointSchema,
  resolve(entry, context) {
    const { name, spec, at } = entry;
    const { managed = true, adopt = false } = spec;
    if (!managed) context.forbid(spec, at, ['permissions', 'adopt'], 'when managed is false');
    const permissions = resolvePermissions(spec.permissions, LEVELS, at, context);
    context.estate.vectorEndpoints.set(name, {
      kind: 'vector endpoint',
      ...described(entry, { managed }),
      managed,
      adopt,
      permissions,
    });
  },
});

export const vectorIndexSchema = struct({
  endpoint: required(text, 'The endpoint that serves it.'),
  source: required(text, 'The table that it follows. Its readers can read all columns of that table.'),
  key: optional(text, "The column that identifies a row. Default: the source's primary key."),
  text: optional(text, 'The text column that Databricks embeds with model.'),
  model: optional(text, 'The serving endpoint of an embedding model, such as databricks-gte-large-en.'),
  vector: optional(text, 'A column of ready embeddings, in place of text.'),
  dimensions: optional(integer(1, 4096), 'The length of those embeddings.'),
  sync: optional(choice('triggered', 'continuous'), 'Default: triggered.'),
  grants: securableKeys.grants,
  grant_mode: securableKeys.grant_mode,
  adopt: securableKeys.adopt,
  environments,
});

export const vectorIndexes = defineKind({
  key: 'vector_indexes',
  label: 'index',
  description: 'Vector search indexes that follow a table. Any change builds one anew.',
  namespace: 'table',
  schema: vectorIndexSchema,
  resolve(entry, context) {
    const { name, spec, at, scope } = entry;
    const { estate, problems } = context;
    const invalid = (key: string, message: string, hint: string): void =>
      problems.add('invalid-index', at.get(key), message, hint);
    if (!/^[\w.]+$/.test(name)) {
      problems.add('invalid-name', at, `${quoted(name)} cannot name an index`, 'use letters, digits and _');
    }
    const endpoint = context.find('vector endpoint', spec.endpoint, at.get('endpoint')) ?? '';
    const source = context.find('table', spec.source, at.get('source'), scope) ?? '';
    const table = estate.tables.get(source);
    if (source && context.declared('table').get(source)?.kind !== 'tables') {
      invalid('source', `${source} is not a table`, 'name a Delta table');
    }
    const column = context.oneOf(spec, at, ['text', 'vector']);
    const partner = column === 'text' ? 'model' : 'dimensions';
    if (!column || spec[partner] === undefined) {
      context.missing(
        entry,
        column ? `${partner} is missing` : 'an index needs text and model, or vector and dimensions',
      );
    }
    if (column) context.forbid(spec, at, [column === 'text' ? 'dimensions' : 'model'], `beside ${column}`);
    if (!table || !column) return;
    if (table.format !== 'DELTA') {
      return invalid('source', `${source} is ${withArticle(table.format)} table`, 'name a Delta table');
    }
    if (isGuarded(table)) {
      invalid(
        'source',
        `${source} has a row filter or mask, which an index would not apply`,
        'index a copy that holds only what its readers may see',
      );
    }
    if (
      table.managed &&
      (table.sql ?? !table.flow) &&
      table.properties.get('delta.enableChangeDataFeed')?.toLowerCase() !== 'true'
    ) {
      invalid(
        'source',
        `${source} has no change data feed`,
        'give it a layer, or the property delta.enableChangeDataFeed: true',
      );
    }
    if (table.flow?.streaming === false && table.sql) {
      invalid('source', `${source} is a materialized view`, 'name a table or streaming table');
    }
    const [onlyKey, secondKey] = table.primaryKey;
    if (spec.key === undefined && (!onlyKey || secondKey)) {
      context.missing(entry, `${source} has no primary key of one column`, 'add key');
    }
    const known = { name: source, columns: knownColumns(estate, source) };
    const key = spec.key === undefined ? (onlyKey ?? '') : findColumn(known, spec.key, at.get('key'), context);
    const embedded = findColumn(known, spec[column] ?? '', at.get(column), context);
    const [keyType, type] = [key, embedded].map((used) => columnNamed(known.columns, used)?.type);
    if (keyType && !/^(string|varchar|char|\w*int|timestamp)\b/.test(keyType)) {
      invalid('key', `the key ${key} is ${keyType}`, 'use a string, integer or timestamp column');
    }
    if (type && !(column === 'text' ? familyOf(type) === 'text' : /^array<(float|double)>$/.test(type))) {
      invalid(
        column,
        `${embedded} is ${type}`,
        `name a column of type ${column === 'text' ? 'string' : 'array<float>'}`,
      );
    }
    const { model = '', dimensions = 0, sync = 'triggered' } = spec;
    const embedding = column === 'text' ? { text: embedded, model } : { vector: embedded, dimensions };
    const columnsRead = (known.columns?.map((each) => each.name) ?? [key, embedded]).map((read) =>
      columnKey(source, read),
    );
    const own = {
      kind: 'index',
      ...described(entry, { endpoint, source, key, ...embedding, sync }, { tables: [source], columnsRead }),
      endpoint,
      source,
      key,
      continuous: sync === 'continuous',
      embedding,
    } as const;
    estate.vectorIndexes.set(name, securable(entry, context, own));
  },
});
