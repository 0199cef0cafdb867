import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { planStacks } from '../../constructs/stacks/split';
import { brief, compileFolder, type Files, writeFiles } from '../support/project';
import {
  type Column,
  dropsMatchedColumn,
  type Estate,
  filesFor,
  GROUPS,
  type Guard,
  isSound,
  keysOf,
  madeByHand,
} from './estate';
import type { Policy, Securable, Table, View } from './estate';

/** Random pairs of specs. A seed always gives the same pair. */

export interface Pair {
  seed: number;
  /** SQL that makes the unmanaged objects, to run before the first apply. */
  byHand: string[];
  before: Files;
  after: Files;
  /** `before`, with `drop` and `renamed_from` for whatever `after` may have added or renamed. */
  revert: Files;
  edits: string[];
  /** One edit that order alone keeps safe, so no reader may be blocked. */
  plain: boolean;
  /** The errors of the pairs that this seed gave first, and that did not validate. */
  discarded: string[];
}

class Dice {
  private names = 0;

  constructor(private state: number) {}

  /** From 0 up to, and without, `limit`. */
  below(limit: number) {
    this.state = (this.state + 0x9e3779b9) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((mixed ^ (mixed >>> 16)) >>> 0) % limit;
  }

  chance = (percent: number) => this.below(100) < percent;
  some = <T>(items: T[], percent: number) => items.filter(() => this.chance(percent));
  fresh = (stem: string) => `${stem}${++this.names}`;

  pick<T>(items: T[]): T {
    if (items.length === 0) throw NO_CHOICE;
    return items[this.below(items.length)];
  }
}

const NO_CHOICE = Symbol('the estate has nothing that this edit could change');

const { keys, values } = Object;
const PII = ['email', 'contact'];
const TIERS = ['gold', 'silver'];

const privileges = (dice: Dice, name: string) => {
  const gates = [['USE_CATALOG'], ['USE_CATALOG', 'USE_SCHEMA'], ['USE_SCHEMA']];
  const ofLevel = [gates.slice(0, 2), gates.slice(2), []][name.split('.').length - 1];
  return dice.chance(70) ? ['read'] : dice.pick([['SELECT'], ['ALL_PRIVILEGES'], ...ofLevel]);
};

function securable(dice: Dice, name: string, granted: number): Securable {
  return {
    description: 'One',
    grants: Object.fromEntries(dice.some(GROUPS, granted).map((group) => [group, privileges(dice, name)])),
    grant_mode: dice.chance(25) ? 'additive' : undefined,
    tags: dice.chance(25) ? { tier: dice.pick(TIERS) } : {},
  };
}

const owned = (dice: Dice) => ({ owner: dice.chance(25) ? dice.pick(GROUPS) : undefined });

const body = (dice: Dice) => ({
  exempt: dice.some(GROUPS, 25),
  group: dice.pick(GROUPS),
  region: dice.pick<Guard['region']>(['EU', 'US']),
  method: dice.pick(['redact', 'redact', 'last4', 'hash', 'nullify']),
});

const ownSchemas = ({ schemas }: Estate) => keys(schemas).filter((name) => schemas[name].managed !== false);
const guardsFor = ({ guards }: Estate, role: string) => keys(guards).filter((name) => guards[name].role === role);
const securables = (estate: Estate) => ({ ...estate.catalogs, ...estate.schemas, ...estate.tables, ...estate.views });
const ownTables = ({ tables }: Estate) => values(tables).filter(({ managed }) => managed !== false);
const isPrivate = ({ key }: Column) => key !== 'id' && key !== 'region';
const privateColumns = ({ tables }: Estate) => values(tables).flatMap(({ columns }) => columns.filter(isPrivate));
const column = (key: string, tags = {}): Column => ({ key, name: key, tags });
const pii = (dice: Dice, percent: number) => (dice.chance(percent) ? { pii: dice.pick(PII) } : {});

function newGuard(estate: Estate, dice: Dice, role: Guard['role'], schema = dice.pick(ownSchemas(estate))) {
  const name = `${schema}.${dice.fresh(role[0])}`;
  const form = dice.pick<Guard['form']>(['data', 'data', 'data', 'sql', 'calls', 'other']);
  estate.guards[name] = { role, form, ...body(dice) };
  return name;
}

const guardFor = (estate: Estate, dice: Dice, role: Guard['role']) =>
  dice.chance(20) ? newGuard(estate, dice, role) : dice.pick(guardsFor(estate, role));

function addTable(estate: Estate, dice: Dice, schema = dice.pick(ownSchemas(estate))) {
  const name = `${schema}.${dice.fresh('t')}`;
  const columns = [column('id'), column('region', dice.chance(60) ? { geo: '' } : {}), column('email', pii(dice, 60))];
  if (dice.chance(50)) columns.push(column('ssn', pii(dice, 30)));
  const table: Table = { ...securable(dice, name, 35), columns };
  if (estate.schemas[schema].managed === false) Object.assign(table, { managed: false, description: undefined });
  else if (dice.chance(15)) table.pipeline = `of_${schema.replace('.', '_')}`;
  else Object.assign(table, owned(dice));
  if (dice.chance(45)) table.filter = dice.pick(guardsFor(estate, 'filter'));
  for (const one of dice.some(columns.filter(isPrivate), 35)) one.mask = dice.pick(guardsFor(estate, 'mask'));
  estate.tables[name] = table;
}

const query = (estate: Estate, dice: Dice, from: string): Pick<View, 'from' | 'keys' | 'region'> => ({
  from,
  keys: dice.some(keysOf(estate, from), 70),
  region: dice.chance(35) ? dice.pick(['EU', 'US']) : undefined,
});

function addView(estate: Estate, dice: Dice) {
  const name = `${dice.pick(ownSchemas(estate))}.${dice.fresh('v')}`;
  const from = dice.pick([...keys(estate.tables), ...keys(estate.views), ...keys(estate.views)]);
  estate.views[name] = { ...securable(dice, name, 45), ...query(estate, dice, from) };
}

const policyParts = (estate: Estate, dice: Dice): Omit<Policy, 'use'> => ({
  on: dice.pick(keys(dice.pick([estate.catalogs, estate.schemas, estate.tables]))),
  column: dice.pick(['pii', 'pii=email', 'pii=contact']),
  when: dice.chance(25) ? `tier=${dice.pick(TIERS)}` : undefined,
  to: dice.chance(25) ? [dice.pick(GROUPS.slice(0, 2))] : undefined,
  except: dice.chance(30) ? [GROUPS[2]] : undefined,
});

function addPolicy(estate: Estate, dice: Dice) {
  const use = dice.pick(guardsFor(estate, dice.pick(['filter', 'mask', 'mask'])));
  estate.policies[dice.fresh('p')] = { use, ...policyParts(estate, dice) };
}

const remove = (items: object, dice: Dice) => void delete items[dice.pick(keys(items))];

function toggle(tags: Record<string, string>, key: string, value: string) {
  if (tags[key] === value) delete tags[key];
  else tags[key] = value;
}

type Edit = (estate: Estate, dice: Dice) => unknown;

const grant: Edit = (estate, dice) => {
  const [name, { grants }] = dice.pick(Object.entries(securables(estate)));
  grants[dice.pick(GROUPS.filter((group) => !grants[group]))] = privileges(dice, name);
};

const revoke: Edit = (estate, dice) => remove(dice.pick(values(securables(estate))).grants, dice);

const PLAIN: Record<string, Edit> = {
  grant,
  revoke,
  'set a filter': (estate, dice) => (dice.pick(values(estate.tables)).filter = guardFor(estate, dice, 'filter')),
  'remove a filter': (estate, dice) => delete dice.pick(values(estate.tables)).filter,
  'set a mask': (estate, dice) => (dice.pick(privateColumns(estate)).mask = guardFor(estate, dice, 'mask')),
  'remove a mask': (estate, dice) => delete dice.pick(privateColumns(estate)).mask,
  'edit a body': (estate, dice) => Object.assign(dice.pick(values(estate.guards)), body(dice)),
  'edit the helper': (estate, dice) => (estate.helper = dice.pick(GROUPS)),
  'add a column': (estate, dice) => {
    const mask = dice.chance(50) ? dice.pick(guardsFor(estate, 'mask')) : undefined;
    dice.pick(ownTables(estate)).columns.push({ ...column(dice.fresh('extra')), mask });
  },
  'drop a column': (estate, dice) => {
    const { columns } = dice.pick(ownTables(estate));
    columns.splice(columns.indexOf(dice.pick(columns.slice(1))), 1);
  },
  'edit a view': (estate, dice) => {
    const view = dice.pick(values(estate.views));
    Object.assign(view, query(estate, dice, view.from));
  },
  'edit a description': (estate, dice) =>
    (dice.pick(values(securables(estate)).filter(({ description }) => description)).description = 'Two'),
};

const OTHERS: Record<string, Edit> = {
  'move a grant': (estate, dice) => [revoke(estate, dice), grant(estate, dice)],
  'change a grant mode': (estate, dice) =>
    (dice.pick(values(securables(estate))).grant_mode = dice.pick(['exclusive', 'additive'] as const)),
  // Specs that name no owner leave the owner alone, so one is never added or taken out.
  'change an owner': (estate, dice) =>
    (dice.pick(values(securables(estate)).filter(({ owner }) => owner)).owner = dice.pick(GROUPS)),
  'rename a column': (estate, dice) => {
    const renamed = dice.pick(dice.pick(ownTables(estate).filter(({ pipeline }) => !pipeline)).columns);
    renamed.name = dice.fresh(renamed.key);
  },
  'add a tagged column': (estate, dice) =>
    dice.pick(ownTables(estate)).columns.push(column(dice.fresh('extra'), pii(dice, 100))),
  'drop a column and its uses': (estate, dice) => {
    const table = dice.pick(ownTables(estate));
    const { key } = dice.pick(table.columns.slice(1));
    table.columns = table.columns.filter((one) => one.key !== key);
    if (key === 'region') delete table.filter;
    for (const view of values(estate.views)) {
      view.keys = view.keys.filter((one) => keysOf(estate, view.from).includes(one));
      if (!keysOf(estate, view.from).includes('region')) delete view.region;
    }
  },
  'tag a column': (estate, dice) => {
    const tagged = dice.pick(dice.pick(values(estate.tables)).columns.slice(1));
    if (isPrivate(tagged)) toggle(tagged.tags, 'pii', dice.pick(PII));
    else toggle(tagged.tags, 'geo', '');
  },
  'tag an object': (estate, dice) => toggle(dice.pick(values(securables(estate))).tags, 'tier', dice.pick(TIERS)),
  'trade a mask for a tag': (estate, dice) => {
    const traded = dice.pick(privateColumns(estate));
    if (traded.mask) Object.assign(traded, { mask: undefined, tags: pii(dice, 100) });
    else Object.assign(traded, { mask: guardFor(estate, dice, 'mask'), tags: {} });
  },
  'change parameters': (estate, dice) => {
    const guard = dice.pick(values(estate.guards));
    guard.form = guard.form === 'other' ? 'data' : 'other';
  },
  'swap two functions': (estate, dice) => {
    const names = guardsFor(estate, dice.pick(['filter', 'mask']));
    const a = dice.pick(names);
    const b = dice.pick(names.filter((name) => name !== a));
    [estate.guards[a], estate.guards[b]] = [estate.guards[b], estate.guards[a]];
    repoint(estate, { [a]: b, [b]: a });
  },
  'rename a function': (estate, dice) => {
    const old = dice.pick(keys(estate.guards));
    const name = `${dice.pick(ownSchemas(estate))}.${dice.fresh('g')}`;
    estate.guards[name] = estate.guards[old];
    delete estate.guards[old];
    repoint(estate, { [old]: name });
  },
  'add a table': (estate, dice) => addTable(estate, dice),
  'drop a table': (estate, dice) =>
    delete estate.tables[dice.pick(keys(estate.tables).filter((name) => estate.tables[name].managed !== false))],
  'add a view': addView,
  'drop a view': (estate, dice) => remove(estate.views, dice),
  'add a policy': addPolicy,
  'drop a policy': (estate, dice) => remove(estate.policies, dice),
  'edit a policy': (estate, dice) => {
    const policy = dice.pick(values(estate.policies));
    const parts = { ...policyParts(estate, dice), use: guardFor(estate, dice, estate.guards[policy.use].role) };
    Object.assign(policy, Object.fromEntries(dice.some(Object.entries(parts), 35)));
  },
  'rename a policy': (estate, dice) => {
    const old = dice.pick(keys(estate.policies));
    estate.policies[dice.fresh('p')] = estate.policies[old];
    delete estate.policies[old];
  },
};

function repoint(estate: Estate, names: Record<string, string>) {
  for (const table of values(estate.tables)) table.filter = names[table.filter] ?? table.filter;
  for (const masked of privateColumns(estate)) masked.mask = names[masked.mask] ?? masked.mask;
  for (const policy of values(estate.policies)) policy.use = names[policy.use] ?? policy.use;
}

const EDITS = { ...PLAIN, ...OTHERS };
export const EDIT_NAMES = keys(EDITS);

/** Undefined when a few tries give nothing that is sound and differs. */
function edited(estate: Estate, dice: Dice, edit: Edit): Estate | undefined {
  const text = filesFor(estate)['a.yaml'];
  for (let tries = 0; tries < 8; tries++) {
    const copy = JSON.parse(JSON.stringify(estate));
    try {
      edit(copy, dice);
    } catch (error) {
      if (error === NO_CHOICE) continue;
      throw error;
    }
    if (isSound(copy) && filesFor(copy)['a.yaml'] !== text) return copy;
  }
  return undefined;
}

function firstEstate(dice: Dice) {
  const schemas = ['c.s', 'c.u', ...dice.pick([[], [], ['c.w'], ['k.s'], ['raw.s']])];
  const container = (name: string) => [
    name,
    name.startsWith('raw')
      ? { ...securable(dice, name, 15), managed: false, description: undefined }
      : { ...securable(dice, name, name.includes('.') ? 20 : 12), ...owned(dice) },
  ];
  let estate: Estate = {
    split: dice.pick(['none', 'none', 'catalog', 'schema']),
    catalogs: Object.fromEntries([...new Set(schemas.map((name) => name.split('.')[0]))].map(container)),
    schemas: Object.fromEntries(schemas.map(container)),
    helper: dice.pick(GROUPS),
    guards: {},
    tables: {},
    views: {},
    policies: {},
  };
  for (const role of ['filter', 'mask'] as const) {
    newGuard(estate, dice, role, 'c.s');
    if (dice.chance(50)) newGuard(estate, dice, role);
  }
  const add = (edit: Edit, times = 1) => {
    for (let count = 0; count < times; count++) estate = edited(estate, dice, edit) ?? estate;
  };
  // Policies on the parents come first, or the tables' own filters and masks would leave them little room.
  add(addPolicy, dice.below(2));
  for (const schema of schemas) add((draft) => addTable(draft, dice, schema));
  add((draft) => addTable(draft, dice), dice.below(2));
  add(addPolicy, dice.below(2));
  add(addView, dice.below(3));
  return estate;
}

function errorsIn(files: Files) {
  const folder = fs.mkdtempSync(join(tmpdir(), 'lakeform-'));
  try {
    const { estates, problems } = compileFolder(writeFiles(folder, files));
    return [...problems, ...estates.flatMap((estate) => planStacks(estate).problems)]
      .filter(({ severity }) => severity === 'error')
      .map(brief);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

export function generate(seed: number): Pair {
  const dice = new Dice(Math.imul(seed, 0x2545f491));
  const discarded: string[] = [];
  while (discarded.length < 20) {
    const first = firstEstate(dice);
    const edits: string[] = [];
    let second = first;
    for (const count = dice.pick([1, 1, 2, 2, 3, 4]); edits.length < count;) {
      // Most faults need a change of rights beside another change. A single edit is more often a plain one.
      const likely = count === 1 ? keys(PLAIN) : ['grant', 'revoke'];
      const name = dice.pick((count === 1 || edits.length > 0) && dice.chance(35) ? likely : EDIT_NAMES);
      const next = edited(second, dice, EDITS[name]);
      if (next) edits.push(name);
      second = next ?? second;
    }
    const [before, after, revert] = [filesFor(first), filesFor(second, first), filesFor(first, second)];
    const [error] = [before, after, revert].flatMap(errorsIn);
    const plain = edits.length === 1 && edits[0] in PLAIN && !dropsMatchedColumn(first, second);
    if (!error) return { seed, byHand: madeByHand(first), before, after, revert, edits, plain, discarded };
    discarded.push(error);
  }
  throw new Error(`Seed ${seed} gives no pair that validates:\n${discarded.join('\n')}`);
}
