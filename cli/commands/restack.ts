import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { planStacks } from '../../constructs/stacks/split';
import {
  distribute,
  finishedWith,
  type Item,
  itemsOf,
  recordedStacks,
  splitOf,
  type State,
  stateOf,
} from '../../constructs/stacks/state';
import { type JsonObject, objectOf } from '../../model/common/json';
import { plural, unique } from '../../model/common/text';
import type { Estate } from '../../model/estate';
import { UsageError } from '../../model/problems';
import { wantedIn } from '../../workspace/runner/wanted-files';
import { command, type CommonOptions, compiled } from '../shared/command';
import { StateStore } from '../shared/state-store';

interface Options extends CommonOptions {
  out: string;
  dryRun?: boolean;
}

/** From the output and not from the specs, since `main.ts` may add resources. */
function readConfigs(estate: Estate, out: string): Map<string, JsonObject> {
  const configs = planStacks(estate).stacks.map(({ name }) => {
    const file = path.join(out, 'stacks', name, 'cdk.tf.json');
    const config = fs.existsSync(file) ? (JSON.parse(fs.readFileSync(file, 'utf8')) as JsonObject) : {};
    if (splitOf(config) === (estate.split ?? 'none')) return [name, config] as const;
    throw new UsageError(`${file} is missing or has another split; run synth first`);
  });
  return new Map(configs);
}

function backUp(states: ReadonlyMap<string, State | undefined>, parent: string): void {
  const folder = fs.mkdtempSync(path.join(parent, 'backup-'));
  for (const [stack, state] of states) {
    if (state) fs.writeFileSync(path.join(folder, `${stack}.tfstate`), JSON.stringify(state), { mode: 0o600 });
  }
  console.error(`saved the present states in ${folder}`);
}

function restackEnvironment(estate: Estate, { out, dryRun }: Options): void {
  const first = estate.environment;
  const configs = readConfigs(estate, out);
  const folder = path.join(out, 'restack');
  const store = new StateStore(estate, path.join(folder, first), objectOf(configs.get(first)?.terraform));
  const origin = store.pull(first);
  if (!origin) return console.log(`${first} has never been applied, so there is nothing to move`);
  const others = unique([...recordedStacks(origin), ...configs.keys()]).filter((stack) => stack !== first);
  const states = new Map([[first, origin], ...others.map((stack) => [stack, store.pull(stack)] as const)]);
  const homes = distribute([...states.values()].flatMap(itemsOf), configs);
  const files = [...configs.keys()].flatMap((name) => [...wantedIn(path.join(out, 'stacks', name)).values()]);
  const warehouse = finishedWith([...states.values()], files);

  const stacks = [...states].map(([name, state]) => {
    const [had, gets] = [itemsOf(state), homes.get(name) ?? []];
    const ids = new Set(gets.map(({ id }) => id));
    const loses = had.filter(({ id }) => !ids.has(id));
    const gains = gets.length - (had.length - loses.length);
    if (gains + loses.length > 0) console.log(`${name}: ${plural(gains, 'resource')} in, ${loses.length} out`);
    return { name, gets, loses };
  });
  if (dryRun) return console.log('nothing was moved, as asked');

  backUp(states, folder);
  const write = (name: string, items: Item[], moving?: string[]): void => {
    const earlier = states.get(name) ?? { ...origin, serial: 0, lineage: randomUUID(), outputs: {} };
    const state = stateOf(earlier, items, configs.get(name), warehouse, moving);
    store.push(name, state);
    // Terraform may raise the serial again.
    states.set(name, store.pull(name));
  };
  // Two passes, so that a run that is cut off loses nothing. The first adds to each state what it gets, and marks the
  // first stack as moving, which stops every plan. The second takes out what each loses, and lifts the mark last.
  for (const { name, gets, loses } of stacks) write(name, [...gets, ...loses], name === first ? others : undefined);
  for (const { name, gets, loses } of stacks.reverse()) if (loses.length > 0 || name === first) write(name, gets);
  console.log(`the state of ${first} is now in ${plural(configs.size, 'stack')}`);
}

export const restack = command('restack', 'move the Terraform state of an environment to the stacks of its split')
  .option('--out <dir>', 'where the stacks are', 'cdktf.out')
  .option('--dry-run', 'only say what would move')
  .action((options: Options) => {
    const [estate, ...more] = compiled(options).estates;
    if (!estate || more.length > 0) throw new UsageError('name one environment with --env');
    restackEnvironment(estate, options);
  });
