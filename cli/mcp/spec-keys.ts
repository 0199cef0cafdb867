import { mapSubschemas, specSchema } from '../../authoring/editor/json-schema';
import { type JsonObject, objectOf } from '../../model/common/json';
import { lookup, quoted, suggest, unique } from '../../model/common/text';
import { UsageError } from '../../model/problems';
import { fits } from './bounded';

/** The spec format a part at a time, since the whole schema would fill an assistant's context. */

/** The tables of keys that a value may have, through lists, maps by name and alternatives. */
function keyTables(schema: JsonObject): JsonObject[] {
  if (schema.properties) return [objectOf(schema.properties)];
  const found: JsonObject[] = [];
  mapSubschemas(schema, (inner) => {
    found.push(...keyTables(inner));
    return inner;
  });
  return found;
}

function below(schema: JsonObject, key: string): JsonObject {
  const tables = keyTables(schema);
  const texts = unique(tables.flatMap((table) => JSON.stringify(lookup(table, key)) ?? []));
  const [first, ...others] = texts.map((text) => objectOf(JSON.parse(text)));
  if (first) return others.length > 0 ? { anyOf: [first, ...others] } : first;
  const hint = suggest(key, unique(tables.flatMap((table) => Object.keys(table))));
  throw new UsageError(`there is no key ${quoted(key)} there; ${hint ?? 'that value has no fixed keys'}`);
}

/** Down to `depth` levels of keys. The last level keeps its descriptions, and the words that tell alternatives apart. */
function pruned(schema: JsonObject, depth: number): JsonObject {
  return mapSubschemas(schema, (inner, keyword) => {
    if (keyword !== 'properties') return pruned(inner, depth);
    return depth > 1
      ? pruned(inner, depth - 1)
      : { description: inner.description, const: inner.const, enum: inner.enum };
  });
}

/** @param path keys joined by dots, without the user's own names */
export function schemaAt(path: string | undefined): object {
  const { definitions, ...root } = specSchema();
  const resolved = (schema: JsonObject): JsonObject =>
    typeof schema.$ref === 'string'
      ? objectOf(objectOf(definitions)[schema.$ref.replace('#/definitions/', '')])
      : mapSubschemas(schema, resolved);
  const found = (path?.split('.') ?? []).reduce((outer, key) => below(resolved(outer), key), root);
  const whole = JSON.stringify(found).includes('"$ref"') ? { ...found, definitions } : found;
  if (fits({ schema: whole })) return { schema: whole };
  const note = `Deeper keys have only their description. For one, call again with key "${path ? `${path}.` : ''}<key>".`;
  const outline = (depth: number): object => ({ cut: { note }, schema: pruned(whole, depth) });
  return (path === undefined ? undefined : [4, 3, 2].map(outline).find(fits)) ?? outline(1);
}
