import { entry, MASK, PII, READ, table, tables, TAGGED, text, view, WITH_POLICY } from './spec-parts';
import { Trial } from './trial';

/** Without `adopt`, an object that someone else made is not taken over. */

const PEOPLE = table([text('ssn')], READ);
const THEIRS = 'SELECT ssn FROM c.s.t';
const WITH_VIEW = PEOPLE + view('SELECT id FROM c.s.t');

test('an unmanaged view keeps its query when the specs start to manage it', async () => {
  const trial = await Trial.rehearsed();
  await trial.given(PEOPLE);
  trial.sql(`CREATE VIEW c.s.v AS ${THEIRS}`);
  await trial.given(`${PEOPLE}views: {v: {managed: false}}`);
  expect(await trial.failureOf(WITH_VIEW)).toContain('c.s.v exists already. Set adopt: true');
  expect(trial.table('c.s.v').view_definition).toBe(THEIRS);
});

test('an unmanaged function keeps its body when the specs start to manage it', async () => {
  const trial = await Trial.rehearsed();
  await trial.given('functions: {f: {managed: false}}');
  trial.sql('CREATE FUNCTION c.s.f(n int) RETURNS int RETURN 1');
  const managed = 'functions: {f: {parameters: [{name: n, type: int}], returns: int, sql: n * 2}}';
  expect(await trial.failureOf(managed)).toContain('function c.s.f exists already. Set adopt: true');
  expect(trial.workspace.state.functions.get('c.s.f').routine_definition).toBe('1');
});

test('an unmanaged table keeps its grants when the specs start to manage it', async () => {
  const trial = await Trial.rehearsed();
  await trial.given('');
  trial.sql('CREATE TABLE c.s.t (id int, ssn string)');
  trial.workspace.grant('table', 'c.s.t', 'finance', ['SELECT']);
  await trial.given('tables: {t: {managed: false}}');
  expect(await trial.failureOf(PEOPLE)).toContain('c.s.t exists already. Set adopt: true');
  expect(trial.workspace.grants('table', 'c.s.t')).toEqual({ finance: ['SELECT'] });
});

test('a view that took the name after a failed apply keeps its query', async () => {
  const trial = await Trial.rehearsed();
  await trial.given(PEOPLE);
  await trial.givenFailed(WITH_VIEW, /CREATE VIEW/);
  trial.sql(`CREATE VIEW c.s.v AS ${THEIRS}`);
  expect(await trial.failureOf(WITH_VIEW)).toContain('c.s.v exists already. Set adopt: true');
  expect(trial.table('c.s.v').view_definition).toBe(THEIRS);
});

test('a policy that took the name after a failed apply stays as it is', async () => {
  const trial = await Trial.rehearsed();
  const after = WITH_POLICY.replace('pii=email}', 'pii=email, except: analysts}');
  await trial.given(MASK + PII + table([text('email', TAGGED)], READ));
  await trial.givenFailed(after, /^POST policies/);
  trial.maskByTag('p', "hasTag('pii')");
  expect(await trial.failureOf(after)).toContain('exists already');
  expect([...trial.workspace.state.policies.values()].map((policy) => policy.except_principals)).toEqual([undefined]);
});

test('someone else can finish an apply that made a table and failed', async () => {
  const trial = await Trial.rehearsed();
  const spec = tables(entry('t'), entry('u'));
  await trial.given('');
  await trial.givenFailed(spec, /CREATE.* TABLE c.s.u/);
  const get = trial.workspace.handle;
  jest
    .spyOn(trial.workspace, 'handle')
    .mockImplementation((method, route, body) =>
      route.endsWith('/Me') ? { status: 200, body: { userName: 'colleague@example.com' } } : get(method, route, body),
    );
  await trial.given(spec);
  expect(trial.table('c.s.u')).toBeDefined();
});
