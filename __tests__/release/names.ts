/** Names, grouped by what they belong to: the flags of each command, or the keys of each object. */
export type Names = Record<string, string[]>;

export function grouped(pairs: Iterable<readonly [owner: string, name: string]>): Names {
  const groups = new Map<string, Set<string>>();
  for (const [owner, name] of pairs) groups.set(owner, (groups.get(owner) ?? new Set<string>()).add(name));
  return Object.fromEntries([...groups.keys()].sort().map((owner) => [owner, [...groups.get(owner)].sort()]));
}

/** Each name of `released` that `today` lacks. */
export function missing(released: Names, today: Names) {
  return Object.entries(released).flatMap(([owner, names]) =>
    names.filter((name) => !today[owner]?.includes(name)).map((name) => `${owner}: ${name}`),
  );
}

const typeOf = (value: unknown) => (Array.isArray(value) ? 'list' : value === null ? 'null' : typeof value);

/** Each field of a JSON value as `name=type`, by the path of the object that has it. */
export function* fieldsOf(value: unknown, path: string): Generator<[string, string]> {
  if (Array.isArray(value)) for (const item of value) yield* fieldsOf(item, `${path}[]`);
  else if (typeOf(value) === 'object') {
    for (const [key, child] of Object.entries(value)) {
      yield [path, `${key}=${typeOf(child)}`];
      yield* fieldsOf(child, `${path}.${key}`);
    }
  }
}

/**
 * Each key that a JSON Schema allows, and each choice as `=value`, by its path. `*` is a name that the user chooses. A
 * list has the path of its items, and a part that contains itself is followed once.
 */
export function* keysOf(schema, path: string, root = schema, refs: string[] = []): Generator<[string, string]> {
  if (typeOf(schema) !== 'object' || refs.includes(schema.$ref)) return;
  if (schema.$ref) {
    const [, ...steps] = schema.$ref.split('/');
    const target = steps.reduce((node, step) => node[step], root);
    yield* keysOf(target, path, root, [...refs, schema.$ref]);
  }
  for (const choice of schema.enum ?? []) yield [path, `=${choice}`];
  for (const [key, child] of Object.entries(schema.properties ?? {})) {
    yield [path, key];
    yield* keysOf(child, `${path}.${key}`, root, refs);
  }
  yield* keysOf(schema.additionalProperties, `${path}.*`, root, refs);
  for (const part of [schema.items, schema.anyOf, schema.oneOf, schema.allOf].flat()) {
    yield* keysOf(part, path, root, refs);
  }
}
