import { METRICS, QUALITY } from '../support/lakehouse';
import { estateOf } from '../support/project';
import { cases } from './reported';

describe('anomaly detection', () => {
  const watched = (spec: string) => `${spec}
schemas: {c.x: }
tables: {"o'k": {managed: false}, c.x.t: {managed: false}}`;
  const alertOf = (keys: string) => [...estateOf(watched(`anomaly_detection: {c.s: {${keys}}}`)).alerts.values()];

  test('has no alert unless one is asked for', () => {
    expect(alertOf('')).toEqual([]);
  });

  test('its ready alert looks daily at its own schema, less the excluded tables', () => {
    const [alert] = alertOf(`exclude: ["o'k", "c.s.O'K"], alert: {}`);
    expect(alert).toMatchObject({ title: 'Unhealthy tables in c.s', schedule: '0 0 7 * * ?' });
    expect(alert.sql.info).toMatchObject({ checked: true, tables: ['system.data_quality_monitoring.table_results'] });
    expect(alert.sql.text).toContain(
      "WHERE catalog_name = 'c' AND schema_name = 's'\n    AND table_name <> 'o\\'k'\n    AND event_time",
    );
  });

  test('the alert takes a title and schedule', () => {
    expect(alertOf('alert: {title: Stale, schedule: 0 * * * *}')).toMatchObject([
      { title: 'Stale', schedule: '0 0 * * * ?' },
    ]);
  });

  cases(
    [
      ['anomaly_detection: {c.y: }', '1 unknown-reference: schema "c.y" is not declared'],
      ['anomaly_detection: {s: {exclude: [t]}}', '1 unknown-reference: table "c.s.t" is not declared'],
      ['anomaly_detection: {s: {exclude: [c.x.t]}}', '1 invalid-value: c.x.t is not in c.s'],
      ['anomaly_detection: {s: {alert: {sql: SELECT 1}}}', '1 unknown-key: unknown key "sql"'],
      [
        'anomaly_detection: {s: {alert: {\n  notify: pager}}}',
        '2 unknown-reference: destination "pager" is not declared',
      ],
      [
        'anomaly_detection: {s: {alert: {\n  schedule: often}}}',
        '2 invalid-schedule: schedule "often" cannot be used: it has 1 field; Unix cron has 5, and Quartz 6 or 7',
      ],
    ],
    watched,
  );
});

describe('vector indexes', () => {
  const COLUMNS = 'columns: [{name: id, type: bigint}, {name: body, type: string}, {name: v, type: array<float>}]';
  const index = (keys: string) => `vector_indexes: {i: {endpoint: e, ${keys}}}
vector_endpoints: {e: }
tables:
  t: {layer: bronze, ${COLUMNS}, primary_key: id}
  pair: {layer: bronze, ${COLUMNS}, primary_key: [id, body]}
  no_feed: {${COLUMNS}, primary_key: id}
  csv: {${COLUMNS}, primary_key: id, format: csv, location: "s3://b/t"}
  filtered: {layer: bronze, ${COLUMNS}, primary_key: id, row_filter: {use: all}}
  by_policy: {layer: bronze, ${COLUMNS}, primary_key: id}
  theirs: {managed: false}
  streamed: {pipeline: p, layer: bronze, sql: SELECT * FROM STREAM c.s.t}
  computed: {pipeline: p, layer: bronze, sql: SELECT * FROM c.s.t}
views: {v: {sql: SELECT * FROM c.s.t}}
pipelines: {p: }
policies: {p: {on: c.s.by_policy, row_filter: all}}
external_locations: {l: {url: "s3://b", managed: false}}
functions: {all: {returns: boolean, sql: "true"}}`;
  const TEXT = 'text: body, model: m';
  const guarded = (name: string) =>
    `1 invalid-index: c.s.${name} has a row filter or mask, which an index would not apply`;

  test.each(['t', 'streamed'])('an index on %s reads all its columns', (source) => {
    const built = estateOf(index(`source: ${source}, key: ID, ${TEXT}`)).vectorIndexes.get('c.s.i');
    expect(built).toMatchObject({
      key: 'id',
      reads: { columnsRead: ['id', 'body', 'v'].map((name) => `c.s.${source}.${name}`) },
    });
  });

  cases(
    [
      ['source: t, vector: v, dimensions: 8'],
      [`source: theirs, key: id, ${TEXT}`],
      [`source: v, ${TEXT}`, '1 invalid-index: c.s.v is not a table'],
      [`source: csv, ${TEXT}`, '1 invalid-index: c.s.csv is a CSV table'],
      [`source: computed, key: id, ${TEXT}`, '1 invalid-index: c.s.computed is a materialized view'],
      [`source: no_feed, ${TEXT}`, '1 invalid-index: c.s.no_feed has no change data feed'],
      [`source: filtered, ${TEXT}`, guarded('filtered')],
      [`source: by_policy, ${TEXT}`, guarded('by_policy')],
      [`source: pair, ${TEXT}`, '1 missing-key: c.s.pair has no primary key of one column'],
      [`source: t, key: v, ${TEXT}`, '1 invalid-index: the key v is array<float>'],
      [`source: t, key: idd, ${TEXT}`, '1 unknown-column: c.s.t has no column "idd"'],
      ['source: streamed, key: id, text: bdy, model: m', '1 unknown-column: c.s.streamed has no column "bdy"'],
      ['source: t, text: id, model: m', '1 invalid-index: id is bigint'],
      ['source: t, vector: body, dimensions: 8', '1 invalid-index: body is string'],
      ['source: t', '1 missing-key: an index needs text and model, or vector and dimensions'],
      ['source: t, text: body', '1 missing-key: model is missing'],
      ['source: t, vector: v', '1 missing-key: dimensions is missing'],
      [`source: t, ${TEXT}, vector: v`, '1 conflicting-keys: text and vector cannot both be set'],
      [`source: t, ${TEXT}, dimensions: 8`, '1 conflicting-keys: dimensions cannot be set beside text'],
      ['source: t, vector: v, dimensions: 8, model: m', '1 conflicting-keys: model cannot be set beside vector'],
      [`source: t, ${TEXT}, grants: {etl: [MODIFY]}`, '1 privilege-mismatch: MODIFY cannot be granted on an index'],
    ],
    index,
  );

  const another = (name: string, endpoint: string) =>
    `${QUALITY}  ${name}: {endpoint: ${endpoint}, source: t, ${TEXT}}`;
  cases([
    [QUALITY],
    [another('a-b', 'search'), '12 invalid-name: "c.s.a-b" cannot name an index'],
    [another('b', 'serch'), '12 unknown-reference: vector endpoint "serch" is not declared'],
    [
      `${QUALITY}policies: {p: {on: c.s.by_meaning, row_filter: all}}\nfunctions: {all: {returns: boolean, sql: "true"}}`,
      '12 invalid-value: c.s.by_meaning is not a table',
    ],
    [
      'vector_endpoints: {e: {managed: false, permissions: {analysts: use}}}',
      '1 conflicting-keys: permissions cannot be set when managed is false',
    ],
  ]);
});

describe('Genie is warned', () => {
  const calling = (type: string) => `genie_spaces: {g: {tables: [far.away.t],
  functions: [f]}}
functions: {f: {parameters: [{name: day, type: ${type}}], returns: int, sql: "1"}}`;
  const names = (count: number) => Array.from({ length: count }, (_, index) => `far.away.t${index}`);
  const crowded = '1 genie-quality?: this space has 21 tables, and Genie chooses badly among more than about 20';
  cases(
    [
      [calling('string')],
      [calling('DATE'), '2 genie-quality?: Genie may fail to fill in day, a date parameter of c.s.f'],
      [`genie_spaces: {g: {tables: [${names(20).join()}]}}`],
      [`genie_spaces: {g: {tables: [${names(21).join()}]}}`, crowded],
      ['genie_spaces: {exported: {file: g.json}}', crowded],
    ],
    undefined,
    {
      'g.json': JSON.stringify({
        version: 2,
        data_sources: { tables: names(21).map((identifier) => ({ identifier })) },
      }),
    },
  );
});

describe('a metric view', () => {
  const dashboard = (sql: string, value = 'total') => `dashboards:
  d:
    datasets: {a: {sql: "${sql}"}}
    pages: [{widgets: [{type: bar, dataset: a, x: city, y: sum(${value})}]}]`;
  const TOTALS = 'SELECT city, MEASURE(total) AS total FROM c.s.sales GROUP BY ALL';

  test('stands among the metric views of a Genie space, and not among its tables', () => {
    const { document } = estateOf(`genie_spaces: {g: {tables: [sales, t]}}${METRICS}`).genieSpaces.get('g');
    expect(document.data_sources).toEqual({
      tables: [{ identifier: 'c.s.t' }],
      metric_views: [{ identifier: 'c.s.sales' }],
    });
  });

  cases(
    [
      [dashboard(TOTALS)],
      [dashboard(TOTALS.replace('(total)', '(amount)')), '3 unknown-column: there is no column "amount" in c.s.sales'],
      [dashboard(TOTALS, 'amount'), '4 unknown-column: dataset a has no column "amount"'],
      [`genie_spaces: {g: {tables: [sales], examples: [{question: Q, sql: "${TOTALS}"}]}}`],
      [
        'genie_spaces: {g: {tables: [{name: sales, columns: {amount: {exclude: true}}}]}}',
        '1 unknown-column: c.s.sales has no column "amount"',
      ],
    ],
    (spec) => spec + METRICS,
  );
});
