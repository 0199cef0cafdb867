import * as fs from 'node:fs';
import { join } from 'node:path';
import { succeeded } from '../support/deployment';
import { withProvider } from '../support/needs';
import { ReleasedDeployment, releaseFolder, withRelease } from '../support/release';
import { splitBy } from '../support/split';
import { accessIn, difference, objectsIn, watchAccess } from './facts';

/** These tests read the workspace and never Terraform's addresses, which are free to change. */

const GOVERNED = `
governed_tags:
  contact: {values: [email]}
  area:
catalogs:
  lake: {owner: admins-of-data, tags: {tier: gold}, grants: {finance: read}}
  raw: {managed: false}
schemas:
  lake.rules: {owner: admins-of-data}
  lake.sales: {tags: {domain: sales}, grants: {analysts: read}}
  raw.s: {managed: false}
row_filters:
  lake.rules.own: {type: string, owner: admins-of-data, unrestricted: [etl], allow: {analysts: [EU]}}
column_masks:
  lake.rules.hide: {type: string, unmasked: [etl], method: redact}
functions:
  lake.rules.twice: {parameters: [{name: n, type: int}], returns: int, sql: n * 2, grants: {analysts: [EXECUTE]}}
policies:
  emails: {on: lake, mask: lake.rules.hide, columns: contact=email, except: finance}
  areas: {on: lake.sales, row_filter: lake.rules.own, columns: area, to: analysts}
tables:
  lake.sales.people:
    owner: admins-of-data
    tags: {kept: 7y}
    columns:
      - {name: id, type: int}
      - {name: region, type: string}
      - {name: phone, type: string, tags: {pii: phone}, mask: lake.rules.hide}
      - {name: note, type: string, tags: {checked: "no"}, mask: lake.rules.hide}
    primary_key: id
    row_filter: {use: lake.rules.own, columns: region}
    grants: {etl: write}
  lake.sales.leads:
    columns:
      - {name: email, type: string, tags: {contact: email}}
      - {name: region, type: string, tags: {area: ""}}
  orders:
    columns: [{name: id, type: int}, {name: buyer, type: int}, {name: region, type: string}]
    foreign_keys: [{columns: buyer, references: lake.sales.people}]
    row_filter: {use: lake.rules.own, columns: region}
    grants: {analysts: read, finance: read}
  raw.s.calls:
    managed: false
    row_filter: {use: lake.rules.own, columns: region}
    masks: {phone: lake.rules.hide}
    grants: {analysts: read}
views:
  regions: {sql: SELECT region FROM lake.sales.people, tags: {domain: sales}, grants: {finance: read}}
metric_views:
  totals:
    source: c.s.orders
    dimensions: [{name: region, expr: region}]
    measures: [{name: orders, expr: COUNT(id)}]
    grants: {analysts: read}
alerts:
  many: {sql: SELECT count(*) AS n FROM c.s.orders, when: n > 9, schedule: 0 8 * * *, notify: ops@example.com}
dashboards:
  overview: {datasets: {q: {table: regions}}, pages: [{widgets: [{type: table}]}], permissions: {finance: run}}
genie_spaces:
  ask: {tables: [orders], permissions: {analysts: run}}`;

/** The start of a fact of each sort that `GOVERNED` is there to cover. */
const COVERED = [
  'lake grant: SELECT to finance',
  'lake.sales grant: SELECT to analysts',
  'c.s.orders grant: SELECT to finance',
  'lake.rules.twice grant: EXECUTE to analysts',
  'lake.rules.own owner: admins-of-data',
  'lake.rules.own body: ',
  'lake.sales tag: domain=sales',
  'lake.sales.people tag: kept=7y',
  'lake.sales.people.phone tag: pii=phone',
  'lake.sales.people filter: ',
  'lake.sales.people.phone mask: ',
  'raw.s.calls.phone mask: ',
  'raw.s.calls grant: SELECT to outsiders',
  'CATALOG/lake/emails policy: ',
  'SCHEMA/lake.sales/areas policy: ',
  'c.s.regions query: ',
  'c.s.orders key: ',
];

async function governedBy(split: string) {
  const released = await ReleasedDeployment.start();
  const { workspace } = released;
  workspace.sql('CREATE CATALOG raw');
  workspace.sql('CREATE SCHEMA raw.s');
  workspace.sql('CREATE TABLE raw.s.calls (region string, phone string)');
  workspace.grant('table', 'raw.s.calls', 'outsiders', ['SELECT']);
  return released.write(GOVERNED, splitBy(split));
}

/** Applies with the release and then once with today's code, which must leave the workspace as it is throughout. */
async function expectTakeOver(released: ReleasedDeployment, covered: string[]) {
  const { workspace } = released;
  for (const tool of (await released.stacks()).values()) succeeded(await tool.apply());
  const objects = objectsIn(workspace);
  const facts = [...objects, ...accessIn(workspace)];
  expect(covered.filter((start) => !facts.some((fact) => fact.startsWith(start)))).toEqual([]);
  expect([workspace.state.dashboards.size, workspace.state.genieSpaces.size]).toEqual([1, 1]);

  const changes = watchAccess(workspace);
  const today = released.upgrade();
  await today.settleStacks();
  expect({ access: changes, objects: difference(objects, objectsIn(workspace)) }).toEqual({ access: [], objects: [] });
  expect(workspace.unknownRoutes).toEqual([]);
  return today;
}

withRelease('state that the release applied', () => {
  withProvider("is taken over by today's code in one apply", () => {
    test("the release's own specs", async () => {
      const released = await ReleasedDeployment.start();
      fs.cpSync(join(releaseFolder(), 'specs'), released.specs, { recursive: true });
      await expectTakeOver(released, ['pedal.rides.trips filter: ', 'pedal.docks.events table: ']);
    });

    test('an estate with filters, masks, tags and policies, from which they can then be removed', async () => {
      const today = await expectTakeOver(await governedBy('none'), COVERED);

      // An upgrade that merely forgot what the release had made would pass up to here.
      const before = accessIn(today.workspace);
      const less = GOVERNED.replace(', tags: {checked: "no"}, mask: lake.rules.hide', '')
        .replace('    tags: {kept: 7y}\n', '')
        .replace('{analysts: read, finance: read}', '{analysts: read}');
      await today.apply(less, splitBy('none'));
      expect(difference(before, accessIn(today.workspace))).toEqual([
        '- c.s.orders grant: SELECT to finance',
        '- lake.sales.people tag: kept=7y',
        expect.stringContaining('- lake.sales.people.note mask: '),
        '- lake.sales.people.note tag: checked=no',
      ]);
    });

    test('a spec whose partitions the release left as they were, which draws a warning', async () => {
      const table = (more: string) => `tables: {t: {columns: [{name: id, type: int}, {name: n, type: int}], ${more}}}`;
      const released = await ReleasedDeployment.start();
      for (const more of ['partition_by: n', '']) succeeded(await released.attempt(table(more)));
      const today = released.upgrade();
      for (const more of ['', 'description: Edited']) {
        expect((await today.apply(table(more))).output).toContain('warning: c.s.t is partitioned by n.');
      }
      expect(today.table().comment).toBe('Edited');
    });

    test('the same estate, split by schema', async () => {
      const today = await expectTakeOver(await governedBy('schema'), COVERED);
      expect(fs.readdirSync(today.root)).toContain('terraform.prod--lake--sales.tfstate');
    }, 600_000);
  });
});
