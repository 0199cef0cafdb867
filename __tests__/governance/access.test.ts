import { ask } from '../../governance/access/question';
import { compileFolder, estateOf, lakeform, project, scratch } from '../support/project';

const SPEC = `
groups: {gate-keepers: {members: [team]}, readers: {members: [team]}, team: {members: [ann@example.com]}}
row_filters: {f: {type: string, allow: {team: [EU], ann@example.com: [null]}}}
column_masks: {m: {type: string, method: last4, unmasked: finance}}
tables:
  t:
    columns: [{name: region, type: string}, {name: card, type: string, mask: m}]
    row_filter: {use: f, columns: region}
    grants: {readers: SELECT}
views: {v: {sql: SELECT region FROM c.s.t, grants: {analysts: read}}}
dashboards: {d: {folder: /Teams, embed_credentials: true, permissions: {finance: view}, datasets: {q: {table: v}}, pages: [{}]}}
destinations: {ops: {email: [ops@example.com]}}
alerts: {a: {sql: SELECT 1 AS n FROM c.s.t, when: n > 0, schedule: 0 8 * * *, notify: [ops, bob@example.com], run_as: etl}}
grants:
  - {principals: gate-keepers, catalogs: c, privileges: [USE_CATALOG, USE_SCHEMA]}
`;
const about = (principal?: string) => ask([estateOf(SPEC)], { principal, securable: 't' });

test('an answer has its chain with places, the rows and the masked columns', () => {
  const [answer] = about('Ann@example.com').access;
  expect(answer).toMatchObject({
    actions: ['read'],
    rows: { sees: 'some', column: 'region', values: [null, 'EU'] },
    masked: [{ column: 'card', method: 'last4' }],
  });
  expect(answer.via.map(({ text, file, line }) => `${text} ${file}:${line}`)).toEqual([
    'ann@example.com is in team a.yaml:1',
    'team is in gate-keepers a.yaml:1',
    'team is in readers a.yaml:1',
    'gate-keepers has USE_CATALOG on catalog c a.yaml:14',
    'gate-keepers has USE_SCHEMA on catalog c a.yaml:14',
    'readers has SELECT on table c.s.t a.yaml:8',
  ]);
});

test('an owner can grant themselves access and has none; indirect paths are no direct access', () => {
  expect(
    about().access.map(({ principal, actions, indirect }) => [
      principal,
      actions,
      indirect.map(({ through, as }) => `${through} as ${as}`),
    ]),
  ).toEqual([
    ['admins-of-data', ['manage'], []],
    ['analysts', [], ['view c.s.v as its owner']],
    ['ann@example.com', ['read'], []],
    ['bob@example.com', [], ['alert a as etl']],
    ['finance', [], ['dashboard d as its publisher']],
    ['team', ['read'], []],
    ['destination:ops', [], ['alert a as etl']],
  ]);
});

test('a no says what is missing, and every answer what the specs cannot know', async () => {
  expect(about('readers').denied[0]).toMatchObject({
    action: 'read',
    missing: ['USE_CATALOG on c', 'USE_SCHEMA on c.s'],
  });
  const run = (...args: string[]) => lakeform(['access', '--specs', project(SPEC), ...args]);
  const { output } = await run('--principal', 'stranger@example.com', '--securable', 'c.s.t');
  expect(output).toContain(
    'stranger@example.com cannot read: lacks USE_CATALOG on c, USE_SCHEMA on c.s and SELECT on c.s.t',
  );
  expect(output).toContain('identity provider');
  expect(await run('--principal', 'teem')).toMatchObject({
    code: 2,
    output: expect.stringContaining('did you mean "team"?'),
  });
});

describe('assertions', () => {
  const failures = (assertion: string) =>
    compileFolder(project(`${SPEC}assertions: [{${assertion}}]`)).problems.filter(
      ({ code }) => code === 'assertion-failed',
    );

  test('cannot shows the chain that breaks it, also for what a schema holds', () => {
    const [failure] = failures('principal: team, cannot: read, schemas: s, reason: Contractors');
    expect(failure).toMatchObject({
      severity: 'error',
      line: 15,
      message: 'team can read c.s.t, and must not: Contractors',
    });
    expect(failure.related.map(({ line, message }) => `${line} ${message}`)).toContain(
      '8 readers has SELECT on table c.s.t',
    );
  });

  test('can says what is missing', () => {
    expect(failures('principal: team, can: [read, write], tables: t')).toMatchObject([
      { message: 'team cannot write c.s.t, and must', hint: 'missing: MODIFY on c.s.t' },
    ]);
  });

  test('an indirect path breaks one only when it says so', () => {
    expect(failures('principal: analysts, cannot: read, tables: t')).toEqual([]);
    expect(failures('principal: analysts, cannot: read, tables: t, indirect: true')).toMatchObject([
      { hint: expect.stringContaining('view c.s.v reads c.s.t') },
    ]);
  });

  test('a broken one stops validate and synth, and not access', async () => {
    const specs = project(`${SPEC}assertions: [{principal: team, cannot: read, tables: t}]`);
    const outcomes = await Promise.all(
      [['validate'], ['synth', '--out', scratch()], ['access']].map((args) => lakeform([...args, '--specs', specs])),
    );
    expect(outcomes.map(({ code }) => code)).toEqual([1, 1, 0]);
  });
});
