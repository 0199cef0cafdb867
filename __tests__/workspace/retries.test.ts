import { Client } from '../../workspace/client/client';
import { ApiError } from '../../workspace/client/errors';
import { retrying } from '../../workspace/client/http';
import { mayRepeat } from '../../workspace/client/repeats';
import { execute } from '../../workspace/client/statements';
import { openWorkspace } from '../support/deployment';
import type { RequestFault } from '../support/workspace';

const TABLE = '/api/2.1/unity-catalog/tables/c.s.t';

async function start(fault: RequestFault, env = {}) {
  const workspace = await openWorkspace();
  ['CREATE CATALOG c', 'CREATE SCHEMA c.s', 'CREATE TABLE c.s.t (id int)'].forEach(workspace.sql);
  const client = new Client({}, { DATABRICKS_HOST: workspace.url, DATABRICKS_TOKEN: workspace.token, ...env });
  const warehouse = workspace.addWarehouse('wh');
  workspace.fail({ times: 1, headers: { 'retry-after': '0' }, ...fault });
  return { workspace, client, sql: (statement: string) => execute(client, warehouse, statement) };
}

/** Failures that may come after the call took effect. */
const UNSURE = [
  { status: 502 },
  { status: 503 },
  { status: 504 },
  { status: 500, message: 'context deadline exceeded' },
  { status: 400, message: 'There is no worker environment with id 1' },
  { drop: true },
];

test.each(UNSURE)('a read is tried again after %j', async (fault) => {
  const { client } = await start({ match: /tables/, ...fault });
  expect(await client.get(TABLE)).toMatchObject({ name: 't' });
});

test.each(UNSURE)('a write that is not safe to repeat is sent once, after %j', async (fault) => {
  const { workspace, sql } = await start({ match: /statements/, after: true, ...fault });
  await expect(sql('ALTER TABLE `c`.`s`.`t` ADD COLUMN `a` int')).rejects.toThrow('POST /api/2.0/sql/statements');
  expect(workspace.statements).toHaveLength(1);
});

test.each([{ status: 429 }, { status: 400, message: 'REQUEST_LIMIT_EXCEEDED' }])(
  'any write is tried again after %j',
  async (fault) => {
    const { workspace, sql } = await start({ match: /statements/, ...fault });
    await sql('ALTER TABLE c.s.t ADD COLUMN a int');
    expect(workspace.state.tables.get('c.s.t').columns).toHaveLength(2);
  },
);

test.each([500, 403])('a plain %i is final', async (status) => {
  const { client } = await start({ match: /tables/, status });
  await expect(client.get(TABLE)).rejects.toMatchObject({ status });
});

test('a deletion whose reply was lost succeeds, and one of nothing does not', async () => {
  const { workspace, client } = await start({ match: /^DELETE/, status: 504, after: true });
  await client.call('DELETE', TABLE);
  expect(workspace.state.tables.size).toBe(0);
  await expect(client.call('DELETE', TABLE)).rejects.toMatchObject({ status: 404 });
});

test('a call that found no server is safe to repeat, and the tries end', async () => {
  const { workspace, client } = await start({ match: /none/ }, { LAKEFORM_RETRY_TIMEOUT: '0.05' });
  await client.get(TABLE);
  await workspace.close();
  // This one may still find the connection that was kept open.
  await client.once('GET', TABLE).catch(() => undefined);
  const error = await client.once('POST', '/api/2.0/pipelines/1/updates').catch((thrown) => thrown);
  expect(mayRepeat({ method: 'POST', route: '/api/2.0/pipelines/1/updates' }, error)).toBe(true);
  await expect(client.get(TABLE)).rejects.toThrow(/ECONNREFUSED.*\(tried \d+ times\)/);
});

test.each([
  ['CREATE OR REPLACE FUNCTION `c`.`s`.`f`() RETURN 1', true],
  ['ALTER TABLE `c`.`s`.`t` ALTER COLUMN `a` SET MASK `c`.`s`.`m`', true],
  ['ALTER VIEW `c`.`s`.`v` AS\nSELECT 1', true],
  ['ALTER TABLE `c`.`s`.`t` RENAME COLUMN `a` TO `b SET c`', false],
  ['ALTER TABLE `c`.`s`.`t SET x` DROP COLUMN `a`', false],
])('%j is repeated after a 503: %s, and never after a 504', (statement, isRepeated) => {
  const after = (status: number) =>
    mayRepeat({ method: 'POST', route: '/api/2.0/sql/statements', body: { statement } }, new ApiError('', status));
  expect([after(503), after(504)]).toEqual([isRepeated, false]);
});

test('the tries go on for five minutes', async () => {
  const minutes = [0, 1, 4.9, 5];
  const clock = jest.spyOn(Date, 'now').mockImplementation(() => minutes.shift() * 60_000);
  const outcome = await retrying([504], () => Promise.reject(new ApiError('busy', 504, 0))).catch((error) => error);
  clock.mockRestore();
  expect(outcome.message).toBe('busy (tried 3 times)');
});
