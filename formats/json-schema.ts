import { z } from 'zod';
import { KINDS } from '../compiler/kinds';
import { projectKeys } from '../compiler/project';
import { list, mapOf, optional, struct, text } from '../compiler/schema';
import type { JsonObject } from '../compiler/source/values';
import { objectOf } from './json';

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
  const schema = objectOf(z.toJSONSchema(spec, { io: 'input', target: 'draft-7', unrepresentable: 'any' }));
  const properties = objectOf(schema.properties);
  for (const [key, { description }] of Object.entries(projectKeys)) {
    properties[key] = { ...objectOf(properties[key]), description };
  }
  return schema;
}
