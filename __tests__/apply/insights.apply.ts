import * as fs from 'node:fs';
import { basename } from 'node:path';
import { escapeVariables } from '../../model/source/variables';
import { Deployment } from '../support/deployment';
import { samples, withProvider, withSamples } from '../support/needs';

const TABLE =
  'tables: {t: {columns: [{name: n, type: int}, {name: m, type: int}, {name: s, type: string}, {name: b, type: boolean}]}}\n';

withProvider('alerts, dashboards and Genie spaces', () => {
  test('every form of condition and destination applies and settles', async () => {
    const deployment = await Deployment.start();
    deployment.extraEnv = { TF_VAR_url: 'https://hooks.example.com/1', TF_VAR_key: 'k3y-k3y' };
    const conditions = [
      'n > 0',
      'sum(n) <= max(m)',
      "s = 'it\\\\'s'",
      'b != false',
      'n is null',
      'count(distinct s) >= -1.5',
    ];
    const alerts = (folder: string) =>
      conditions.map(
        (when, index) =>
          `  a${index}: {sql: SELECT * FROM c.s.t, when: "${when}", schedule: 0 8 * * 0, folder: ${folder}, permissions: {analysts: view}}`,
      );
    const spec = (folder: string) => `${TABLE}
destinations:
  mail: {email: [Ops@Example.com]}
  chat: {slack: {url: {secret: url}}}
  teams: {teams: {url: {secret: url}}}
  pager: {pagerduty: {integration_key: {secret: key}}}
  hook: {webhook: {url: "https://example.com/in", username: bot, password: {secret: key}}}
routes: {warning: [mail, chat, teams, pager, hook, Lead@Example.com]}
alerts:
${alerts(folder).join('\n')}
  quiet: {sql: SELECT 1 AS n, when: n = 1, schedule: "@daily", severity: info, paused: true, retrigger: 1h, subject: "{{ALERT_NAME}}", body: "a\\nb"}`;
    await deployment.apply(spec('/Shared/one'));
    const { state } = deployment.workspace;
    const alert = (name: string) => [...state.alerts.values()].find((other) => other.display_name === name);
    expect([...state.destinations.values()].map((to) => to.destination_type).sort()).toEqual([
      'EMAIL',
      'MICROSOFT_TEAMS',
      'PAGERDUTY',
      'SLACK',
      'WEBHOOK',
    ]);
    expect(alert('a0')).toMatchObject({
      evaluation: { threshold: { value: { double_value: 0 } } },
      schedule: { quartz_cron_schedule: '0 0 8 ? * SUN' },
    });
    expect(alert('a0').evaluation.notification.subscriptions).toHaveLength(6);
    expect(alert('a2').evaluation.threshold).toEqual({ value: { string_value: "it's" } });
    expect(alert('quiet')).toMatchObject({ custom_description: 'a\nb', schedule: { pause_status: 'PAUSED' } });

    await deployment.apply(spec('/Workspace/Shared/two/'));
    expect(alert('a0').parent_path).toBe('/Shared/two');
    expect(deployment.workspace.acl('alertsv2', alert('a0').id)).toMatchObject({ analysts: 'CAN_READ' });
  });

  test('a dashboard is published without credentials, and an edit keeps its id', async () => {
    const deployment = await Deployment.start();
    const dashboard = (title: string) => `${TABLE}
dashboards:
  d:
    permissions: {analysts: run}
    datasets: {all: {table: t}}
    pages: [{widgets: [{type: bar, title: "${title}", x: s, y: sum(n)}]}]`;
    await deployment.apply(dashboard('First'));
    const { dashboards } = deployment.workspace.state;
    const [id] = dashboards.keys();
    await deployment.apply(dashboard('Costs $${x}'));
    expect([...dashboards.keys()]).toEqual([id]);
    expect(dashboards.get(id)).toMatchObject({
      published: { embed_credentials: false },
      serialized_dashboard: expect.stringContaining('"Costs ${x}"'),
    });
    expect(deployment.workspace.acl('dashboards', id)).toEqual({ analysts: 'CAN_RUN' });
  });

  test('a Genie space keeps its id through a new title, a new folder and a fresh checkout', async () => {
    const deployment = await Deployment.start({ pageSize: 1 });
    const { workspace } = deployment;
    const space = (keys: string) => `${TABLE}genie_spaces: {g: {tables: [t], ${keys}}}`;
    workspace.fail({ match: /POST \/api\/2.0\/genie\/spaces$/, times: 1, status: 500, after: true });
    expect((await deployment.attempt(space('title: First'))).code).toBe(1);
    await deployment.apply(space('title: First, permissions: {analysts: run}'));
    const [id] = workspace.state.genieSpaces.keys();
    expect(workspace.acl('genie', id)).toMatchObject({ analysts: 'CAN_RUN' });

    deployment.checkOutAgain();
    await deployment.apply(
      space(`title: Second, folder: /Shared/moved, instructions: "${'A line of guidance.\\n'.repeat(8000)}"`),
    );
    expect([...workspace.state.genieSpaces.values()]).toMatchObject([
      { space_id: id, title: 'Second', parent_path: '/Shared/moved' },
    ]);
    expect(workspace.acl('genie', id).analysts).toBeUndefined();

    await deployment.apply(TABLE);
    expect(workspace.state.genieSpaces.size).toBe(0);
  });

  withSamples('exported dashboards', () => {
    test('all arrive as they were exported', async () => {
      const deployment = await Deployment.start();
      const exports = samples('dashboards').map((path) => [basename(path), fs.readFileSync(path, 'utf8')]);
      const spec = `dashboards: {${exports.map(([name]) => `${name}: {file: ${name}}`).join(', ')}}`;
      await deployment.apply(spec, Object.fromEntries(exports.map(([name, text]) => [name, escapeVariables(text)])));
      const arrived = [...deployment.workspace.state.dashboards.values()].map((live) => [
        live.display_name,
        JSON.parse(live.serialized_dashboard),
      ]);
      expect(Object.fromEntries(arrived)).toEqual(
        Object.fromEntries(exports.map(([name, text]) => [name, JSON.parse(text)])),
      );
    });
  });
});
