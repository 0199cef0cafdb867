import { z } from 'zod';
import { KINDS, list, mapOf, optional, projectKeys, struct, text } from '../../compiler';
import { type JsonObject, objectOf, objectsOf } from '../../model/common/json';
import { isRecord } from '../../model/common/text';

/** JSON Schema's patterns take no flags, so ignoring case is spelled out. Not every editor reads them as Unicode. */
export function portablePattern({ source, ignoreCase }: RegExp): string {
  const plain = source.replaceAll('\\p{Cc}', String.raw`\x00-\x1f\x7f-\x9f`);
  if (!ignoreCase) return plain;
  const both = (letters: string): string =>
    letters.startsWith('\\') ? letters : letters.toLowerCase() + letters.toUpperCase();
  return plain.replace(/\\.|\[(?:\\.|[^\]])*\]|[a-z]/gi, (piece) => {
    if (piece.startsWith('[')) return piece.replace(/\\x..|\\.|[a-z](-[a-z])?/gi, both);
    return piece.startsWith('\\') ? piece : `[${both(piece)}]`;
  });
}

/** What may be written for a zod schema. */
export function jsonSchemaOf(schema: z.ZodType): JsonObject {
  return objectOf(
    z.toJSONSchema(schema, {
      io: 'input',
      target: 'draft-7',
      unrepresentable: 'any',
      override: ({ zodSchema, jsonSchema }) => {
        for (const { _zod: check } of zodSchema._zod.def.checks ?? []) {
          const { pattern } = check.def as { pattern?: RegExp };
          if (pattern && pattern.source === jsonSchema.pattern) jsonSchema.pattern = portablePattern(pattern);
        }
      },
    }),
  );
}

/** A copy of a schema, with `change` made to each schema directly inside it. */
export function mapSubschemas(
  schema: JsonObject,
  change: (inner: JsonObject, keyword: string) => JsonObject,
): JsonObject {
  const result = { ...schema };
  for (const keyword of ['items', 'additionalProperties']) {
    if (isRecord(schema[keyword])) result[keyword] = change(objectOf(schema[keyword]), keyword);
  }
  for (const keyword of ['anyOf', 'oneOf', 'allOf']) {
    if (schema[keyword]) result[keyword] = objectsOf(schema[keyword]).map((inner) => change(inner, keyword));
  }
  for (const keyword of ['properties', 'definitions'].filter((name) => schema[name])) {
    const entries = Object.entries(objectOf(schema[keyword]));
    result[keyword] = Object.fromEntries(entries.map(([key, inner]) => [key, change(objectOf(inner), keyword)]));
  }
  return result;
}

/** One schema for every spec file, `lakeform.yaml` included, as the types of its values have it. */
export function specSchema(): JsonObject {
  const kinds = KINDS.map(
    ({ key, namespace, schema, description }) =>
      [key, optional(namespace ? mapOf(schema) : list(schema), description)] as const,
  );
  const spec = struct({
    ...struct(projectKeys).partial().shape,
    scope: optional(text, 'A catalog, or catalog.schema, that completes the short names in this document.'),
    ...Object.fromEntries(kinds),
  });
  const schema = jsonSchemaOf(spec);
  const properties = objectOf(schema.properties);
  for (const [key, { description }] of Object.entries(projectKeys)) {
    properties[key] = { ...objectOf(properties[key]), description };
  }
  return schema;
}
