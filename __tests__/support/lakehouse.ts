/** Valid specs of the kinds beyond tables and dashboards. Each stands by itself on `BASE`. */

export const STORAGE = `
metastore_assignments:
  main: {metastore_id: 11111111-1111-4111-8111-111111111111, workspace_id: "9007199254740993"}
storage_credentials:
  aws: {aws_role: "arn:aws:iam::123456789012:role/lake", workspaces: {"42": read_write}, grants: {etl: [CREATE_EXTERNAL_LOCATION]}}
  azure: {azure_access_connector: /subscriptions/1/resourceGroups/g/providers/Microsoft.Databricks/accessConnectors/a}
  gcp: {gcp_service_account: databricks}
external_locations:
  lake: {url: "s3://lake/data/", credential: aws, grants: {etl: [READ_FILES]}}
catalogs:
  bound: {storage_root: "s3://lake/data/bound", workspaces: {"9007199254740995": read_only}}
volumes:
  c.s.inbox: {location: "s3://lake/data/inbox"}
tables:
  c.s.t: {location: "s3://lake/data/t", columns: [{name: id, type: int}]}
models:
  c.s.churn: {description: Who leaves, grants: {analysts: [EXECUTE]}}
`;

export const SHARING = `
tables:
  c.s.t: {columns: [{name: id, type: int}, {name: country, type: string}], partition_by: [country]}
  c.s.u: {columns: [{name: id, type: int}]}
views:
  c.s.v: {sql: SELECT id FROM c.s.u}
recipients:
  acme: {allowed_ips: [192.0.2.0/24]}
  sister: {sharing_id: "aws:eu-west-1:11111111-2222-4333-8444-555555555555"}
shares:
  partners:
    description: For partners
    recipients: [acme, sister]
    tables: [c.s.v, {name: c.s.u, history: true}, {name: c.s.t, as: sales.orders, partitions: [{country: FR}, {country: PT}]}]
providers:
  weather: {profile: {secret: weather_profile}}
catalogs:
  forecasts: {share: weather.daily, grants: {analysts: [USE_CATALOG]}}
`;

export const POLICIES = `
governed_tags:
  pii: {values: [phone, email]}
  region:
column_masks:
  c.s.hide: {type: string, unmasked: [admins-of-data], method: redact}
row_filters:
  c.s.own: {type: string, allow: {analysts: [EU]}}
policies:
  emails: {on: c, mask: c.s.hide, columns: pii=email, except: finance}
  regions: {on: c.s, row_filter: c.s.own, columns: region, to: analysts}
tables:
  c.s.t:
    columns: [{name: email, type: string, tags: {pii: email}}, {name: region, type: string, tags: {region: ""}}]
grants:
  - {principals: [analysts], schemas: [c.s], privileges: read}
`;

export const METRICS = `
tables:
  c.s.t: {columns: [{name: city, type: string}, {name: amount, type: double}]}
metric_views:
  c.s.sales:
    description: Sales by city
    source: c.s.t
    dimensions: [{name: city, expr: city}]
    measures: [{name: total, expr: SUM(amount)}]
    tags: {domain: sales}
    grants: {analysts: read}
`;

export const PIPELINE = `
volumes: {c.s.inbox: }
column_masks:
  c.s.hide: {type: string, unmasked: [etl], method: redact}
pipelines:
  load: {run_as: etl, files: [extra.py], notify: ops@example.com, permissions: {analysts: view}}
tables:
  c.s.t:
    pipeline: load
    layer: bronze
    sql: SELECT id, email FROM STREAM read_files('/Volumes/c/s/inbox')
    columns: [{name: id, type: int}, {name: email, type: string, mask: c.s.hide, tags: {pii: email}}]
    expectations: {has_id: {check: id > 0, on_violation: drop}}
    quarantine: c.s.rejected
    grants: {analysts: read}
views:
  c.s.v: {sql: SELECT id FROM c.s.t}
grants:
  - {principals: [etl], schemas: [c.s], privileges: create}
jobs:
  nightly:
    schedule: 0 2 * * *
    permissions: {analysts: run}
    tasks:
      load: {pipeline: load}
      check: {notebook: /Shared/check, depends_on: load, parameters: {day: "\${env}"}}
      tidy: {sql: OPTIMIZE c.s.t, depends_on: [load, check]}
`;
export const EXTRA = { 'extra.py': 'print("$${not_terraform}")\n' };

export const QUALITY = `
tables:
  c.s.t: {layer: silver, columns: [{name: id, type: int}, {name: body, type: string}], primary_key: [id]}
anomaly_detection:
  c.s: {alert: {}}
quality_checks:
  c.s.t:
    checks: [{criticality: error, check: {function: is_not_null, arguments: {column: id}}}]
vector_endpoints:
  search: {permissions: {analysts: use}}
vector_indexes:
  c.s.by_meaning: {endpoint: search, source: c.s.t, text: body, model: databricks-gte-large-en, grants: {analysts: read}}
`;
