import { securableType, type SecurableKind } from '../../../model/privileges';
import { path, UC } from '../../client/client';
import { nameOf, typeOf } from '../wanted';
import type { Draft } from './draft';
import type { Tags, Thing } from './world';

/** Steps that set and remove the tags of an object and of its columns. */

export const TAGS = `${UC}/entity-tag-assignments`;

/** The type and name by which the API knows an object, or one of its columns. */
export function taggedEntity(key: string, column?: string): [type: string, name: string] {
  if (column !== undefined) return ['columns', `${nameOf(key)}.${column.toLowerCase()}`];
  return [`${securableType(typeOf(key) as SecurableKind)}s`, nameOf(key)];
}

/** Without a value, the tag is removed. Without a column, it is the object's own. */
export function writeTag(draft: Draft, id: string | undefined, tag_key: string, tag_value?: string): void {
  const column = id === undefined ? undefined : draft.column(id);
  const [entity_type, entity_name] = taggedEntity(draft.thing.key, column?.name);
  const had = (column ?? draft.thing).tags;
  const tags = new Map(had);
  if (tag_value === undefined) tags.delete(tag_key);
  else tags.set(tag_key, tag_value);
  const route = path(TAGS, entity_type, entity_name, 'tags', tag_key);
  const body = { entity_type, entity_name, tag_key, tag_value };
  const written = had.has(tag_key)
    ? { method: 'PATCH', route: `${route}?update_mask=tag_value`, body }
    : { method: 'POST', route: TAGS, body };
  const write = tag_value === undefined ? { method: 'DELETE', route } : written;
  draft.add(write, column ? draft.withColumn(column.id, { tags }) : { tags });
}

/** Makes the changes of one sort, on the object and on the columns that it has so far. */
export function changeTags(draft: Draft, goal: Thing, sort: 'add' | 'replace' | 'remove'): void {
  const entities: [string | undefined, Tags][] = [
    [undefined, goal.tags],
    ...goal.columns.filter(({ id }) => draft.column(id)).map(({ id, tags }): [string, Tags] => [id, tags]),
  ];
  for (const [id, wanted] of entities) {
    const had = (id === undefined ? draft.thing : draft.column(id))?.tags ?? wanted;
    for (const key of new Set([...had.keys(), ...wanted.keys()])) {
      const change = !had.has(key) ? 'add' : wanted.has(key) ? 'replace' : 'remove';
      if (change === sort && had.get(key) !== wanted.get(key)) writeTag(draft, id, key, wanted.get(key));
    }
  }
}
