import type { View } from '../../model/kinds/view';
import { checkCarried } from '../parts/columns';
import { refuseUnmanaged, resolveTags, securable, securableKeys, tagsKey } from '../parts/securable';
import { defineKind } from '../resolve/kind';
import { list, mapOf, optional, required, struct, text } from '../schema/builders';
import { linkDefinitions } from '../sql/link';
import { readSql, sqlKeys } from '../sql/source';
import { settledViewText } from '../sql/view-text';
import { checkProperties } from './table';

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
