import type { Json } from '../../model/common/json';
import { closest, quoted } from '../../model/common/text';
import type { Node } from '../../model/source/nodes';
import { Origin } from '../../model/source/origin';
import type { Context } from '../resolve/context';
import type { Entry } from '../resolve/entry';
import { keysOf } from '../schema/builders';
import { parse } from '../schema/parse';
import { readDocument } from '../source/json-document';
import { type Path, valueOf } from '../source/values';
import { type Definition, definitionKeys, fileSchema, type MetricSpec } from './spec';

/** A metric view as it was written, in a spec or in a file of its own. */
export interface Written extends Entry<Definition> {
  /** Keys of a file that are not known here. The format grows, so they are passed on. */
  extras: { path: Path; value: Json }[];
}

export function readDefinition(entry: Entry<MetricSpec>, context: Context): Written | undefined {
  const { spec, at } = entry;
  const keys = keysOf(definitionKeys);
  if (spec.file === undefined) {
    // The entry also holds the keys of its kind, which are no part of the document.
    return { ...entry, spec: Object.fromEntries(keys.map((key) => [key, spec[key]])), extras: [] };
  }
  context.forbid(spec, at, keys, 'beside file, which holds the definition');
  const root = readDocument(spec.file, at.get('file'), context)?.root;
  const whole = root?.at.node;
  if (!root || !whole) return undefined;
  const { file, variables } = root.at;
  const read = (node: Node, typed: boolean): Json => valueOf(node, variables, context.budget, typed).value;
  const extras = newKeys(read(whole, false)).flatMap((path) => {
    const place = root.at.get(...path);
    if (!place.node) return [];
    const message = `key ${quoted(String(path.at(-1)))} is not known, and is passed on unchecked`;
    context.problems.add('unknown-key', place.key, message, 'check its spelling', { severity: 'warning' });
    return [{ path, value: read(place.node, true) }];
  });
  const known = extras.reduce((node, { path }) => without(node, path), whole);
  const parsed = parse(fileSchema, Origin.of(file, known, variables), context.budget, context.problems);
  return parsed && { ...entry, ...parsed, at: root.at, extras };
}

/** The unknown keys that are no slip for a known one. */
function newKeys(value: Json): Path[] {
  return (fileSchema.safeParse(value).error?.issues ?? []).flatMap((issue) =>
    issue.code === 'unrecognized_keys'
      ? issue.keys
          .filter((key) => !key.startsWith('x-') && !closest(key, issue.message.split(' ')))
          .map((key) => [...(issue.path as Path), key])
      : [],
  );
}

function without(node: Node, [step, ...rest]: Path): Node {
  if (node.kind === 'scalar') return node;
  if (node.kind === 'list') {
    return { ...node, items: node.items.map((item, index) => (index === step ? without(item, rest) : item)) };
  }
  const pairs = node.pairs.flatMap((pair) => {
    if (pair.key.text !== step) return [pair];
    return rest.length > 0 ? [{ ...pair, value: without(pair.value, rest) }] : [];
  });
  return { ...node, pairs };
}
