import { z } from 'zod';
import { ANY_CASE, choice, FORMAT_VERSION, KINDS, optional, projectKeys, struct } from '../../compiler';
import type { Rule } from '../../governance/rules/rule';
import { type Json, type JsonObject, listOf, objectOf, textOf } from '../../model/common/json';
import { unique } from '../../model/common/text';
import { jsonSchemaOf, mapSubschemas, portablePattern, specSchema } from './json-schema';

/**
 * The schema for editors. The compiler meets a value as text with its variables filled in. An editor meets it with
 * YAML's implicit types and `${name}` still in it, so each type is widened to what the compiler would take.
 */

const VARIABLE = String.raw`\$\{[A-Za-z_]\w*\}`;
const WHOLE_VARIABLE = `^${VARIABLE}$`;
const NUMBER = String.raw`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`;

function inAnyCase(words: readonly string[]): string {
  const escaped = words.map((word) => word.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'));
  return portablePattern(new RegExp(`^(${escaped.join('|')})$`, 'i'));
}

/** The text that may stand for a value of another type. */
const AS_TEXT: Record<string, string> = {
  object: WHOLE_VARIABLE,
  array: WHOLE_VARIABLE,
  number: `${VARIABLE}|${NUMBER}`,
  integer: String.raw`${VARIABLE}|^[-+]?\d+$`,
  boolean: `${VARIABLE}|${inAnyCase(['true', 'false'])}`,
};

function typesOf({ type }: JsonObject): string[] {
  return [type].flat().flatMap((name) => textOf(name) ?? []);
}

function orEmpty(schema: JsonObject): JsonObject {
  return { ...schema, type: unique([...typesOf(schema), 'null']) };
}

function isCollection(schema: JsonObject): boolean {
  return schema.type === 'array' || (schema.type === 'object' && !schema.properties);
}

/** The words stay an `enum`, which is what editors complete from. */
function widenedWords({ description, $comment }: JsonObject, words: Json[]): JsonObject {
  const texts = words.map((word) => textOf(word) ?? JSON.stringify(word));
  const typed = texts.filter((text) => /^(\d+|true|false)$/.test(text)).map((text) => JSON.parse(text) as Json);
  const pattern = $comment === ANY_CASE ? `${VARIABLE}|${inAnyCase(texts)}` : VARIABLE;
  return { description, anyOf: [{ enum: unique([...typed, ...texts]) }, { type: 'string', pattern }] };
}

function widenedText(schema: JsonObject): JsonObject {
  const own = textOf(schema.pattern);
  const fits = (sample: string): boolean => own === undefined || new RegExp(own).test(sample);
  const implicit = [
    ...(['1', '1.1', '1'.repeat(32)].some(fits) ? ['number'] : []),
    ...(fits('true') ? ['boolean'] : []),
  ];
  return { ...schema, type: unique([...typesOf(schema), ...implicit]), pattern: own && `${VARIABLE}|${own}` };
}

function widened(strict: JsonObject): JsonObject {
  const words = listOf(strict.enum ?? (strict.const === undefined ? [] : [strict.const]));
  if (words.length > 0) return widenedWords(strict, words);
  const { oneOf, ...schema } = mapSubschemas(strict, (inner, keyword) => {
    // A key whose list or map is empty counts as left out.
    const isNeeded = listOf(strict.required).some((key) => objectOf(strict.properties)[textOf(key) ?? ''] === inner);
    const mayBeEmpty = /^(additionalP|p)roperties$/.test(keyword) && isCollection(inner) && !isNeeded;
    return mayBeEmpty ? orEmpty(widened(inner)) : widened(inner);
  });
  // With a variable for its type, a value fits more than one branch.
  if (oneOf) schema.anyOf = oneOf;
  if (schema.properties) schema.patternProperties = { '^x-': {}, [VARIABLE]: {} };
  // Keys are always text to the compiler.
  delete schema.propertyNames;
  const types = typesOf(schema);
  if (types.includes('string')) return widenedText(schema);
  const patterns = types.flatMap((type) => AS_TEXT[type] ?? []);
  return patterns.length > 0 ? { ...schema, type: [...types, 'string'], pattern: patterns.join('|') } : schema;
}

/** `rules` in `lakeform.yaml`, whose values the compiler leaves to each rule. Other ids may be a team's own rules. */
function rulesSchema(rules: readonly Rule[]): JsonObject {
  const level = choice('error', 'warning', 'info', 'off');
  const levelKey = { level: optional(level, 'How a finding of this rule is reported.') };
  const known = rules.map(
    ({ id, why, options }) => [id, optional(z.union([level, struct({ ...options, ...levelKey })]), why)] as const,
  );
  const schema = z.object(Object.fromEntries(known)).catchall(z.union([level, z.looseObject(levelKey)]));
  return { ...jsonSchemaOf(schema), $schema: undefined };
}

/** Puts each large part that stands more than once under `definitions`, which makes the file many times smaller. */
function withSharedParts(root: JsonObject): JsonObject {
  const keyOf = (schema: JsonObject): string => JSON.stringify({ ...schema, description: undefined });
  const uses = new Map<string, number>();
  const count = (schema: JsonObject): JsonObject => {
    const key = keyOf(schema);
    uses.set(key, (uses.get(key) ?? 0) + 1);
    return uses.get(key) === 1 ? mapSubschemas(schema, count) : schema;
  };
  count(root);
  const names = new Map<string, string>();
  const parts: JsonObject = {};
  const share = (schema: JsonObject): JsonObject => {
    const key = keyOf(schema);
    if (key.length < 200 || uses.get(key) === 1) return mapSubschemas(schema, share);
    const name = names.get(key) ?? `part${names.size + 1}`;
    if (!names.has(key)) {
      names.set(key, name);
      parts[name] = mapSubschemas({ ...schema, description: undefined }, share);
    }
    // Draft 7 ignores what stands beside a `$ref`.
    const reference = { $ref: `#/definitions/${name}` };
    return schema.description ? { description: schema.description, allOf: [reference] } : reference;
  };
  const shared = share(root);
  return { ...shared, definitions: { ...objectOf(shared.definitions), ...parts } };
}

export function editorSchema(rules: readonly Rule[]): JsonObject {
  const strict = specSchema();
  const keys = objectOf(strict.properties);
  keys.version = { description: projectKeys.version.description, const: FORMAT_VERSION };
  keys.rules = { ...rulesSchema(rules), description: projectKeys.rules.description };
  const schema = widened(strict);
  const properties = objectOf(schema.properties);
  properties.rules = orEmpty(objectOf(properties.rules));
  for (const kind of KINDS.filter(({ namespace }) => namespace)) {
    // An object that needs no key may be its name alone.
    const section = objectOf(properties[kind.key]);
    const entry = objectOf(section.additionalProperties);
    if (entry.properties && kind.schema.safeParse({}).success) section.additionalProperties = orEmpty(entry);
  }
  const needed = ['version', 'name'];
  return withSharedParts({
    title: 'Lakeform spec',
    description: 'lakeform.yaml, or any spec below its folder.',
    ...schema,
    type: ['object', 'null'],
    pattern: undefined,
    patternProperties: { '^x-': {} },
    // A setting makes the document lakeform.yaml. In any other, it is reported for the lack of these.
    dependencies: Object.fromEntries(
      Object.keys(projectKeys).map((key) => [key, needed.filter((other) => other !== key)]),
    ),
  });
}
