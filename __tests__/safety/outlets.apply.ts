import { Deployment, succeeded } from '../support/deployment';
import { withProvider } from '../support/needs';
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
