import { EXTRA, METRICS, PIPELINE, POLICIES, QUALITY, SHARING, STORAGE } from './lakehouse';

/** Specs that, with the values below tried on each entry, use every key of every kind. */

const CORE = `
roles: {reader: [read]}
groups: {team: {members: [ann@example.com], description: A team}}
service_principals: {bot: {application_id: 00000000-0000-4000-8000-00000000000b, description: A bot}}
layers: {own: {properties: {a: b}, cluster_by: auto, predictive_optimization: enable}}
catalogs: {d: {}, theirs: {managed: false}}
schemas: {d.s: {layer: own}}
volumes: {c.s.files: {}}
functions:
  c.s.f: {parameters: [{name: a, type: int, default: "1", description: A}], returns: int, sql: a + 1}
  c.s.g: {returns: [{name: n, type: int, description: N}], sql_file: one.sql}
row_filters:
  c.s.rows: {type: string, unrestricted: [finance], allow: {team: [EU]}}
  c.s.sql_rows: {parameters: [{name: r, type: string}], sql: "r = 'EU'"}
  c.s.file_rows: {parameters: [{name: r, type: string}], sql_file: test.sql}
  c.s.their_rows: {managed: false}
column_masks:
  c.s.hide: {type: string, method: redact, unmasked: [finance]}
  c.s.sql_hide: {parameters: [{name: r, type: string}], sql: "'x'"}
  c.s.file_hide: {parameters: [{name: r, type: string}], sql_file: text.sql}
tables:
  d.s.laid: {columns: [{name: id, type: int}]}
  c.s.parent: {columns: [{name: id, type: bigint, nullable: false, identity: always}], primary_key: [id]}
  c.s.t:
    columns: [{name: id, type: bigint}, {name: region, type: string, renamed_from: zone}, {name: email, type: string, mask: c.s.hide}]
    foreign_keys: [{columns: [id], references: c.s.parent, referenced_columns: [id]}]
    row_filter: {use: c.s.rows, columns: [region]}
    grants: {team: reader, bot: {privileges: [read], expires: 2030-01-01, reason: A trial}}
  c.s.csv: {format: csv, location: "s3://b/csv", options: {header: "true"}, columns: [{name: id, type: int}]}
  c.s.theirs: {managed: false, masks: {card: c.s.hide}}
views:
  c.s.v: {sql: SELECT id FROM c.s.t}
  c.s.w: {sql_file: one.sql}
  c.s.their_view: {managed: false, columns: [{name: a, type: int}]}
drop: [c.s.gone]
`;

const SELECTORS = `
storage_credentials: {kx: {aws_role: "arn:aws:iam::123456789012:role/x", workspaces: {7: read_write}}, g: {gcp_service_account: databricks}, k: {aws_role: "arn:aws:iam::123456789012:role/k"}, az: {azure_access_connector: /subscriptions/1/resourceGroups/g/providers/Microsoft.Databricks/accessConnectors/a, azure_managed_identity: /subscriptions/1/resourceGroups/g/providers/Microsoft.ManagedIdentity/userAssignedIdentities/i}}
external_locations: {l: {url: "s3://b", credential: k}}
volumes: {c.s.files: {}}
models: {c.s.m: {}}
functions: {c.s.f: {returns: int, sql: "1"}}
tables:
  c.s.t: &indexed {layer: silver, columns: [{name: id, type: int}, {name: idx, type: int}, {name: e, type: array<float>}, {name: ex, type: array<float>}, {name: a, type: string}, {name: ax, type: string}]}
  c.s.tx: *indexed
views: {c.s.v: {sql: SELECT 1 AS n}}
vector_endpoints: {e: {}, ex: {}}
vector_indexes: {c.s.i: {endpoint: e, source: c.s.t, key: id, vector: e, dimensions: 3}, c.s.j: {endpoint: e, source: c.s.t, key: id, text: a, model: m}}
grants:
  - {principals: [finance], privileges: [MANAGE], reason: Why, catalogs: [c], schemas: [c.s], tables: [c.s.t], views: [c.s.v], volumes: [c.s.files], functions: [c.s.f], models: [c.s.m], vector_indexes: [c.s.i], external_locations: [l], storage_credentials: [k]}
assertions:
  - {principal: analysts, cannot: [manage], catalogs: [c], schemas: [c.s], tables: [c.s.t], views: [c.s.v], volumes: [c.s.files], functions: [c.s.f], models: [c.s.m], vector_indexes: [c.s.i], external_locations: [l], storage_credentials: [k]}
  - {principals: [finance], can: [manage], catalogs: [c]}
  - {principal: analysts, cannot: read, tables: [c.s.t]}
waivers: [{rule: no-owner, objects: [c.s.t], reason: Later}]
`;

const CONTENT = `
warehouses: {big: {}, theirs: {managed: false, id: abc123}, taken: {adopt: true, id: def456}}
destinations:
  mail: {email: {addresses: [a@example.com]}}
  chat: {slack: {url: {secret: chat}}}
  team: {teams: {url: {secret: team}}}
  page: {pagerduty: {integration_key: {secret: page}}}
  hook: {webhook: {url: "https://hooks.invalid/a", username: u, password: {secret: p}}}
  theirs: {id: 11111111-1111-4111-8111-111111111111}
routes: {critical: [page]}
tables:
  c.s.t: {columns: [{name: id, type: int}, {name: city, type: string}]}
  c.s.u: {columns: [{name: id, type: int}]}
functions: {c.s.f: {returns: [{name: n, type: int}], sql: SELECT 1 AS n}}
alerts:
  a: {sql: SELECT count(*) AS n FROM c.s.t, when: n > 1, schedule: 0 8 * * *, notify: [mail]}
  b: {sql_file: one.sql, when: n > 1, schedule: 0 8 * * *, severity: critical, adopt: true, id: abc}
dashboards:
  d:
    datasets: {q: {sql: SELECT city FROM c.s.t}}
    filters: [{type: multi-select, column: city}]
    pages: [{title: P, widgets: [{type: counter, title: N, value: count(*)}]}]
  e: {file: e.lvdash.json, adopt: true, id: abc}
genie_spaces:
  s:
    tables: [c.s.t, c.s.u]
    instructions: Be brief.
    sample_questions: [How many?]
    examples: [{question: Which cities?, sql: SELECT city FROM c.s.t}]
    functions: [c.s.f]
    joins: [{left: c.s.t, right: c.s.u, on: t.id = u.id, relationship: one_to_one}]
    measures: {total: {sql: count(t.id)}}
    filters: {some: {sql: t.id > 1}}
    expressions: {twice: {sql: t.id * 2}}
    benchmarks: [{question: How many cities?, sql: SELECT count(city) FROM c.s.t}]
  t: {file: t.geniespace.json, adopt: true, id: abc}
`;

const MORE = `
tables:
  c.s.t: {columns: [{name: id, type: int}, {name: city, type: string}]}
  c.s.u: {columns: [{name: id, type: int}]}
  c.s.made: {pipeline: p, type: materialized_view, sql_file: one.sql}
  c.s.stays: {pipeline: p, sql: SELECT 1 AS n}
  c.s.other: {pipeline: px, sql: SELECT 1 AS n}
  c.s.tx: {columns: [{name: id, type: int}, {name: city, type: string}]}
governed_tags: {a: {}, ax: {}}
column_masks: {c.s.mask: {type: string, method: nullify}, c.s.maskx: {type: string, method: nullify}}
row_filters: {c.s.rows: {type: string, unrestricted: [finance]}, c.s.rowsx: {type: string, unrestricted: [etl]}}
policies: {masking: {on: c, mask: c.s.mask, columns: a}, filtering: {on: c, row_filter: c.s.rows, columns: a}}
pipelines: {p: {}, px: {}}
jobs: {j: {tasks: {a: {sql_file: one.sql, warehouse: wh}}}}
metric_views:
  c.s.m:
    source: c.s.t
    filter: id > 0
    parameters: [{name: least, data_type: int}]
    joins: [{name: u, source: c.s.u, on: source.id = u.id}]
    fields: [{name: city, expr: city}]
    measures: [{name: n, expr: count(1)}]
  c.s.stored:
    source: c.s.t
    dimensions: [{name: city, expr: city}]
    measures: [{name: n, expr: count(1)}]
    materialization: {schedule: every 6 hours, mode: relaxed, materialized_views: [{name: base, type: unaggregated}]}
  c.s.n: {file: n.metric.json}
quality_checks: {c.s.t: {file: checks.json, custom_functions: [mine]}}
anomaly_detection: {c.s: {exclude: [u]}}
`;

export const SPECS = { CORE, SELECTORS, CONTENT, MORE, STORAGE, SHARING, POLICIES, METRICS, PIPELINE, QUALITY };

const variants = (name: string, text: (n: number) => string) => ({ [name]: text(1), [`other-${name}`]: text(2) });

/** Each file has a twin, `other-NAME`, that means something else. */
export const FILES = {
  ...EXTRA,
  'other-extra.py': 'print(2)\n',
  ...variants('one.sql', (n) => `SELECT ${n} AS n`),
  ...variants('test.sql', (n) => `r = '${n}'`),
  ...variants('text.sql', (n) => `'${n}'`),
  ...variants('n.metric.json', (n) =>
    JSON.stringify({ version: '1.1', source: 'c.s.t', measures: [{ name: 'n', expr: `count(${n})` }] }),
  ),
  ...variants('checks.json', (n) =>
    JSON.stringify([{ name: `c${n}`, check: { function: 'is_not_null', arguments: { column: 'id' } } }]),
  ),
  ...variants('e.lvdash.json', (n) => JSON.stringify({ pages: [{ name: 'p', displayName: `P${n}`, layout: [] }] })),
  ...variants('t.geniespace.json', (n) =>
    JSON.stringify({ version: 2, data_sources: { tables: [{ identifier: n === 1 ? 'c.s.t' : 'c.s.u' }] } }),
  ),
};

/** What to try for a key, beside what its type and its present value suggest. */
export const VALUES = {
  owner: ['finance'],
  run_as: ['etl'],
  grants: [{ finance: ['MANAGE'] }, {}],
  permissions: [{ finance: 'manage' }],
  tags: [{ topic: 'x' }],
  properties: [{ topic: 'x' }],
  configuration: [{ topic: 'x' }],
  parameters: [{ topic: 'x' }],
  settings: [{ theme: { font: 'x' } }],
  raw: [{ uiSettings: { a: 1 } }],
  environments: [['test']],
  workspaces: [{ 7: 'read_only' }, { 7: 'read_write' }],
  privileges: [['READ_METADATA']],
  principal: ['etl'],
  sql: ['SELECT 7 AS n'],
  tables: [['c.s.u', { name: 'c.s.t', description: 'Cities' }]],
  principals: [['admins-of-data'], ['etl']],
  storage_root: ['s3://lake/data/root'],
  folder: ['/Platform/x'],
  path: ['/Platform/x.json'],
  warehouse: ['big'],
  timezone: ['Europe/Paris'],
  schedule: ['0 9 * * *'],
  notify: ['b@example.com'],
  retrigger: ['always'],
  expires: ['2031-01-01'],
  size: ['Large'],
  layer: ['gold'],
  schema: ['c.s'],
  cluster_by: ['auto', ['id']],
  partition_by: [['id']],
  when: ['region'],
  to: ['finance'],
  on: ['c.s'],
  mask: ['c.s.sql_hide'],
  type: ['string', 'bigint'],
  version: ['1.1'],
  auto_stop_minutes: [45],
  max_clusters: [3],
  min_clusters: [1],
};
