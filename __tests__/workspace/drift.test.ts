import { createHmac } from 'node:crypto';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { atEnd } from '../support/cleanup';
import { Deployment } from '../support/deployment';
import { against, jsonOf } from '../support/live';

/** A project of objects that exist, so that nothing needs applying. */
async function existing(keys = '', options = {}) {
  const deployment = await Deployment.start(options);
  const { workspace } = deployment;
  ['CREATE CATALOG raw', 'CREATE SCHEMA raw.s', 'CREATE TABLE raw.s.t (id int)'].forEach(workspace.sql);
  deployment.write({
    'lakeform.yaml': 'version: 1\nname: t\nenvironments: {prod: }',
    'base.yaml': `groups: {analysts: }\ncatalogs: {raw: {managed: false}}\nschemas: {raw.s: {managed: false}}\ntables: {raw.s.t: {managed: false, ${keys}}}`,
  });
  return deployment;
}

test('it shows what the first apply of an exclusive grant would revoke, and in additive mode that is no drift', async () => {
  const outcomes = [];
  for (const mode of ['exclusive', 'additive']) {
    const deployment = await existing(`grant_mode: ${mode}, grants: {analysts: SELECT}`);
    for (const principal of ['analysts', 'finance'])
      deployment.workspace.grant('table', 'raw.s.t', principal, ['SELECT']);
    outcomes.push(await jsonOf(deployment, 'drift'));
  }
  expect(outcomes).toMatchObject([
    { code: 1, drift: [{ principal: 'finance', message: expect.stringContaining('the next apply revokes it') }] },
    { code: 0, drift: [], outside: ['finance has SELECT on raw.s.t'] },
  ]);
});

test('429s and dropped connections are retried; a 403 makes the result partial, never "no drift"', async () => {
  const deployment = await existing('', { pageSize: 1 });
  const { workspace, root } = deployment;
  workspace.fail({ match: /tables/, status: 429, headers: { 'retry-after': '0' }, times: 3 });
  workspace.fail({ match: /schemas/, drop: true, times: 2 });
  expect(await against(workspace, ['drift'], { cwd: root })).toEqual({ code: 0, output: 'No drift.\n' });

  workspace.fail({ match: /permissions\/table/, status: 403, message: `not for ${workspace.token}` });
  const { code, output } = await against(workspace, ['drift'], { cwd: root });
  expect([code, output]).toEqual([
    2,
    expect.stringMatching(/the grants on raw.s.t in prod: .*403.*\*\*\*\n\nPartial result/),
  ]);
  expect(output).not.toMatch(new RegExp(`No drift|${workspace.token}`));
  expect(await against(workspace, ['drift'], { cwd: root, env: { DATABRICKS_TOKEN: 'wrong' } })).toMatchObject({
    code: 2,
    output: expect.stringContaining('401'),
  });
});

async function receiver(statuses: number[] = []) {
  const posts = [];
  const server = createServer(async (request, response) => {
    posts.push({ headers: request.headers, body: Buffer.concat(await request.toArray()).toString() });
    response.writeHead(statuses.shift() ?? 200, { 'retry-after': '0' }).end('ok');
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  atEnd(() => server.close());
  return { posts, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/hook/s3cr3t` };
}

describe('--notify', () => {
  test('posts to Slack, Teams and a signed webhook', async () => {
    const { workspace, root } = await existing('grant_mode: exclusive');
    workspace.grant('table', 'raw.s.t', '<!channel>', ['SELECT']);
    const [slack, teams, hook] = await Promise.all([receiver(), receiver(), receiver([503, 429])]);
    const env = { LAKEFORM_SLACK_URL: slack.url, LAKEFORM_TEAMS_URL: teams.url, LAKEFORM_WEBHOOK_SECRET: 'key' };
    expect(
      (
        await against(
          workspace,
          ['drift', '--notify', 'slack', '--notify', 'teams', '--notify', `webhook=${hook.url}`],
          { cwd: root, env },
        )
      ).code,
    ).toBe(1);
    expect(JSON.parse(slack.posts[0].body).text).toContain('raw.s.t: &lt;!channel&gt; has SELECT');
    expect(JSON.parse(teams.posts[0].body).attachments[0].content.body).toHaveLength(2);
    const { body, headers } = hook.posts[2];
    expect(headers['x-lakeform-signature-256']).toBe(
      `sha256=${createHmac('sha256', 'key').update(body).digest('hex')}`,
    );
    expect(JSON.parse(body)).toMatchObject({ event: 'drift', partial: false, drift: [{ code: 'grant-added' }] });
  });

  test('a ping reads nothing; retries are bounded, and no error shows the URL', async () => {
    const { workspace, root } = await existing();
    const [good, bad] = await Promise.all([receiver(), receiver(Array(9).fill(500))]);
    const { code, output } = await against(
      workspace,
      ['drift', '--ping', '--notify', `slack=${bad.url}`, '--notify', `teams=${good.url}`],
      { cwd: root },
    );
    expect([code, bad.posts.length, good.posts.length, workspace.requests.length]).toEqual([2, 4, 1, 0]);
    expect(output).toBe('lakeform: the slack notification failed with 500: ok (tried 4 times)\n');
  });

  test.each([
    ['slack', 'set LAKEFORM_SLACK_URL'],
    ['slack=ftp://127.0.0.1/x', 'must be https'],
    ['webhook=http://127.0.0.1:1/x', 'set LAKEFORM_WEBHOOK_SECRET'],
    ['mail', 'takes slack, teams or webhook'],
  ])('%s is refused before anything is read', async (target, message) => {
    const { workspace, root } = await existing();
    expect(await against(workspace, ['drift', '--notify', target], { cwd: root })).toEqual({
      code: 2,
      output: expect.stringContaining(message),
    });
    expect(workspace.requests).toEqual([]);
  });
});

test('--live adds real grants and group members to access and audit', async () => {
  const deployment = await existing('', { pageSize: 1, groups: { analysts: ['inner'], inner: ['Ann@example.com'] } });
  deployment.workspace.grant('catalog', 'raw', 'analysts', ['USE_CATALOG', 'USE_SCHEMA', 'SELECT']);
  const readers = ({ access }) =>
    access
      .filter(({ securable, actions }) => securable === 'raw.s.t' && actions.includes('read'))
      .map(({ principal }) => principal);
  expect(readers(await jsonOf(deployment, 'access'))).toEqual([]);
  for (const command of ['access', 'audit'])
    expect(readers(await jsonOf(deployment, command, '--live'))).toEqual([
      'analysts',
      'ann@example.com',
      deployment.workspace.user,
      'inner',
    ]);

  const question = ['access', '--principal', 'stranger@example.com', '--securable', 'raw.s.t'] as const;
  expect((await jsonOf(deployment, ...question)).undecided[0].reason).toContain('managed elsewhere');
  expect(await jsonOf(deployment, ...question, '--live')).toMatchObject({
    undecided: [],
    denied: [{ action: 'read' }, {}, {}],
  });

  deployment.workspace.fail({ match: /permissions\/catalog/, status: 403 });
  expect(await jsonOf(deployment, 'access', '--live')).toMatchObject({
    code: 2,
    unknown: expect.arrayContaining([expect.stringContaining('Partial: the grants on raw')]),
  });
});

test('the tables that a pipeline keeps for itself are no drift', async () => {
  const deployment = (await Deployment.start()).write('');
  const id = '0a1b2c3d_0a1b_0a1b_0a1b_0a1b2c3d4e5f';
  const tables = [`__materialization_mat_${id}_t_1`, `event_log_${id}`, 'event_log_of_mine'];
  ['CREATE CATALOG c', 'CREATE SCHEMA c.s'].forEach(deployment.workspace.sql);
  for (const name of tables) deployment.workspace.sql(`CREATE TABLE c.s.${name} (id int)`);
  const { drift } = await jsonOf(deployment, 'drift');
  expect(drift.filter(({ securable }) => securable.startsWith('c.s.'))).toMatchObject([
    { code: 'undeclared', securable: 'c.s.event_log_of_mine' },
  ]);
});
