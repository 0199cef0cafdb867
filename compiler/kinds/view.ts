import { checkCarried } from '../columns';
import { defineKind } from '../kind';
import type { MetricView } from '../metrics';
import { list, mapOf, optional, required, struct, text } from '../schema';
import {
  refuseUnmanaged,
  resolveTags,
  type Securable,
  securable,
  securableKeys,
  type Tag,
  tagsKey,
} from '../securable';
import type { Origin } from '../source/origin';
import { linkDefinitions } from '../sql/link';
import { readSql, type Sql, sqlKeys } from '../sql/source';
import { settledViewText } from '../sql/view-text';
import { checkProperties } from './table';

export interface ViewColumn {
  name: string;
  at: Origin;
  type?: string;
  tags: Tag[];
}

export interface View extends Securable {
  kind: 'view';
  /** Undefined for an unmanaged view whose query the specs do not hold. */
  sql?: Sql;
  /** The query in the form that the provider stores. */
  definition?: string;
  isMetric?: boolean;
  /** Of a metric view, whose `sql` is then its YAML. */
  metric?: MetricView;
  /** Only of an unmanaged view with no query. */
  columns?: ViewColumn[];
  properties: Map<string, string>;
}

export const viewSchema = struct({
  ...securableKeys,
  tags: tagsKey,
  ...sqlKeys('The query. Table names are written in full.'),
  columns: optional(
    list(struct({ name: required(text, 'Its name.'), type: optional(text, 'Its SQL type.'), tags: tagsKey })),
    'The columns of an unmanaged view whose query is not given.',
  ),
  properties: optional(mapOf(text), 'View properties.'),
});

export const views = defineKind({
  key: 'views',
  label: 'view',
  description: 'Views. Changing a description makes the view again, with its grants and tags.',
  namespace: 'table',
  schema: viewSchema,
  resolve(entry, context) {
    const { spec, at } = entry;
    const managed = spec.managed ?? true;
    const sql = readSql(entry, context, managed);
    refuseUnmanaged(entry, ['properties'], context);
    if (sql) context.forbid(spec, at, ['columns'], 'beside sql, which gives the columns');
    if (managed) {
      checkCarried('the description', spec.description, at.get('description'), /\\/, context);
      context.requireWarehouse(at);
    }
    const columns = spec.columns?.map((column, index) => ({
      name: column.name,
      at: at.get('columns', index, 'name'),
      type: column.type === undefined ? undefined : context.type(column.type, at.get('columns', index, 'type')),
      tags: resolveTags(column.tags, at.get('columns', index), context),
    }));
    const view: View = securable(entry, context, {
      kind: 'view',
      sql,
      definition: sql && managed ? settledViewText(sql, context.problems) : undefined,
      columns: columns && context.distinct('column', columns, (column) => column),
      properties: checkProperties('properties', entry, context),
    });
    context.estate.views.set(view.name, view);
  },
  finish: linkDefinitions,
});
