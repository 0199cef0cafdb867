import { flowStatement } from '../../formats/sql/pipeline';
import { EXTRA, PIPELINE } from '../support/lakehouse';
import { estateOf } from '../support/project';
import { Rehearsal } from '../support/rehearsal';
import { cases } from './reported';

const ID = 'columns: [{name: id, type: int}]';
const QUERY = 'sql: SELECT id FROM c.s.raw';
const DROPS = 'expectations: {e: {check: id > 0, on_violation: drop}}';
const REST = `
  raw: {columns: [{name: id, type: int}, {name: land, type: string}], primary_key: id}
  other: {${ID}, primary_key: id}
  theirs: {managed: false, ${ID}, primary_key: id}
  sibling: {pipeline: load, ${QUERY}, ${ID}, primary_key: id}
pipelines: {load: }
column_masks: {hide: {type: string, method: redact, unmasked: [etl]}}
row_filters: {own: {type: string, allow: {analysts: [EU]}}}`;
/** The keys of the table `t` stand on line 2. */
const table = (keys: string) => `tables:\n  t: {pipeline: load, ${keys}}${REST}`;

describe('the SQL of a table', () => {
  const statementOf = (spec: string, name = 'c.s.t') => flowStatement(estateOf(spec).tables.get(name));
  const FULL = `tables:
  t:
    pipeline: load
    layer: bronze
    description: It's in C:\\ or $\${home}
    sql: SELECT id, land FROM STREAM c.s.raw; -- all
    columns: [{name: id, type: int}, {name: land, type: string, description: "a'\\\\\\nb", mask: hide}]
    primary_key: id
    foreign_keys: [{columns: id, references: raw}]
    row_filter: {use: own, columns: land}
    properties: {"o'k": "'); DROP"}
    expectations:
      a\`b: land <> ''
      positive: {check: id > 0 -- why, on_violation: drop}
      known: {check: land = 'EU' OR id = 1, on_violation: drop}
      small: {check: id < 9, on_violation: fail}
    quarantine: bad${REST}`;
  // Backticks stand as double quotes here.
  const sql = (text: string) => text.replaceAll('"', '`');
  const LAND = String.raw`"land" string COMMENT 'a\'\\\nb' MASK "c"."s"."hide"`;
  const SETTINGS = String.raw`TBLPROPERTIES (
  'o\'k' = '\'); DROP',
  'delta.enableChangeDataFeed' = 'true',
  'delta.autoOptimize.optimizeWrite' = 'true'
)
WITH ROW FILTER "c"."s"."own" ON ("land")`;

  test("has its keys, expectations, filter and masks, and users' text stays text", () => {
    expect(statementOf(FULL)).toBe(
      sql(String.raw`CREATE OR REFRESH STREAMING TABLE "c"."s"."t" (
  "id" int NOT NULL,
  ${LAND},
  CONSTRAINT "a""b" EXPECT (coalesce((land <> ''), false)),
  CONSTRAINT "positive" EXPECT (coalesce((id > 0 -- why
), false)) ON VIOLATION DROP ROW,
  CONSTRAINT "known" EXPECT (coalesce((land = 'EU' OR id = 1), false)) ON VIOLATION DROP ROW,
  CONSTRAINT "small" EXPECT (coalesce((id < 9), false)) ON VIOLATION FAIL UPDATE,
  PRIMARY KEY ("id"),
  FOREIGN KEY ("id") REFERENCES "c"."s"."raw" ("id")
)
CLUSTER BY AUTO
COMMENT 'It\'s in C:\\ or $\{home}'
${SETTINGS}
AS SELECT id, land FROM STREAM c.s.raw
;
`),
    );
  });

  test('of a quarantine has the same filter and masks, and nothing that would refuse a row', () => {
    expect(statementOf(FULL, 'c.s.bad')).toBe(
      sql(`CREATE OR REFRESH STREAMING TABLE "c"."s"."bad" (
  "id" int,
  ${LAND}
)
CLUSTER BY AUTO
COMMENT 'Rows that c.s.t drops'
${SETTINGS}
AS SELECT * FROM (
SELECT id, land FROM STREAM c.s.raw
)
WHERE NOT (
  coalesce((id > 0 -- why
), false)
  AND coalesce((land = 'EU' OR id = 1), false)
)
;
`),
    );
  });

  test.each([
    ['', ''],
    ['cluster_by: none', ''],
    ['cluster_by: id', 'CLUSTER BY ("id")\n'],
    ['partition_by: id', 'PARTITIONED BY ("id")\n'],
  ])('of a materialized view with {%s}', (keys, clause) => {
    expect(statementOf(table(`${QUERY}, ${keys}`))).toBe(
      sql(`CREATE OR REFRESH MATERIALIZED VIEW "c"."s"."t"\n${clause}AS SELECT id FROM c.s.raw\n;\n`),
    );
  });
});

describe('the tables of a pipeline', () => {
  const refersTo = (parent: string) => `${QUERY}, ${ID}, foreign_keys: [{columns: id, references: ${parent}}]`;
  const noColumn = '2 unknown-column: c.s.t has no column "land"';
  cases(
    [
      ['sql: SELECT id FROM STREAM(c.s.raw), type: streaming_table, grants: {etl: [MODIFY, REFRESH]}'],
      ['sql: SELECT id FROM stream.s.far, type: materialized_view'],
      [`${QUERY}, grants: {etl: [MODIFY]}`, '2 privilege-mismatch: MODIFY cannot be granted on a materialized view'],
      [`${QUERY}, type: streaming_table`, '2 sql-mismatch: a streaming table must read FROM STREAM'],
      [
        'sql: SELECT id FROM STREAM c.s.raw, type: materialized_view',
        '2 sql-mismatch: a materialized view cannot read FROM STREAM',
      ],
      ['sql: SELECT idd FROM STREAM c.s.raw', '2 unknown-column: there is no column "idd" in c.s.raw'],
      ['sql: SELECT id FROM STREAM(c.s.rw)', '2 unknown-table: table "c.s.rw" does not exist'],
      ['sql: SELECT 1 AS id FROM c.s.t', '2 cycle: these read each other: c.s.t -> c.s.t'],
      [`sql: SELECT land FROM c.s.raw, ${ID}`, '2 sql-mismatch: the query gives no "id"'],
      [`sql: SELECT * FROM c.s.raw, ${ID}`, '2 sql-mismatch: the query also gives "land"'],
      [`${QUERY}, cluster_by: [land]`, noColumn],
      [`${QUERY}, partition_by: land`, noColumn],
      [`${QUERY}, row_filter: {use: own, columns: land}`, noColumn],
      [`${QUERY}, expectations: {e: land > 0}`, '2 unknown-column: there is no column "land" in c.s.t'],
      [`${QUERY}, expectations: {e: id > 0) OR (true}`, '2 sql-syntax: this ) closes nothing'],
      [
        `${QUERY}, expectations: {e: id IN (SELECT id FROM c.s.other)}`,
        '2 sql-statement: an expectation cannot hold a subquery',
      ],
      [
        `${QUERY}, expectations: {e: id > 0, E: id > 1}`,
        '2 duplicate: expectation "E" is declared twice; the other is at a.yaml:2:67',
      ],
      [
        `${QUERY}, expectations: {e: {check: id > 0, on_violation: skip}}`,
        '2 invalid-value: on_violation cannot be "skip"',
      ],
      [
        `${QUERY}, expectations: {e: id > 0}, quarantine: bad`,
        '2 invalid-value: no expectation drops a row, so this would stay empty',
      ],
      [
        `${QUERY}, ${DROPS}, quarantine: other`,
        '2 duplicate: table "c.s.other" is declared twice; the other is at a.yaml:4:3',
      ],
      [`${QUERY}, ${DROPS}, quarantine: c.x.bad`, '2 unknown-reference: schema "c.x" is not declared'],
      [`${QUERY}, owner: etl`, '2 conflicting-keys: owner cannot be set on a table of a pipeline'],
      [
        `${QUERY}, columns: [{name: id, type: bigint, identity: always}]`,
        '2 conflicting-keys: identity cannot be set on a table of a pipeline',
      ],
      [
        `${QUERY}, columns: [{name: id, type: int, renamed_from: n}]`,
        '2 conflicting-keys: renamed_from cannot be set on a table of a pipeline',
      ],
      [ID, '2 missing-key: sql is missing'],
      [`${QUERY}, primary_key: id`, '2 conflicting-keys: primary_key cannot be set without columns'],
      [refersTo('sibling')],
      [refersTo('raw')],
      [refersTo('theirs')],
      [refersTo('other'), '2 invalid-key: c.s.other may not exist yet when pipeline load first runs'],
    ],
    table,
  );

  test("an ordinary table's foreign key waits for the update that makes its parent", async () => {
    const rehearsal = await Rehearsal.start();
    const { output } = await rehearsal.attempt(`
pipelines: {load: }
tables:
  t: {${ID}, foreign_keys: [{columns: id, references: parent}]}
  parent: {pipeline: load, sql: SELECT 1 AS id, ${ID}, primary_key: id}`);
    // The stand-in keeps no keys of a pipeline's tables and so refuses the statement, which leaves the order to check.
    expect(output).toMatch(/^CREATE TABLE .*\nupdate .* of pipeline load .*\nALTER TABLE .* FOREIGN KEY .*`parent`/);
  });
});

describe('what refers to them', () => {
  const beside = (spec: string) => `${spec}\n${table(`${QUERY}, ${DROPS}, quarantine: bad`)}`;
  cases(
    ['t', 'bad'].flatMap((name): [string, string?][] => [
      [
        `views: {v: {sql: SELECT id FROM c.s.${name}}}\ngrants: [{principals: [analysts], tables: [${name}], privileges: read}]`,
      ],
      [`views: {v: {sql: SELECT land FROM c.s.${name}}}`, `1 unknown-column: there is no column "land" in c.s.${name}`],
      [
        `genie_spaces: {g: {tables: [{name: ${name}, columns: {land: {exclude: true}}}]}}`,
        `1 unknown-column: c.s.${name} has no column "land"`,
      ],
      [
        `metric_views: {m: {source: c.s.${name}, measures: [{name: n, expr: max(land)}]}}`,
        `1 unknown-column: there is no column "land" in c.s.${name}`,
      ],
    ]),
    beside,
  );

  const policyOn = (on: string) =>
    `policies: {p: {on: ${on}, row_filter: all}}\nfunctions: {all: {returns: boolean, sql: "true"}}`;
  cases(
    [
      [policyOn('c.s')],
      [
        policyOn('c.s.t'),
        '4 policy-mismatch: a policy applies c.s.all to c.s.t, and none applies it to its quarantine c.s.bad',
      ],
    ],
    beside,
  );
});

describe('pipelines', () => {
  const OWN = 'pipelines: {p: {files: [extra.py]}}';

  test('own files have variables filled in, and $${key} is left to read the configuration', () => {
    const files = { 'a.sql': "SELECT '${env}', '$${day}';" };
    const spec = 'pipelines: {p: {files: [a.sql], schema: s, configuration: {day: "${env}"}}}';
    expect(estateOf(spec, files).pipelines.get('p')).toMatchObject({
      files: [{ name: 'a.sql', text: "SELECT 'prod', '${day}';" }],
      configuration: new Map([['day', 'prod']]),
    });
  });

  cases(
    [
      [PIPELINE],
      ['pipelines: {p: {files: [extra.py], schema: s}}'],
      [`tables: {t: {pipeline: p, type: streaming_table, ${ID}, primary_key: id}}\n${OWN}`],
      [OWN, '1 missing-key: this pipeline makes nothing'],
      ['pipelines: {p: {files: [gone.py], schema: s}}', '1 missing-file: there is no file "gone.py"'],
      [
        'pipelines: {p: {files: [extra.scala], schema: s}}',
        '1 invalid-value: an item of files cannot be "extra.scala"',
      ],
      [
        'pipelines: {p: {files: [extra.py, more/extra.py], schema: s}}',
        '1 duplicate: a file called "extra.py" is declared twice; the other is at a.yaml:1:25',
      ],
      [
        'pipelines: {p: {files: [extra.py], schema: s, run_as: analysts}}',
        '1 invalid-value: nothing can run as a group',
      ],
      ['pipelines: {p: {files: [extra.py], schema: s, notify: ops}}', '1 invalid-value: notify cannot be "ops"'],
      ['tables: {t: {pipeline: p, sql: SELECT 1 AS id}}', '1 unknown-reference: pipeline "p" is not declared'],
      [`tables: {t: {${ID}, sql: SELECT 1 AS id}}`, '1 conflicting-keys: sql cannot be set without pipeline'],
      [
        `tables: {t: {pipeline: p, layer: gold}}\n${OWN}`,
        "1 conflicting-keys: layer cannot be set without sql: put it in the pipeline's own file",
      ],
      [
        `tables: {t: {pipeline: p, columns: [{name: a, type: string, mask: hide}]}}\n${OWN}
column_masks: {hide: {type: string, method: redact, unmasked: [etl]}}`,
        '1 conflicting-keys: a mask cannot be set without sql',
      ],
      [
        `pipelines: {p: }
tables: {a: {pipeline: p, sql: SELECT 1 AS id}, b: {pipeline: p, sql: SELECT id FROM c.s.v}}
views: {v: {sql: SELECT id FROM c.s.a}}`,
        '1 cycle: these wait for each other: pipeline p -> c.s.v -> pipeline p',
      ],
    ],
    undefined,
    { ...EXTRA, 'more/extra.py': '' },
  );
});

describe('jobs', () => {
  const job = (keys: string) =>
    `jobs: {j: {${keys}}}\npipelines: {p: }\ntables: {t: {pipeline: p, sql: SELECT 1 AS id}}`;
  const TASKS = 'tasks: {a: {notebook: /a}}';

  test('has its tasks in order, a Quartz schedule, and the tables that its SQL names', () => {
    const keys = 'schedule: 30 2 * * 1, tasks: {z: {pipeline: P}, a: {sql: "DELETE FROM C.s.t;", depends_on: [z, z]}}';
    expect(estateOf(job(keys)).jobs.get('j')).toMatchObject({
      schedule: { schedule: '0 30 2 ? * MON', timezone: 'UTC', paused: false },
      tasks: [
        { key: 'a', sql: 'DELETE FROM C.s.t', warehouse: 'wh', dependsOn: ['z'] },
        { key: 'z', pipeline: 'p' },
      ],
      reads: { tables: ['c.s.t'] },
    });
  });

  cases(
    [
      ['tasks: {}', '1 invalid-value: tasks cannot be empty'],
      ['tasks: {a: {}}', '1 missing-key: a task needs notebook, sql or pipeline'],
      ['tasks: {a b: {notebook: /a}}', '1 invalid-name: "a b" cannot name a task'],
      ['tasks: {a: {notebook: a.py}}', '1 invalid-value: notebook cannot be "a.py"'],
      ['tasks: {a: {notebook: /a, sql: SELECT 1}}', '1 conflicting-keys: notebook and sql cannot both be set'],
      ['tasks: {a: {notebook: /a, warehouse: wh}}', '1 conflicting-keys: warehouse cannot be set on a notebook task'],
      [
        'tasks: {a: {pipeline: p, parameters: {x: y}}}',
        '1 conflicting-keys: parameters cannot be set on a pipeline task',
      ],
      ['tasks: {a: {pipeline: q}}', '1 unknown-reference: pipeline "q" is not declared'],
      ['tasks: {a: {sql: SELECT 1, warehouse: big}}', '1 unknown-reference: warehouse "big" is not declared'],
      ['tasks: {a: {sql: "-- later"}}', '1 sql-syntax: this SQL is empty'],
      ['tasks: {a: {sql_file: gone.sql}}', '1 missing-file: there is no file "gone.sql"'],
      ['tasks: {a: {notebook: /a, depends_on: b}}', '1 unknown-reference: this job has no task "b"'],
      [
        'tasks: {a: {notebook: /a, depends_on: b},\n  b: {notebook: /b, depends_on: a}}',
        '1 cycle: tasks wait for each other: a -> b -> a',
      ],
      [`${TASKS}, paused: true`, '1 conflicting-keys: paused cannot be set without schedule'],
      [
        `${TASKS}, schedule: 0 25 * * *`,
        '1 invalid-schedule: schedule "0 25 * * *" cannot be used: "25" is not an hour',
      ],
      [`${TASKS}, schedule: 0 2 * * *, timezone: Paris`, '1 invalid-value: "Paris" is not a time zone'],
      [`${TASKS}, permissions: {analysts: edit}`, '1 invalid-value: "edit" is not a permission level here'],
    ],
    job,
  );
});
