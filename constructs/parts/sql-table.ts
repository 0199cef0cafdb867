import { addressOf, type Named, PHASES } from '../../model/addresses';
import { nonEmpty } from '../../model/common/json';
import type { Attachment } from '../../model/parts/attachment';
import type { Securable, Tag } from '../../model/parts/securable';
import type { Guard, WantedColumn } from '../../workspace/runner/wanted';
import type { Emitter, Meta } from '../terraform/emitter';
import { commonMeta } from './lifecycle';
import { tagsOf } from './tags';

/** What tables and views share, which are both a `databricks_sql_table`. */

/**
 * Whenever the provider updates a table, it also drops and renames columns to match the list that it read for the plan.
 * So it only creates and destroys them, and the runner makes every change in between.
 */
export function createdOnly(object: Securable, ignored: string[], emitter: Emitter, after?: string): Meta {
  const meta = commonMeta(object, emitter, [PHASES.close, after]);
  return { ...meta, lifecycle: { ...meta.lifecycle, ignore_changes: ['comment', ...ignored] } };
}

/** An argument that a construct adds is one that the provider may update. */
export function isOverridden(object: Named, { overrides }: Emitter): true | undefined {
  return overrides.some(({ address }) => address === addressOf(object)) || undefined;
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
