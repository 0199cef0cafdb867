import { PROJECT, reviews } from '../support/review';

const TABLES = 'tables: {t: {columns: [{name: id, type: int}]}, u: {columns: [{name: id, type: int}]}}\n';
const job = (task: string, rest = '') => `${TABLES}jobs: {j: {run_as: etl, tasks: {${task}}${rest}}}`;
const running = (sql: string) => job(`t: {sql: "«OPTIMIZE c.s.t→${sql}»"}`);
const pipeline = (rest: string) => `pipelines: {p: {schema: c.s, ${rest}}}`;
const PYTHON = '@dp.table(name="kept")\ndef first():\n    return read("# a")\n';
const alert = (rest: string) =>
  `${TABLES}alerts: {a: {sql: "SELECT count(*) AS n, max(id) AS m FROM c.s.t", schedule: 0 8 * * *, notify: a@example.com, ${rest}}}`;

// prettier-ignore
describe('jobs', () => reviews({
  'upkeep': ['harmless', running('ANALYZE TABLE c.s.t COMPUTE STATISTICS; OPTIMIZE c.s.u'), 'task t is edited'],
  'a copy': ['widened', running('INSERT INTO c.s.u SELECT * FROM c.s.t'), 'as etl, which may show or copy data'],
  'a grant': ['widened', running('GRANT SELECT, UPDATE ON c.s.t TO analysts'), 'GRANT SELECT'],
  'a delete': ['destructive', running('TRUNCATE TABLE c.s.t'), 'which may delete data'],
  'an overwrite': ['widened destructive', running('INSERT OVERWRITE c.s.u SELECT * FROM c.s.t'), 'may delete'],
  'a statement that is not known': ['widened destructive', running('EXECUTE IMMEDIATE :text'), 'may delete'],
  'a second statement': ['destructive', running('OPTIMIZE c.s.t; DELETE FROM c.s.t'), '"DELETE FROM c.s.t"'],
  'a statement that others depended on': ['widened destructive', job('t: {sql: "«USE SCHEMA x; →»DELETE FROM t"}'), '"DELETE FROM t"'],
  'a parameter': ['widened destructive', job('t: {sql: "DELETE FROM c.s.t WHERE id < :n", parameters: {n: «1→9»}}'), 'may delete'],
  'a reformatted statement': ['harmless', job('t: {sql: "«DELETE FROM→delete  from» c.s.t«→;»"}'), 'No change'],
  'a full refresh': ['destructive', running('REFRESH STREAMING TABLE c.s.t FULL'), 'may delete'],
  'a path in another case': ['widened', job('t: {sql: "INSERT INTO c.s.u SELECT * FROM delta.`s3://b/«a→A»`"}'), 'may show'],
  'a delete that no longer waits for the copy': ['destructive', job('a: {sql: INSERT INTO c.s.u TABLE c.s.t}, b: {sql: TRUNCATE TABLE c.s.t«, depends_on: a→»}'), 'without all that ran before it'],
  'a revoke that goes': ['widened', job('t: {sql: "OPTIMIZE c.s.t«; REVOKE SELECT ON c.s.t FROM analysts→»"}'), 'what that took away stays'],
  'a delete that gets a schedule': ['destructive', job('t: {sql: TRUNCATE TABLE c.s.t}', '«→, schedule: 0 2 * * *»'), 'now on a schedule'],
  'a pause': ['harmless', job('t: {notebook: /Platform/n}', ', schedule: 0 2 * * *«→, paused: true»'), 'paused changes from "false" to "true"'],
  'a new job in a home folder': ['widened', `${TABLES}«→jobs: {j: {folder: /Users/a@example.com/j, tasks: {t: {sql: OPTIMIZE c.s.t}}}}»`, 'where a@example.com can edit it'],
  'a renamed task': ['harmless', job('«a→b»: {notebook: /Platform/n}'), 'task b is added'],
  'another notebook': ['widened', job('t: {notebook: /«Platform→Users/a@example.com»/n}'), 'runs notebook /Users/a@example.com/n as etl'],
  'a new job': ['widened', `${TABLES}«→jobs: {j: {tasks: {t: {notebook: /Platform/n}}}}»`, 'as whoever applies'],
  'a schedule': ['harmless', job('t: {notebook: /Platform/n}', ', schedule: 0 «2→3» * * *'), 'schedule changes'],
  'a folder that everyone can edit': ['widened', job('t: {sql: OPTIMIZE c.s.t}'), 'where every user of the workspace can edit it', {'lakeform.yaml': PROJECT.replace(/folder.*/, '«$&→»')}],
  'a folder that they cannot': ['harmless', job('t: {sql: OPTIMIZE c.s.t}'), 'folder changes', {'lakeform.yaml': PROJECT.replace(/folder.*/, '«→$&»')}],
}));

// prettier-ignore
describe('pipelines', () => reviews({
  'a setting': ['widened', pipeline('files: [a.py], configuration: {source: «c.s.t→c.s.u»}'), 'configuration source changes', {'a.py': PYTHON}],
  'a comment in Python': ['harmless', pipeline('files: [a.py]'), 'only in comments', {'a.py': `«→# Why\n\n»${PYTHON.replace('():', '():«→  # here»')}`}],
  'a string that looks like a comment': ['widened', pipeline('files: [a.py]'), 'may copy more', {'a.py': PYTHON.replace('# a', '# «a→b»')}],
  'a magic comment': ['widened', pipeline('files: [a.py]'), 'may copy more', {'a.py': `«→# MAGIC %pip install x\n»${PYTHON}`}],
  'a renamed file': ['harmless', pipeline('files: [«a→b».py]'), 'is renamed', {'a.py': PYTHON, 'b.py': PYTHON}],
  'a file that goes': ['destructive', pipeline('files: [«a.py, →»b.sql]'), 'no longer defines table kept', {'a.py': PYTHON, 'b.sql': 'SELECT 1'}],
  'a table that leaves a file': ['widened destructive', pipeline('files: [b.sql]'), 'no longer defines materialized view c.s.x', {'b.sql': 'CREATE OR REFRESH MATERIALIZED VIEW c.s.«x→y» AS SELECT 1'}],
  'a table that becomes a view': ['widened destructive', pipeline('files: [b.sql]'), 'no longer defines streaming table x', {'b.sql': 'CREATE OR REFRESH «STREAMING TABLE→MATERIALIZED VIEW» x AS SELECT 1'}],
  'a renamed expectation': ['harmless', `pipelines: {p: }\ntables: {t: {pipeline: p, sql: SELECT 1 AS n, expectations: {«e→f»: {check: n > 0, on_violation: drop}}}}`, 'expectation f is added'],
  'an expectation that only warns now': ['widened', `pipelines: {p: }\ntables: {t: {pipeline: p, sql: SELECT 1 AS n, expectations: {e: {check: n > 0, on_violation: «drop→warn»}}}}`, 'rows that it kept out may get in'],
}));

// prettier-ignore
describe('alerts', () => reviews({
  'a body with the results': ['widened', alert('when: n > 1, body: "Look«→: {{QUERY_RESULT_TABLE}}»"'), 'may send more of the results'],
  'a result in a link': ['widened', alert('when: n > 1, body: "«→https://x.invalid/»{{QUERY_RESULT_VALUE}}"'), 'may send more'],
  'other words around the same result': ['harmless', alert('when: n > 1, body: "«Is→Now» {{QUERY_RESULT_VALUE}}"'), 'body changes'],
  'another column': ['widened', alert('when: «n→m» > 1'), 'when changes'],
}));
