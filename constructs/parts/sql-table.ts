import { addressOf, type Named, PHASES } from '../../model/addresses';
import { type Json, nonEmpty, objectOf, setPath, textOf } from '../../model/common/json';
import type { Attachment } from '../../model/parts/attachment';
import type { Securable, Tag } from '../../model/parts/securable';
import type { Guard, WantedColumn, WantedObject } from '../../workspace/runner/wanted';
import type { Emitter } from '../terraform/emitter';
import { commonMeta, type OwnMeta } from './lifecycle';
import { tagsOf } from './tags';

/** What tables and views share, which are both a `databricks_sql_table`. */

/**
 * Whenever the provider updates a table, it also drops and renames columns to match the list that it read for the plan.
 * So it only creates and destroys them, and the runner makes every change in between.
 */
export function createdOnly(object: Securable, ignored: string[], emitter: Emitter, after?: string): OwnMeta {
  const meta = commonMeta(object, emitter, [PHASES.close, after]);
  meta.lifecycle.ignore_changes = ['comment', ...ignored];
  return meta;
}

/** The runner keeps a table's description and columns, so a construct's overrides of them go to it too. */
export function withOverrides(object: Named, wanted: WantedObject, { overrides, taken }: Emitter): WantedObject {
  return overrides
    .filter((override) => override.address === addressOf(object) && !taken.has(override))
    .reduce((result, { path, value }) => {
      const [argument] = path.split('.');
      if (argument === 'comment') return { ...result, comment: textOf(value) };
      if (argument !== 'column' || !result.columns) {
        return { ...result, overrides: { ...result.overrides, [path]: value } };
      }
      const guarded = new Map(result.columns.map(({ name, mask, tags }) => [name.toLowerCase(), { mask, tags }]));
      const table = { column: structuredClone(result.columns) };
      setPath(objectOf(table), path, value as Json);
      return {
        ...result,
        columns: table.column.map((column) => ({ ...column, ...guarded.get(column.name.toLowerCase()) })),
      };
    }, wanted);
}

export function propertiesOf({ properties }: { properties: Map<string, string> }): Record<string, string> | undefined {
  return properties.size > 0 ? Object.fromEntries(properties) : undefined;
}

export function guardOf(attachment: Attachment | undefined): Guard | undefined {
  return attachment && { use: attachment.use, columns: nonEmpty(attachment.columns) };
}

/** The masks and tags of columns that something else makes. */
export function foreignColumns(
  owner: Securable,
  columns: readonly { name: string; tags: Tag[]; mask?: Attachment }[],
  emitter: Emitter,
): WantedColumn[] | undefined {
  const all = columns.map(({ name, mask, tags }) => ({
    name,
    mask: guardOf(mask),
    tags: tagsOf(owner, tags, emitter, name),
  }));
  return nonEmpty(all.filter(({ mask, tags }) => mask ?? tags));
}
