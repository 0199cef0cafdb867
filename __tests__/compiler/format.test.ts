import { canonicalType } from '../../formats/sql/types';
import { compileFolder, estateOf, project, validate } from '../support/project';
import { synth } from '../support/synth';

const withVars = (vars: string, own = '{}') => ({
  'lakeform.yaml': `version: 1\nname: t\nvars: ${vars}\nenvironments: {prod: {vars: ${own}}}`,
});

describe('variables', () => {
  test("fill keys, values and files; an environment's own win; $${ and a nameless ${ are literal", () => {
    const estate = estateOf(
      'views:\n  ${v}_1:\n    description: ${env} ${both} $${v} ${{ @x }} $5\n    sql_file: q.sql',
      {
        ...withVars('{v: shared, both: "<${v}>"}', '{v: own}'),
        'q.sql': "SELECT '${v}' AS a;\n",
      },
    );
    expect(estate.views.get('c.s.own_1')).toMatchObject({
      description: 'prod <own> ${v} ${{ @x }} $5',
      sql: { text: "SELECT 'own' AS a" },
    });
  });

  test('alone in a value keep their type', () => {
    const estate = estateOf(
      'warehouses: {w: {max_clusters: "${n}", photon: "${no}"}}\nvolumes: {v: {tags: "${tags}"}}',
      {
        'lakeform.yaml': 'version: 1\nname: t\nvars: {n: 3, no: false, tags: {a: b}}',
      },
    );
    expect(estate.warehouses.get('w')).toMatchObject({ maxClusters: 3, photon: false });
    expect(estate.volumes.get('c.s.v').tags).toMatchObject([{ key: 'a', value: 'b' }]);
  });

  test('that refer to each other are refused', () => {
    expect(validate('volumes: {v: {description: "x${a}"}}', withVars('{a: "1${b}", b: "2${a}"}'))).toEqual([
      'a.yaml:1:30 cycle: variables refer to each other in a cycle: a -> b -> a',
    ]);
  });
});

test('documents, anchors, << and x- keys work', () => {
  const estate = estateOf({
    'a.yml': `
x-common: &common {description: Shared, tags: {a: b}}
volumes:
  c.s.one: {<<: *common, description: Own, x-note: "\${not_a_variable}"}
---
scope: C
volumes:
  S.Two: {tags: , grants: }
---
`,
  });
  expect([...estate.volumes.values()].map(({ name, description, tags }) => [name, description, tags.length])).toEqual([
    ['c.s.one', 'Own', 1],
    ['c.s.two', undefined, 0],
  ]);
});

test('a YAML file that a spec names as content is no spec', () => {
  const estate = estateOf('dashboards: {d: {file: d.yaml}}', { 'd.yaml': 'pages: [{name: p, layout: []}]' });
  expect(estate.dashboards.get('d').document).toEqual({ pages: [{ name: 'p', layout: [] }] });
});

test.each([
  ['INTEGER', 'int'],
  ['Decimal', 'decimal(10,0)'],
  ['numeric(10, 2)', 'decimal(10,2)'],
  ['dec(5)', 'decimal(5,0)'],
  ['TIMESTAMP_LTZ', 'timestamp'],
  ['map<Long, array<real>>', 'map<bigint,array<float>>'],
  ['STRUCT<Id: SHORT, `a b` byte>', 'struct<Id:smallint,`a b`:tinyint>'],
  ['INTERVAL DAY TO SECOND', 'interval day to second'],
])('the type %s is spelled %s', (written, type) => {
  expect(canonicalType(written)).toEqual({ type });
});

test.each(['int; DROP TABLE t', 'array<int', 'int DEFAULT 1', 'decimal(2,5)', 'varchar', 'struct<a:int,A:int>', ''])(
  '%j is no type',
  (written) => {
    expect(canonicalType(written)).toHaveProperty('message');
  },
);

describe('grants', () => {
  const T =
    'tables: {t: {columns: [{name: id, type: int}]}, u: {columns: [{name: id, type: int}]}}\nviews: {tv: {sql: SELECT 1 AS a}}\n';
  const granted = (spec: string) =>
    Object.fromEntries(
      Object.entries(synth(spec).resource.databricks_grants ?? {}).map(([name, { grant }]) => [
        name,
        grant.map((item) => `${item.principal}: ${item.privileges}`).join('; '),
      ]),
    );

  test('a role expands to what fits, and brings the usage that it needs', () => {
    expect(granted(`${T}grants: [{principals: analysts, tables: "t*", privileges: write}]`)).toEqual({
      'catalog--c': 'analysts: USE_CATALOG',
      'schema--c--s': 'analysts: USE_SCHEMA',
      'table--c--s--t': 'analysts: MODIFY,SELECT',
      'table--c--s--tv': 'analysts: SELECT',
    });
  });

  test('a raw privilege brings nothing, and grants from several places merge', () => {
    const spec =
      'volumes: {v: {grants: {analysts: read volume}}}\ngrants: [{principals: [analysts, account users], volumes: v, privileges: WRITE_VOLUME}]';
    expect(granted(spec)).toEqual({
      'volume--c--s--v': 'account users: WRITE_VOLUME; analysts: READ_VOLUME,WRITE_VOLUME',
    });
  });

  test('a grant holds through its last day, and is then left out with its implied usage', () => {
    const folder = project('volumes: {v: {grants: {analysts: {privileges: read, expires: 2026-01-15}}}}');
    expect(compileFolder(folder).estates[0].catalogs.get('c').grants).toHaveLength(1);
    const { estates, problems } = compileFolder(folder, { asOf: '2026-01-16' });
    expect([estates[0].volumes.get('c.s.v').grants, estates[0].catalogs.get('c').grants]).toEqual([[], []]);
    expect(problems.filter(({ severity }) => severity === 'warning').map(({ code }) => code)).toEqual([
      'expired-grant',
    ]);
  });

  test('nothing implied is written to an unmanaged parent that has no grants key', () => {
    const spec = 'catalogs: {raw: {managed: false}}\nschemas: {raw.s: {managed: false, grants: {analysts: read}}}';
    expect(Object.keys(synth(spec).resource.databricks_grant)).toEqual(['schema--raw--s--analysts']);
    expect(validate(spec)).toEqual([
      'a.yaml:2:54 usage-not-granted: analysts needs USE_CATALOG on raw, whose grants are managed elsewhere',
    ]);
  });
});
