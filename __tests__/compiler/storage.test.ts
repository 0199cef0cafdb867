import { STORAGE } from '../support/lakehouse';
import { estateOf, problemsOf } from '../support/project';
import { cases } from './reported';

const COLUMNS = 'columns: [{name: id, type: int}]';
const ROLE = 'aws_role: "arn:aws:iam::123456789012:role/lake"';
const METASTORE = 'metastore_id: 11111111-2222-4333-8444-555555555555';

describe('credentials, locations and placement', () => {
  cases([
    [STORAGE],
    ['storage_credentials: {k: {managed: false}}\nexternal_locations: {l: {managed: false, url: "s3://b"}}'],
    ['storage_credentials: {k: }', '1 missing-key: this credential has no identity'],
    [
      `storage_credentials: {k: {${ROLE},\n  gcp_service_account: databricks}}`,
      '2 conflicting-keys: aws_role and gcp_service_account cannot both be set',
    ],
    [
      `storage_credentials: {k: {${ROLE}, azure_managed_identity: x}}`,
      '1 conflicting-keys: azure_managed_identity cannot be set without azure_access_connector',
    ],
    ['storage_credentials: {k: {aws_role: lake}}', '1 invalid-value: aws_role cannot be "lake"'],
    [
      'storage_credentials: {k: {azure_access_connector: lake}}',
      '1 invalid-value: azure_access_connector cannot be "lake"',
    ],
    [
      'storage_credentials: {k: {managed: false, read_only: true}}',
      '1 unmanaged-setting: read_only cannot be set when managed is false',
    ],
    [`storage_credentials: {k: {${ROLE}, workspaces: {"1": read_only}}}`, '1 invalid-value: 1 cannot be "read_only"'],
    [
      `storage_credentials: {k: {${ROLE}, grants: {etl: [SELECT]}}}`,
      '1 privilege-mismatch: SELECT cannot be granted on a storage credential',
    ],
    ['external_locations: {l: {url: "s3://b"}}', '1 missing-key: credential is missing'],
    [
      'external_locations: {l: {url: "s3://b", credential: k}}',
      '1 unknown-reference: storage credential "k" is not declared',
    ],
    ['external_locations: {l: {url: /mnt/lake, managed: false}}', '1 invalid-value: url cannot be "/mnt/lake"'],
    [
      'external_locations:\n  a: {url: "s3://b/x/y", managed: false}\n  b: {url: "s3://b/x/", managed: false}',
      '3 invalid-value: this overlaps external location a, at s3://b/x/y',
    ],
    ['external_locations:\n  a: {url: "s3://b/x", managed: false}\n  b: {url: "s3://b/xy", managed: false}'],
    ['catalogs: {d: {workspaces: {prod: read_only}}}', '1 invalid-value: workspaces is not valid'],
    [
      'catalogs: {d: {managed: false, workspaces: {"1": read_only}}}',
      '1 unmanaged-setting: workspaces cannot be set when managed is false',
    ],
    [
      'metastore_assignments: {m: {metastore_id: main, workspace_id: 1}}',
      '1 invalid-value: metastore_id cannot be "main"',
    ],
    [
      `metastore_assignments: {m: {${METASTORE}, workspace_id: adb-1}}`,
      '1 invalid-value: workspace_id cannot be "adb-1"',
    ],
    [
      `metastore_assignments:\n  a: {${METASTORE}, workspace_id: 1}\n  b: {${METASTORE}, workspace_id: 1}`,
      '3 duplicate: workspace "1" is declared twice; the other is at a.yaml:2:73',
    ],
    ['models: {c.nope.m: }', '1 unknown-reference: schema "c.nope" is not declared'],
    [
      'functions: {m: {returns: int, sql: "1"}}\nmodels: {m: }',
      '2 duplicate: function "c.s.m" is declared twice; the other is at a.yaml:1:13',
    ],
    [`models: {m: }\ntables: {t: {${COLUMNS}, row_filter: {use: m}}}`, '2 policy-mismatch: c.s.m is a model'],
  ]);
});

describe('paths', () => {
  const withLocations = (spec: string) => `${spec}
external_locations: {lake: {url: "s3://lake/data/", managed: false}, old: {url: "s3://old", credential: k, read_only: true}}
storage_credentials: {k: {managed: false}}`;
  const outside = (path: string) => `1 outside-locations?: ${path} lies in no declared external location`;
  cases(
    [
      [`tables: {t: {location: "s3://lake/data/t", ${COLUMNS}}}\nvolumes: {v: {location: "s3://lake/data/t2/"}}`],
      [`tables: {t: {location: "s3://old/t", ${COLUMNS}}}`],
      ['schemas: {c.x: {storage_root: "s3://lake/data"}}\nvolumes: {v: {location: "s3://lake/data/v"}}'],
      ['volumes: {v: {managed: false, location: "s3://far/v"}}'],
      [`tables: {t: {location: "s3://far/t", ${COLUMNS}}}`, outside('s3://far/t')],
      ['volumes: {v: {location: "s3://lake/database"}}', outside('s3://lake/database')],
      ['catalogs: {d: {storage_root: "s3://lake"}}', outside('s3://lake')],
      ['schemas: {c.x: {storage_root: "gs://lake/data"}}', outside('gs://lake/data')],
      [
        `volumes: {v: {location: "s3://lake/data/v"}}\ntables: {t: {location: "s3://lake/data/v/t", ${COLUMNS}}}`,
        '2 invalid-value: this path overlaps that of c.s.v',
      ],
      [
        'schemas: {c.x: {storage_root: "s3://lake/data/v/x"}}\nvolumes: {v: {location: "s3://lake/data/v"}}',
        '2 invalid-value: this path overlaps that of c.x',
      ],
      [
        'catalogs: {d: {storage_root: "s3://old/d"}}',
        '1 invalid-value: external location old is read-only, so nothing can be stored here',
      ],
    ],
    withLocations,
  );

  test('a slip in a path gets the location as a hint', () => {
    const [{ hint }] = problemsOf(withLocations('volumes: {v: {location: "s3://lake/dta/v"}}'));
    expect(hint).toBe('did you mean a path under s3://lake/data?');
  });
});

describe('layers', () => {
  const FEED = { 'delta.enableChangeDataFeed': 'true' };
  const BRONZE = { ...FEED, 'delta.autoOptimize.optimizeWrite': 'true' };
  const SILVER = { ...BRONZE, 'delta.enableRowTracking': 'true' };
  const layered = (keys: string) => `
layers:
  Gold: {cluster_by: none, predictive_optimization: DISABLE, properties: {delta.enableRowTracking: , team: bi}}
  archive: {properties: {delta.appendOnly: true}}
schemas: {c.x: {layer: silver}, c.gold: {layer: gold}, c.own: {layer: gold, predictive_optimization: INHERIT}}
tables: {c.x.t: {columns: [{name: id, type: int}, {name: n, type: int}], ${keys}}}`;

  test.each([
    ['', 'auto', SILVER],
    ['layer: Bronze', 'auto', BRONZE],
    ['layer: gold', undefined, { ...BRONZE, team: 'bi' }],
    ['layer: archive', undefined, { 'delta.appendOnly': 'true' }],
    ['cluster_by: [id]', ['id'], SILVER],
    ['cluster_by: none', 'none', SILVER],
    ['partition_by: id', undefined, SILVER],
    ['location: "s3://b/t"', undefined, SILVER],
    ['location: "s3://b/t", format: csv', undefined, {}],
    ['managed: false', undefined, {}],
    ['properties: {delta.enableRowTracking: false}', 'auto', { ...SILVER, 'delta.enableRowTracking': 'false' }],
  ])('a table with {%s} in a silver schema', (keys, clusterBy, properties) => {
    const table = estateOf(layered(keys)).tables.get('c.x.t');
    expect([table.clusterBy, Object.fromEntries(table.properties)]).toEqual([clusterBy, properties]);
  });

  test('a schema gets predictive optimization, unless it sets its own', () => {
    const { schemas } = estateOf(layered(''));
    const settings = ['c.s', 'c.x', 'c.gold', 'c.own'].map((name) => schemas.get(name).predictiveOptimization);
    expect(settings).toEqual([undefined, 'ENABLE', 'DISABLE', 'INHERIT']);
  });

  test('each default knows its layer, and the line where the project set it', () => {
    const spec = layered('layer: gold, properties: {delta.autoOptimize.optimizeWrite: false}');
    const { defaults } = estateOf(spec).tables.get('c.x.t');
    expect([...defaults].map(([key, { layer, at }]) => [key, layer, at?.location.line])).toEqual([
      ['property delta.enableChangeDataFeed', 'gold', undefined],
      ['property team', 'gold', 2],
    ]);
  });

  cases([
    ['schemas: {c.x: {layer: silvr}}', '1 unknown-reference: there is no layer "silvr"'],
    [`tables: {t: {layer: constructor, ${COLUMNS}}}`, '1 unknown-reference: there is no layer "constructor"'],
    ['tables: {t: {layer: gold, managed: false}}', '1 unmanaged-setting: layer cannot be set when managed is false'],
    [
      `tables: {t: {layer: gold, format: csv, location: "s3://b/t", ${COLUMNS}}}\nexternal_locations: {l: {url: "s3://b", managed: false}}`,
      '1 conflicting-keys: layer cannot be set on a CSV table',
    ],
    [`layers: {gold: {properties: {note: "it's"}}}`, '1 invalid-value: note cannot be "it\'s"'],
    ['layers: {gold: , GOLD: }', '1 duplicate: layer "GOLD" is declared twice; the other is at a.yaml:1:10'],
  ]);
});
