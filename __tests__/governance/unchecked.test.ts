import { ask } from '../../governance/access/question';
import { holdersOf } from '../../constructs/parts/grants';
import { cases, reported } from '../compiler/reported';
import { brief, compileFolder, estateOf, problemsOf, project, validate } from '../support/project';
import { reviews } from '../support/review';
import { stackFiles, synth } from '../support/synth';

const table = (keys = '', type = 'int') =>
  `tables: {t: {columns: [{name: id, type: ${JSON.stringify(type)}}], ${keys}}}\n`;
const granted = (words: string) => table(`grants: {analysts: ${words}}`);
const view = (sql: string, keys = '') => `views: {v: {sql: ${JSON.stringify(sql)}, ${keys}}}\n`;
const catalog = (words: string) => `catalogs: {d: {grants: {analysts: ${words}}}}\n`;
const check = (name: string) =>
  `${table()}quality_checks: {t: {checks: [{check: {function: ${name}, arguments: {column: id}}}]}}`;
const LAKE = 'storage_credentials: {k: {managed: false}}\nexternal_locations: {l: {url: "s3://b", credential: k}}';
const formatted = (format: string) => table(`location: "s3://b/t", format: ${JSON.stringify(format)}`) + LAKE;
const CLASSIFY = 'functions: {classify: {returns: int, sql: "1"}}\n';
const MARK = '\n-- lakeform: unchecked';
const passed = (what: string, line = 1) => `${line} passed-on?: ${what} is passed on unchecked`;

describe('a marked word is a warning', () => {
  cases([
    [granted('[read, unchecked read agent]'), passed('privilege READ_AGENT on c.s.t')],
    [granted('unchecked REFRESH'), passed('privilege REFRESH on c.s.t')],
    [`${granted('agent')}roles: {agent: [read, unchecked READ_AGENT]}`, passed('privilege READ_AGENT on c.s.t')],
    [`${table()}grants: [{principals: etl, tables: "*", privileges: unchecked X}]`, passed('privilege X on c.s.t', 2)],
    ['warehouses: {w: {permissions: {etl: unchecked CAN_TUNE}}}', passed('permission level CAN_TUNE')],
    ['warehouses: {w: {size: unchecked 6X-Large}}', passed('size 6X-Large')],
    ['warehouses: {w: {type: unchecked REALTIME}}', passed('type REALTIME')],
    [formatted('unchecked XML'), passed('format XML')],
    [
      table('', 'unchecked STRUCT<At: TIME(6), n: map<string, time>>'),
      passed('type struct<At:time(6),n:map<string,time>>'),
    ],
    [
      'alerts: {a: {sql: SELECT 1 AS n, when: n > 0, schedule: 0 8 * * *, on_empty: unchecked SKIPPED}}',
      passed('on_empty SKIPPED'),
    ],
    [
      `${table()}metric_views: {m: {source: t, measures: [{name: n, expr: count(1), format: {type: unchecked duration}}]}}`,
      passed('type duration', 2),
    ],
    [
      `${table()}genie_spaces: {g: {tables: [t], examples: [{question: Q, sql: "SELECT :p", parameters: {p: {type: unchecked TIME}}}]}}`,
      passed('type TIME', 2),
    ],
    [check('unchecked is_prime'), passed('function is_prime', 2)],
    [view('SELECT sentiment_of(1) AS n'), passed('function sentiment_of')],
    [view(`SELECT uppers('a') AS n${MARK}`), passed('function uppers')],
    [view(`SELECT classify(1) AS n${MARK}`) + CLASSIFY, passed('function classify')],
  ]);

  test('at its place, and a waiver for its object ends it', () => {
    const spec = 'warehouses:\n  w:\n    size: unchecked 6X-Large\n';
    expect(validate(spec)).toEqual(['a.yaml:3:11 passed-on: size 6X-Large is passed on unchecked']);
    expect(validate(`${spec}waivers: [{rule: passed-on, objects: w, reason: In preview}]`)).toEqual([]);
  });
});

describe('a mark before a known word changes nothing', () => {
  cases([
    [granted('[read, unchecked MODIFY]')],
    ['warehouses: {w: {size: unchecked 5x-large, permissions: {etl: unchecked CAN_USE}}}'],
    [table('', 'unchecked decimal(4, 2)')],
    [check('unchecked is_not_null')],
    [table() + view(`SELECT h3_ispentagon(id) AS p FROM ai_forecast(TABLE(c.s.t))${MARK}`)],
  ]);
});

test.each([
  [granted('SELCT'), 'unknown-privilege', 'did you mean "SELECT"?'],
  [granted('READ_AGENT'), 'unknown-privilege', 'write unchecked before'],
  [granted('REFRESH'), 'privilege-mismatch', 'it fits'],
  ['warehouses: {w: {size: Smal}}', 'invalid-value', 'did you mean "Small"?'],
  ['warehouses: {w: {type: REALTIME}}', 'invalid-value', 'write unchecked before'],
  ['warehouses: {w: {permissions: {etl: manag}}}', 'invalid-value', 'did you mean "manage"?'],
  [table('', 'strng'), 'invalid-type', 'did you mean "string"?'],
  [check('is_not_nul'), 'unknown-check', 'did you mean "is_not_null"?'],
  [view('SELECT classify(1) AS n') + CLASSIFY, 'sql-short-name', 'write c.s.classify'],
  [table('grant_mode: unchecked other'), 'invalid-value', 'use exclusive or additive'],
])('without the mark, or on a word of our own, it is an error: %s', (spec, code, hint) => {
  expect(problemsOf(spec)).toMatchObject([{ severity: 'error', code, hint: expect.stringContaining(hint) }]);
});

describe('it stays text', () => {
  const TEXTS = ['$${var.x}', '%{ if true }', 'a; DROP TABLE t', 'a -- b', 'a--', "a'b", 'a`b', 'a/*', 'a, b', ''];
  const PLACES = [
    (text: string) => granted(JSON.stringify(text)),
    (text: string) => `warehouses: {w: {size: ${JSON.stringify(text)}}}`,
    (text: string) => `warehouses: {w: {permissions: {etl: ${JSON.stringify(text)}}}}`,
    formatted,
    (text: string) => table('', text),
    (text: string) => check(JSON.stringify(text)),
  ];
  test.each(TEXTS)('%s is refused everywhere', (text) => {
    for (const place of PLACES) {
      expect(problemsOf(place(`unchecked ${text}`))).toMatchObject([{ severity: 'error' }]);
    }
  });

  test.each(['time not null', 'time(1)default(1)', 'time),b(int', 'array<time', 'time,time', 'time:time', '(time)'])(
    'no clause can follow a type: %s',
    (type) => expect(problemsOf(table('', `unchecked ${type}`))).toMatchObject([{ code: 'invalid-type' }]),
  );

  test('the output has the words, and no mark', () => {
    const spec = `
warehouses: {w: {size: unchecked 6X-Large, permissions: {etl: unchecked CAN_TUNE}}}
tables: {t: {columns: [{name: id, type: unchecked time}], location: "s3://b/t", format: unchecked XML, grants: {etl: unchecked READ_AGENT}}}
metric_views: {m: {source: t, measures: [{name: n, expr: count(1), format: {type: unchecked duration}}]}}
quality_checks: {t: {checks: [{check: {function: unchecked is_prime}}]}}`;
    const { resource } = synth(spec);
    expect(resource.databricks_sql_endpoint.w.cluster_size).toBe('6X-Large');
    expect(Object.values(resource.databricks_sql_table)).toMatchObject([
      { data_source_format: 'XML', column: [{ type: 'time' }] },
    ]);
    expect(Object.values(resource.databricks_grants)).toMatchObject([{ grant: [{ privileges: ['READ_AGENT'] }] }]);
    expect(Object.values(resource.databricks_permissions)).toMatchObject([
      { access_control: [{ permission_level: 'CAN_TUNE' }] },
    ]);
    const all = Object.values(stackFiles(spec)).join();
    expect(all).toContain('duration');
    expect(all).toContain('is_prime');
    expect(all).not.toContain('unchecked');
  });
});

describe('on a catalog', () => {
  const held = (spec: string) => holdersOf(estateOf(spec).catalogs.get('d'))[0][1];

  test('CREATE_CONNECTION and CREATE_MODEL_VERSION need no mark', () => {
    const spec = catalog('[CREATE_CONNECTION, CREATE_MODEL_VERSION]');
    expect([reported(spec), held(spec)]).toEqual([[], ['CREATE_CONNECTION', 'CREATE_MODEL_VERSION']]);
    expect(held(`${catalog('r')}roles: {r: [CREATE_CONNECTION]}`)).toEqual(['CREATE_CONNECTION', 'USE_CATALOG']);
  });

  test('a role of the first release gives no more than it did, and keeps its name', () => {
    expect(held(catalog('create'))).not.toContain('CREATE_MODEL_VERSION');
    const own = `${catalog('create_connection')}roles: {create_connection: [BROWSE, CREATE_MODEL_VERSION]}`;
    expect(held(own)).toEqual(['BROWSE', 'USE_CATALOG']);
  });
});

describe('diff', () => {
  const schema = (grants: string) => `schemas: {c.x: {grants: {${grants}}}}\n`;
  const NEW = 'tables: {c.x.t: {columns: [{name: id, type: int}]';
  reviews({
    'a privilege': ['widened', granted('[read«→, unchecked READ_AGENT»]'), 'READ_AGENT'],
    'a privilege beside ALL_PRIVILEGES': ['widened', granted('[ALL_PRIVILEGES«→, unchecked X_Y»]'), 'X_Y'],
    'a privilege for the owner': ['widened', table('owner: etl«→, grants: {etl: unchecked X_Y}»'), 'X_Y'],
    'one that is held above too': [
      'widened',
      `${schema('etl: unchecked X_Y')}${NEW}«→, grants: {etl: unchecked X_Y}»}}`,
      'X_Y',
    ],
    'a new table below one': ['widened', `${schema('etl: unchecked X_Y')}«→${NEW}}}»`, 'X_Y'],
    'a privilege that goes': ['harmless', granted('[read«, unchecked READ_AGENT→»]'), 'READ_AGENT'],
    'a level for one who managed': [
      'widened',
      'warehouses: {w: {permissions: {etl: «manage→unchecked CAN_RUN»}}}',
      'CAN_RUN',
    ],
    'a value of a harmless key': [
      'widened',
      'warehouses: {w: {size: «Small→unchecked 6X-Large»}}',
      'size 6X-Large is passed on',
    ],
    'a value that stays': ['harmless', 'warehouses: {w: {size: unchecked 6X-Large«→, photon: false»}}', 'photon'],
    'a function': ['widened', check('«is_not_null→unchecked is_prime»'), 'function is_prime is passed on'],
  });
});

describe('access', () => {
  const answer = (spec: string, principal = 'analysts', securable = 't') => {
    const { denied, undecided } = ask([estateOf(spec)], { principal, securable });
    return {
      cannot: denied.filter(({ indirectly }) => !indirectly).map(({ action }) => action),
      unknown: undecided.map(({ action }) => action),
      reason: undecided[0]?.reason,
    };
  };
  const ALL = ['read', 'write', 'manage'];

  test('is unknown for the holder of a privilege, also below it, and for nobody else', () => {
    const spec = `${catalog('unchecked READ_AGENT')}schemas: {d.s: }\ntables: {d.s.t: {columns: [{name: id, type: int}]}}`;
    const reason = 'analysts has READ_AGENT on catalog d, and what that allows is not known';
    expect(answer(spec)).toEqual({ cannot: [], unknown: ALL, reason });
    expect(answer(spec, 'finance')).toEqual({ cannot: ALL, unknown: [] });
  });

  test.each([
    ['a privilege on a view of it', view('SELECT id FROM c.s.t', 'grants: {analysts: unchecked X}')],
    ['a function in a view', view('SELECT sentiment_of(1) AS n', 'grants: {analysts: read}')],
    [
      'a level on a job',
      'jobs: {j: {run_as: etl, permissions: {analysts: unchecked CAN_X}, tasks: {t: {notebook: /P/n}}}}',
    ],
  ])('is unknown through %s', (_, spec) => {
    expect(answer(table('grants: {etl: read}') + spec).unknown).toContain('read');
  });

  test('an assertion is unproved, and the rules claim nothing of what the privilege needs', () => {
    const spec = `${table('grants: {account users: unchecked X}')}assertions: [{principal: analysts, cannot: read, tables: t}]`;
    expect(compileFolder(project(spec)).problems.map(brief)).toEqual([
      expect.stringContaining('open-to-everyone'),
      expect.stringContaining('passed-on'),
      expect.stringContaining('assertion-unproved'),
    ]);
  });
});
