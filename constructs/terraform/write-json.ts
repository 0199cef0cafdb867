import { isRecord } from '../../model/common/text';
import { type Blocks, type ResourceBlock, splitAddress } from './blocks';

/**
 * Writes blocks as cdktf would, in one pass. cdktf searches every value for tokens several times over, and specs hold
 * none. Each synth in the tests is compared with cdktf's own.
 */

type Tree = Record<string, unknown>;

/** Arguments whose keys are the user's. */
const MAPS = new Set(['properties', 'options', 'configuration', 'parameters', 'baseParameters']);

const snakeNames = new Map<string, string>();

function snake(name: string): string {
  let known = snakeNames.get(name);
  if (known === undefined) snakeNames.set(name, (known = name.replace(/[A-Z]/g, '_$&').toLowerCase()));
  return known;
}

/** A copy with its keys in order and nothing undefined. The keys of a binding's config are respelled. */
function copy(value: unknown, isConfig = false): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) {
    const items: unknown[] = [];
    // Nothing is merged into the item of a list, so it can be shared.
    for (const item of value) if (item !== undefined) items.push(isFinished(item) ? item : copy(item, isConfig));
    return items;
  }
  const result: Tree = {};
  for (const key of definedKeys(value as Tree)) {
    result[isConfig ? snake(key) : key] = copy((value as Tree)[key], isConfig && !MAPS.has(key));
  }
  return result;
}

/** Whether a copy would be written just as it is. That holds for a table's columns, which are most of a large estate. */
function isFinished(item: unknown): boolean {
  if (typeof item !== 'object') return true;
  let last = '';
  for (const key in item) {
    if (key <= last || typeof (item as Tree)[key] === 'object' || snake(key) !== key) return false;
    last = key;
  }
  return true;
}

/** In order. They mostly come so, and `sort` is slow to set up for a list of two. */
function definedKeys(tree: Tree): string[] {
  const keys: string[] = [];
  let isSorted = true;
  for (const key in tree) {
    if (tree[key] === undefined) continue;
    isSorted &&= (keys.at(-1) ?? '') < key;
    keys.push(key);
  }
  return isSorted ? keys : keys.sort();
}

/** Lists are joined, as cdktf joins them. */
function merge(target: Tree, source: Tree): void {
  for (const [key, value] of Object.entries(source)) {
    const earlier = Object.hasOwn(target, key) ? target[key] : undefined;
    if (isRecord(earlier) && isRecord(value)) merge(earlier, value);
    else if (Array.isArray(earlier) && Array.isArray(value)) for (const item of value) earlier.push(item);
    else target[key] = value;
  }
}

function sorted(tree: Tree, depth: number): Tree {
  const result: Tree = {};
  for (const key of Object.keys(tree).sort()) {
    const value = tree[key];
    result[key] = depth > 1 && isRecord(value) ? sorted(value, depth - 1) : value;
  }
  return result;
}

function bodyOf({ address, binding, config, overrides, dependsOn, lifecycle }: ResourceBlock, scope: string): Tree {
  const body = copy(config, binding !== undefined) as Tree;
  body['//'] = { metadata: { path: `${scope}/${address}`, uniqueId: splitAddress(address)[1] } };
  if (dependsOn.length > 0) body.depends_on = dependsOn;
  if (lifecycle) body.lifecycle = copy(lifecycle);
  return overrides ? Object.assign(body, copy(overrides)) : body;
}

/**
 * @param scope the construct path that the resources would have
 * @param rest what cdktf wrote for the rest of the stack
 */
export function terraformJson({ resources, fragments }: Blocks, scope: string, rest: Tree): string {
  const byType: Record<string, Tree> = {};
  const tree: Tree = { resource: byType };
  for (const block of resources.values()) {
    const [type, name] = splitAddress(block.address);
    (byType[type] ??= {})[name] = bodyOf(block, scope);
    if (block.overrides) merge(tree, { '//': { metadata: { overrides: { [type]: Object.keys(block.overrides) } } } });
  }
  for (const { content } of fragments.values()) merge(tree, copy(content) as Tree);
  merge(tree, copy(rest) as Tree);
  return JSON.stringify(sorted(tree, 4), undefined, 2);
}
