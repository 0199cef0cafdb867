import fc from 'fast-check';
import { stringify } from 'yaml';
import { ask } from '../../governance/access/question';
import { brief, compileFolder, ETL, scratch, writeFiles } from '../support/project';
import { type Action, actionsOf, EVERYONE, type Kind, type Thing, type World } from './naive-model';

const GROUPS = ['g0', 'g1', 'g2', 'g3', 'G3'];
const USERS = ['ann@example.com', 'bo@example.com'];
const PRINCIPALS = [...GROUPS, ...USERS, 'etl', EVERYONE];

const ANY = ['read', 'ALL_PRIVILEGES', 'MANAGE'];
const VIEW = [...ANY, 'SELECT', 'APPLY_TAG'];
const TABLE = [...VIEW, 'write', 'MODIFY', 'INSERT', 'UPDATE', 'DELETE'];
const VOLUME = [...ANY, 'write', 'READ_VOLUME', 'WRITE_VOLUME'];
const SCHEMA = [
  ...new Set([...TABLE, ...VOLUME]),
  ...['create', 'EXECUTE', 'CREATE_TABLE', 'CREATE_VOLUME', 'CREATE_MODEL', 'USE_SCHEMA', 'USE_SCHEMA', 'USE_SCHEMA'],
];
const COLUMNS = [{ name: 'id', type: 'int' }];

const KINDS: Record<Kind, { grantable: string[]; actions: Action[]; body?: object }> = {
  catalog: {
    grantable: [...SCHEMA, 'CREATE_SCHEMA', 'BROWSE', ...Array<string>(6).fill('USE_CATALOG')],
    actions: ['read', 'write', 'create', 'manage'],
  },
  schema: { grantable: SCHEMA, actions: ['read', 'write', 'create', 'manage'] },
  table: { grantable: TABLE, actions: ['read', 'write', 'manage'], body: { columns: COLUMNS } },
  view: { grantable: VIEW, actions: ['read', 'manage'], body: { sql: 'SELECT id FROM a.s.t' } },
  volume: { grantable: VOLUME, actions: ['read', 'write', 'manage'] },
  function: { grantable: [...ANY, 'EXECUTE'], actions: ['read', 'manage'], body: { returns: 'int', sql: '1' } },
};

const LAYOUT: [Kind, string][] = [
  ...['a', 'b'].map((name): [Kind, string] => ['catalog', name]),
  ...['a.s', 'a.s2', 'b.s'].flatMap((schema): [Kind, string][] => [
    ['schema', schema],
    ['table', `${schema}.t`],
    ['view', `${schema}.v`],
    ['volume', `${schema}.files`],
    ['function', `${schema}.f`],
  ]),
];

const principal = fc.constantFrom(...PRINCIPALS);

const thing = ([kind, name]: [Kind, string]): fc.Arbitrary<Thing> =>
  fc.record({
    kind: fc.constant(kind),
    name: fc.constant(name),
    owner: fc.oneof(fc.constant(undefined), fc.constant(undefined), principal),
    grants: fc.array(fc.record({ to: principal, what: fc.constantFrom(...KINDS[kind].grantable) }), {
      maxLength: kind === 'catalog' || kind === 'schema' ? 6 : 2,
    }),
  });

// A group holds only later groups, since the compiler refuses a cycle.
const membersOf = (index: number) =>
  fc.subarray([...GROUPS.slice(index + 1), ...USERS, 'etl', EVERYONE], { maxLength: 2 });

const worlds: fc.Arbitrary<World> = fc.record({
  members: fc.record(Object.fromEntries(GROUPS.map((group, index) => [group, membersOf(index)]))),
  things: fc.tuple(...LAYOUT.map(thing)),
});

function yamlOf({ members, things }: World) {
  const spec: Record<string, Record<string, object>> = {
    groups: {
      ...Object.fromEntries(GROUPS.map((group) => [group, { members: members[group] }])),
      // The specs know only the people whom they name.
      people: { members: USERS },
    },
    service_principals: { etl: { application_id: ETL } },
    warehouses: { wh: {} },
  };
  for (const { kind, name, owner, grants } of things) {
    const given: Record<string, string[]> = {};
    for (const { to, what } of grants) given[to] = [...new Set([...(given[to] ?? []), what])];
    (spec[`${kind}s`] ??= {})[name] = { ...KINDS[kind].body, owner, grants: given };
  }
  return stringify(spec, { aliasDuplicateObjects: false });
}

test('the engine agrees with a naive model on every principal, object and action', () => {
  const folder = writeFiles(scratch(), {
    'lakeform.yaml': 'version: 1\nname: test\nwarehouse: wh\nenvironments: {prod: {}}\n',
  });
  const seen = new Map<string, number>();
  fc.assert(
    fc.property(worlds, (world) => {
      const { estates, problems, isComplete } = compileFolder(writeFiles(folder, { 'a.yaml': yamlOf(world) }));
      if (!isComplete) throw new Error(problems.map(brief).join('\n'));
      const { access } = ask(estates, {});
      const engine = new Map(access.map((answer) => [`${answer.principal} on ${answer.securable}`, answer.actions]));
      const differences: string[] = [];
      for (const who of PRINCIPALS) {
        for (const object of world.things) {
          const cell = `${who} on ${object.name}`;
          const expected = actionsOf(world, who, object);
          const [model, actual] = [expected, engine.get(cell) ?? []].map((actions) => [...actions].sort().join());
          if (model !== actual) differences.push(`${cell}: the model says [${model}], the engine [${actual}]`);
          for (const action of KINDS[object.kind].actions) {
            const outcome = `${object.kind} ${action} ${expected.includes(action)}`;
            seen.set(outcome, (seen.get(outcome) ?? 0) + 1);
          }
        }
      }
      if (differences.length > 0) throw new Error(`${differences.join('\n')}\n\n${yamlOf(world)}`);
    }),
    { seed: 20260115, numRuns: 200 },
  );

  const outcomes = Object.entries(KINDS).flatMap(([kind, { actions }]) =>
    actions.flatMap((action) => [`${kind} ${action} true`, `${kind} ${action} false`]),
  );
  expect(outcomes.filter((outcome) => (seen.get(outcome) ?? 0) < 100)).toEqual([]);
});
