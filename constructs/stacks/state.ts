import { PHASES } from '../../model/addresses';
import { getPath, type Json, type JsonObject, objectOf, textOf } from '../../model/common/json';
import { groupBy, isRecord, listed, lookup, unique } from '../../model/common/text';
import { UsageError } from '../../model/problems';
import { digestOf } from '../../workspace/runner/wanted';
import { WANTED } from '../phases/phases';
import { STATE_FORMAT } from '../phases/record';
import { splitAddress } from '../terraform/blocks';
import { Escaper } from '../terraform/escape';
import { outputName } from './backend';
import { SPLIT, SPLIT_VALUE, STACKS } from './split-guard';

/** Terraform's state, taken apart into instances and put together for other stacks. */

interface Instance {
  index_key?: string | number;
  deposed?: string;
  status?: string;
  attributes?: JsonObject;
}

interface Resource {
  module?: string;
  mode: 'managed' | 'data';
  type: string;
  name: string;
  provider: string;
  instances: Instance[];
}

export interface State {
  version: number;
  terraform_version: string;
  serial: number;
  lineage: string;
  outputs: Record<string, Json>;
  resources: Resource[];
}

/** One instance of a resource, which is the unit that moves between states. */
export interface Item {
  /** The address of its resource. */
  address: string;
  /** The address with the instance's key, which no other item of the state has. */
  id: string;
  resource: Resource;
  instance: Instance;
}

/** Each stack has its own of these. They stand for nothing in the workspace, so they are written anew. */
const TASKS: string[] = Object.values(PHASES);
const FRAME = [SPLIT, STACKS, STATE_FORMAT, ...TASKS];
const BUILT_IN = 'provider["terraform.io/builtin/terraform"]';
/** The split of a state that is being moved. It stops every plan. */
export const MOVING = 'restack is not finished';

/** Data sources are left out: the next plan reads them again. */
function allItems(state: State | undefined): Item[] {
  return (state?.resources ?? [])
    .filter(({ mode }) => mode === 'managed')
    .flatMap((resource) => {
      const address = [resource.module ?? [], resource.type, resource.name].flat().join('.');
      return resource.instances.map((instance) => {
        const key = instance.index_key === undefined ? '' : `[${JSON.stringify(instance.index_key)}]`;
        return { address, id: address + key + (instance.deposed ?? ''), resource, instance };
      });
    });
}

export function itemsOf(state: State | undefined): Item[] {
  return allItems(state).filter(({ address }) => !FRAME.includes(address));
}

/** The further stacks that an environment's first stack knows of. */
export function recordedStacks(state: State | undefined): string[] {
  return allItems(state).flatMap(({ address, instance }) => (address === STACKS ? String(instance.index_key) : []));
}

function blockOf(config: JsonObject, address: string): JsonObject {
  const [type, name] = splitAddress(address);
  return objectOf(lookup(objectOf(lookup(objectOf(config.resource), type)), name));
}

export function splitOf(config: JsonObject): Json | undefined {
  return blockOf(config, SPLIT).input;
}

/** The value of a block's `for_each`, which may stand in a local. */
function forEachOf({ for_each: given }: JsonObject, config: JsonObject): Json | undefined {
  const local = /^\$\{local\.(\w+)\}$/.exec(textOf(given) ?? '')?.[1];
  return local === undefined ? given : objectOf(config.locals)[local];
}

/**
 * Makes a function that finds the stack whose `cdk.tf.json` declares an item. Some `for_each` resources, such as those of
 * protection, are in every stack. Their instances are found by key.
 */
function homeFinder(configs: ReadonlyMap<string, JsonObject>): (item: Item) => string | undefined {
  const homes = new Map<string, string>();
  for (const [stack, config] of configs) {
    for (const name of Object.keys(objectOf(config.module))) homes.set(`module.${name}`, stack);
    for (const [type, named] of Object.entries(objectOf(config.resource))) {
      for (const [name, block] of Object.entries(objectOf(named))) {
        const keys = forEachOf(objectOf(block), config);
        const ids = isRecord(keys) ? Object.keys(keys).map((key) => ` ${key}`) : [''];
        for (const id of ids) homes.set(`${type}.${name}${id}`, stack);
      }
    }
  }
  const escape = new Escaper();
  return ({ address, instance }) =>
    homes.get(/^module\.[\w-]+/.exec(address)?.[0] ?? address) ??
    homes.get(`${address} ${escape.key(String(instance.index_key))}`);
}

/** Gives each stack the instances that belong to it. Refuses to leave any behind. */
export function distribute(items: readonly Item[], configs: ReadonlyMap<string, JsonObject>): Map<string, Item[]> {
  const distinct = [...groupBy(items, ({ id }) => id)].map(([id, copies]) => {
    // A run that was cut off leaves copies that are the same.
    if (new Set(copies.map(({ instance }) => JSON.stringify(instance.attributes))).size === 1) return copies[0] as Item;
    throw new UsageError(`nothing was moved: two stacks each hold their own ${id}. Remove one with terraform state rm`);
  });
  const byHome = groupBy(distinct, homeFinder(configs));
  const lost = byHome.get(undefined)?.map(({ id }) => id);
  if (!lost) return byHome as Map<string, Item[]>;
  throw new UsageError(
    `nothing was moved: the state holds ${listed(lost, 'and', 5)}, which no stack has any more. ` +
      'Apply that change with the earlier split first. If main.ts adds resources, synthesize with cdktf synth',
  );
}

/** As Terraform stores a value of no fixed type. */
function typed(value: Json | undefined): Json {
  if (value === undefined) return null;
  if (!isRecord(value)) return { value, type: 'string' };
  return { value, type: ['object', Object.fromEntries(Object.keys(value).map((key) => [key, 'string']))] };
}

/**
 * The warehouse that the runner's phases last ran with, if they have finished all that these files ask. The new stacks'
 * tasks then count as run. Otherwise they are left out of the state, and the next apply runs them.
 */
export function finishedWith(states: readonly (State | undefined)[], files: readonly string[]): string | undefined {
  const byState = states.map(allItems).filter((items) => items.some(({ address }) => address === STATE_FORMAT));
  const lastTasks = byState.map((items) => items.find(({ address }) => address === PHASES.open)?.instance);
  if (lastTasks.some((task) => !task || task.status === 'tainted')) return undefined;
  const applied = byState.flat().filter(({ address }) => address === WANTED);
  const texts = unique(
    applied.map(({ instance }) => textOf(getPath(instance.attributes, 'triggers_replace.value')) ?? ''),
  );
  const isSame = digestOf(texts) === digestOf(files.map((text) => text.normalize()));
  return isSame ? textOf(getPath(lastTasks[0]?.attributes, 'triggers_replace.value.warehouse')) : undefined;
}

function frameItems(config: JsonObject, warehouse: string | undefined, moving: readonly string[] | undefined): Item[] {
  return FRAME.flatMap((address) => {
    const [type, name] = splitAddress(address);
    const block = blockOf(config, address);
    const isTask = TASKS.includes(address);
    if (isTask ? !block.provisioner || warehouse === undefined : address === STATE_FORMAT && !block.input) return [];
    const input = isTask ? null : typed(address === SPLIT && moving ? MOVING : block.input);
    const triggers = { specs: objectOf(config.locals).wanted_digest, to_put_right: '', warehouse };
    const resource: Resource = { mode: 'managed', type, name, provider: BUILT_IN, instances: [] };
    const attributes = { id: name, input, output: input, triggers_replace: isTask ? typed(triggers) : null };
    const keys = address === STACKS ? (moving ?? Object.keys(objectOf(block.for_each))) : [undefined];
    return keys.map((index_key) => ({ address, id: address, resource, instance: { index_key, attributes } }));
  });
}

/**
 * The outputs of a stack. Those that other stacks read are worked out from the items, so that the plans of those stacks
 * are right before any apply. The user's own outputs keep their earlier values.
 */
function outputsOf(config: JsonObject, items: readonly Item[], earlier: State['outputs']): State['outputs'] {
  const byAddress = new Map(items.map((item) => [item.address, item.instance.attributes]));
  const outputs = Object.entries(objectOf(config.output)).map(([name, block]) => {
    const [, address = '', attribute = ''] = /^\$\{(.+)\.(\w+)\}$/.exec(textOf(objectOf(block).value) ?? '') ?? [];
    if (name !== outputName(`${address}.${attribute}`)) return [name, earlier[name]];
    const value = getPath(byAddress.get(address), attribute);
    const stored = typeof value === 'string' ? typed(value) : value;
    return [name, stored && { ...objectOf(stored), sensitive: objectOf(block).sensitive }];
  });
  return Object.fromEntries(outputs.filter(([, value]) => value)) as State['outputs'];
}

/**
 * The next version of a stack's state, holding these items.
 *
 * @param config undefined for a stack that the new split does not have
 * @param warehouse see `finishedWith`
 * @param moving set for the first stack while the move is under way: every other stack that may hold something
 */
export function stateOf(
  earlier: State,
  items: readonly Item[],
  config: JsonObject | undefined,
  warehouse: string | undefined,
  moving?: readonly string[],
): State {
  const all = [...items, ...(config ? frameItems(config, warehouse, moving) : [])];
  const resources = [...groupBy(all, ({ address }) => address).values()].map((same) => ({
    ...(same[0] as Item).resource,
    instances: same.map(({ instance }) => instance),
  }));
  const outputs = outputsOf(config ?? {}, all, earlier.outputs);
  if (moving) outputs[outputName(SPLIT_VALUE)] = typed(MOVING);
  const { version, terraform_version, serial, lineage } = earlier;
  return { version, terraform_version, serial: serial + 1, lineage, outputs, resources };
}
