import * as fs from 'node:fs';
import { join } from 'node:path';
import { Deployment, succeeded } from '../support/deployment';
import { withProvider } from '../support/needs';
import { asObject } from '../support/workspace/json';
import { GROUPS } from './estate';
import { goalOf } from './goal';
import { byName, cellsOf, peopleOf, readsOf } from './judge';
import { REGION, table, text } from './spec-parts';
import { specs } from './trial';
import { Watch } from './watch';

const PEOPLE = peopleOf(GROUPS, ['reseller', 'sister', 'ann@example.com', 'bob@example.com']);

const dashboard = (sql: string, viewers: string) => `
    embed_credentials: true
    permissions: {${viewers}}
    datasets: {rows: {sql: ${sql}}}
    pages: [{name: main, widgets: [{type: table, dataset: rows, columns: [id]}]}]`;

/** Afterwards `wide` also shows the email, which nobody may see who leaves, or whose outlet turns to `slim`. */
function estate(isAfter: boolean, settings = '') {
  const pick = (before: string, after: string) => (isAfter ? after : before);
  const yaml = `${table([REGION, text('email')])}
views:
  wide: {sql: "SELECT id${pick('', ', email')} FROM c.s.t"}
  slim: {sql: SELECT id FROM c.s.t}
recipients: {reseller: , sister: }
shares:
  loses_a_recipient: {recipients: [sister${pick(', reseller', '')}], tables: [wide]}
  loses_a_view: {recipients: [reseller], tables: [slim${pick(', wide', '')}]}
dashboards:
  loses_a_viewer: ${dashboard('SELECT * FROM c.s.wide', `finance: read${pick(', contractors: read', '')}`)}
  turns_away: ${dashboard(`SELECT * FROM c.s.${pick('wide', 'slim')}`, 'analysts: read')}
alerts:
  loses_a_subscriber:
    sql: SELECT * FROM c.s.wide
    when: id > 0
    schedule: 0 8 * * *
    notify: [ann@example.com${pick(', bob@example.com', '')}]
`;
  return specs(yaml, settings);
}

async function deployed() {
  const deployment = await Deployment.start();
  const { workspace } = deployment;
  workspace.addWarehouse('wh');
  /** Those in one group at most who read a column of the table. */
  const readersOf = (column: string) => {
    const cells = cellsOf(readsOf(workspace.state, PEOPLE, byName)).filter((cell) => cell.column === `c.s.t.${column}`);
    return [...new Set(cells.map(({ person }) => person))].filter((name) => !name.includes('+')).sort();
  };
  return { deployment, workspace, readersOf };
}

const EVERYONE = ['analysts', 'ann@example.com', 'bob@example.com', 'contractors', 'finance', 'reseller', 'sister'];
const STAYING = EVERYONE.filter((name) => !/bob|contractors/.test(name));
const SEEING_EMAIL = ['ann@example.com', 'finance', 'sister'];

withProvider('a view widens while readers of shares, dashboards and alerts leave', () => {
  test('none of them sees more on the way, and going back after a failure gives them what they had', async () => {
    const { deployment, workspace, readersOf } = await deployed();
    succeeded(await deployment.attempt(estate(false)));
    expect([readersOf('id'), readersOf('email')]).toEqual([EVERYONE, []]);

    const watch = new Watch(workspace, PEOPLE).refuse(/VIEW c\.s\.wide/);
    expect((await deployment.attempt(estate(true))).code).toBe(1);
    expect(readersOf('id')).toEqual(['finance', 'reseller', 'sister']);
    workspace.clearFaults();
    succeeded(await deployment.attempt(estate(false)));
    expect(readersOf('id')).toEqual(EVERYONE);

    await deployment.apply(estate(true));
    expect([readersOf('id'), readersOf('email')]).toEqual([STAYING, SEEING_EMAIL]);
    expect(watch.toward(goalOf(workspace, estate(true), PEOPLE)).breaches()).toEqual([]);
  });

  test('in a split, the stack of the view takes them away, and the content stack lifts the holds', async () => {
    const { deployment, readersOf } = await deployed();
    const apply = async (isAfter: boolean, ...names: string[]) => {
      const tools = await deployment.write(estate(isAfter, 'split: catalog')).stacks();
      for (const name of names) succeeded(await tools.get(name).apply());
      return tools;
    };
    await apply(false, 'prod', 'prod--c', 'prod-content');
    await apply(true, 'prod--c');
    expect([readersOf('id'), readersOf('email')]).toEqual([
      ['finance', 'reseller', 'sister'],
      ['finance', 'sister'],
    ]);

    // The content stack has the specs that it last applied, so only the runner's note makes it publish again.
    const tools = await apply(false, 'prod--c', 'prod-content');
    expect([readersOf('id'), readersOf('email')]).toEqual([EVERYONE, []]);
    succeeded(await tools.get('prod-content').plan());
  });
});

/** A dashboard and an alert whose queries have the number, on a table whose description starts the phases. */
const watching = (description: string, number: number, { embeds = true, more = '', notify = '' } = {}) => `
tables: {t: {description: ${description}, columns: [{name: id, type: int}]}}
dashboards:
  d: ${dashboard(`SELECT id FROM c.s.t WHERE id > ${number}`, 'finance: read').replace('true', String(embeds))}
    ${more}
alerts:
  a:
    sql: SELECT id FROM c.s.t WHERE id > ${number}
    when: id > 0
    schedule: 0 8 * * *
    notify: [${notify || 'ann@example.com'}]
    ${more}
`;

withProvider('an apply that exits 0 leaves dashboards and alerts running as the specs say', () => {
  const running = ({ workspace: { state } }: Deployment) => [
    ...[...state.dashboards.values()].flatMap(({ published, shown }) => [
      published.embed_credentials,
      /id > \d/.exec(shown)[0],
    ]),
    ...[...state.alerts.values()].map(({ schedule }) => asObject(schedule).pause_status),
  ];

  test('when their warehouse and destination are deleted before they are held', async () => {
    const { deployment } = await deployed();
    const leaving = 'warehouses: {old: {size: Small}}\ndestinations: {ops: {email: [ops@example.com]}}';
    succeeded(await deployment.attempt(specs(watching('a', 1, { more: 'warehouse: old', notify: 'ops' }) + leaving)));
    await deployment.apply(specs(watching('b', 2)));
    expect(running(deployment)).toEqual([true, 'id > 2', 'UNPAUSED']);
  });

  test('after one that lost its state, and after one that could not publish', async () => {
    const { deployment, workspace } = await deployed();
    const refused = async (match: RegExp, spec: string) => {
      workspace.fail({ match, status: 400 });
      expect((await deployment.attempt(specs(spec))).code).toBe(1);
      workspace.clearFaults();
    };
    succeeded(await deployment.attempt(specs(watching('a', 1))));
    const file = join(deployment.root, 'terraform.prod.tfstate');
    const state = fs.readFileSync(file);
    await refused(/PATCH .*(alerts|dashboards)/, watching('a', 2));
    fs.writeFileSync(file, state);
    succeeded(await deployment.attempt(specs(watching('b', 1))));
    expect(running(deployment)).toEqual([true, 'id > 1', 'UNPAUSED']);

    // The provider trashes a dashboard that it cannot publish, if it can.
    await refused(/POST .*published|DELETE .*dashboards/, watching('b', 3, { embeds: false }));
    await deployment.apply(specs(watching('b', 3, { embeds: false })));
    expect(running(deployment)).toEqual([false, 'id > 3', 'UNPAUSED']);
  });
});
