import { brief, compileFolder, type Files, project } from '../support/project';

/** What Databricks would refuse, or do otherwise than the specs suggest, and that the specs alone show. */

/** A row has a spec and the one finding of this code that it gives, or none. */
function finds(code: string, rows: [name: string, spec: string, finding?: string, more?: Files][]) {
  describe(code, () =>
    test.each(rows.map(([name, spec, finding, more]) => [name, spec, finding, more] as const))(
      '%s',
      (_, spec, finding, more) => {
        const { problems } = compileFolder(project(spec, more));
        expect(problems.filter(({ severity }) => severity === 'error').map(brief)).toEqual([]);
        const found = problems
          .filter((problem) => problem.code === code)
          .map((problem) => brief(problem).replace(` ${code}:`, ''));
        expect(found).toEqual(finding ? [expect.stringContaining(finding)] : []);
      },
    ),
  );
}

const GUARDS = `column_masks: {m: {type: string, method: redact, unmasked: finance}, q: {parameters: [{name: v, type: string}], sql: "'x'"}}
row_filters: {f: {type: int, unrestricted: finance, allow: {etl: 1}}}
governed_tags: {secret: {}}
policies: {hide: {on: c, mask: m, columns: secret}}`;
const EXEMPT = 'groups: {loaders: {members: [etl]}}';
const columns = (email = '') => `columns: [{name: id, type: int}, {name: email, type: string, ${email}}]`;
const MASKED = columns('mask: m');
const FILTERED = `${columns()}, row_filter: {use: f, columns: id}`;
const READ = 'grants: {etl: read}';

const piped = (source: string, sql = 'SELECT email FROM c.s.t', pipeline = 'run_as: etl', more = '') => `tables:
  t: {${source}}
  copy: {pipeline: p, sql: ${JSON.stringify(sql)}}
pipelines: {p: {${pipeline}}}
${GUARDS}
${more}`;

finds('pipeline-cannot-read', [
  ['no grant', piped(columns()), 'a.yaml:3:28 pipeline p makes c.s.copy as etl, who cannot read c.s.t'],
  [
    'a volume',
    piped(columns(), "SELECT * FROM read_files('/Volumes/c/s/in')", undefined, 'volumes: {in: {}}'),
    'cannot read c.s.in',
  ],
  ['a grant', piped(`${columns()}, ${READ}`)],
  ['its own table', piped('pipeline: p, sql: SELECT 1 AS email')],
  [
    'grants that are managed elsewhere',
    piped('managed: false', undefined, undefined, 'volumes: {in: {grants: {etl: read}}}'),
  ],
  ['no named identity', piped(columns(), undefined, '')],
]);

finds('pipeline-stores-hidden', [
  [
    'a mask',
    piped(MASKED),
    'a.yaml:3:28 pipeline p runs as etl, who is not exempt from the mask on email of c.s.t, and then c.s.copy stores masked values',
  ],
  ['a filter', piped(FILTERED), 'the row filter of c.s.t, and then c.s.copy lacks rows'],
  ['a policy by tag', piped(columns('tags: {secret: }')), 'is not exempt from the mask on email'],
  ['a mask in SQL', piped(columns('mask: q')), 'etl, who may not be exempt'],
  ['no named identity', piped(MASKED, undefined, ''), 'whoever applies, who may not be exempt'],
  [
    'behind a view',
    piped(MASKED, 'SELECT e FROM c.s.v', undefined, 'views: {v: {sql: SELECT email AS e FROM c.s.t}}'),
    'mask on email',
  ],
  ['a star', piped('managed: false, masks: {email: m}', 'SELECT * FROM c.s.t'), 'mask on email'],
  ['another column', piped(MASKED, 'SELECT id FROM c.s.t')],
  [
    'exempt through a group',
    piped(MASKED, undefined, undefined, EXEMPT).replace('unmasked: finance', 'unmasked: loaders'),
  ],
  ['outside the policy', piped(columns('tags: {secret: }')).replace('columns: secret', 'columns: secret, except: etl')],
]);

const made = (above: string, keys = MASKED) => `tables:
  d.s.t: {pipeline: p, sql: "SELECT 1 AS id, 'a' AS email", ${keys}}
pipelines: {p: {run_as: etl}}
${above}
${GUARDS}`;
const onSchema = (grants: string) => `catalogs: {d: }\nschemas: {d.s: {grants: {${grants}}}}`;

finds('pipeline-table-exposed', [
  [
    'a grant on the schema',
    made(onSchema('analysts: read')),
    'a.yaml:2:128 analysts can read every table in d.s, and so may read d.s.t without its mask on email',
  ],
  [
    'one on the catalog',
    made('catalogs: {d: {grants: {analysts: ALL_PRIVILEGES}}}\nschemas: {d.s: }', FILTERED),
    'without its row filter',
  ],
  ['one on the table', made(onSchema(''), `${MASKED}, grants: {analysts: read}`)],
  ['the exempt, and the pipeline itself', made(onSchema('finance: read, etl: read'))],
  ['no guard', made(onSchema('analysts: read'), columns())],
]);

const owned = (object: string, source = '') => `${object}\ntables: {t: {${columns()}, ${source}}}`;
const view = (keys: string) => `views: {v: {sql: SELECT id FROM c.s.t, ${keys}}}`;

finds('owner-cannot-read', [
  ['a view', owned(view('owner: finance')), 'a.yaml:1:47 view c.s.v reads as its owner finance, who cannot read c.s.t'],
  ["the catalog's owner", owned(view('owner: admins-of-data')), 'cannot read c.s.t'],
  [
    'a function',
    owned('functions: {n: {owner: finance, returns: int, sql: SELECT max(id) FROM c.s.t}}'),
    'function c.s.n reads as',
  ],
  [
    'a metric view',
    owned('metric_views: {m: {owner: finance, source: t, measures: [{name: n, expr: count(1)}]}}'),
    'cannot read c.s.t',
  ],
  ['a grant', owned(view('owner: finance'), 'grants: {finance: read}')],
  ['no named owner', owned(view(''))],
]);

finds('owner-needs-admin', [
  [
    'a service principal',
    owned(view('owner: etl')),
    'a.yaml:1:47 only etl or a metastore admin can apply view c.s.v with this owner',
  ],
  ['a group', owned(view('owner: finance'))],
  ['a table', owned('', 'owner: etl')],
  ['what is adopted', owned(view('owner: etl, adopt: true'))],
]);

const shared = (keys: string, entry = 't', more = '') =>
  `shares: {out: {tables: [${entry}]}}\ntables: {t: {${keys}}}\n${more}`;
const VECTORS = `${columns()}, properties: {delta.enableDeletionVectors: true}`;

finds('share-needs-history', [
  [
    'deletion vectors',
    shared(VECTORS),
    'a.yaml:1:25 c.s.t has deletion vectors, so share out cannot hold it without history',
  ],
  [
    'those of a layer',
    shared(`${columns()}, layer: x`, 't', 'layers: {x: {properties: {delta.enableDeletionVectors: true}}}'),
    'deletion vectors',
  ],
  ['a name that needs mapping', shared('columns: [{name: a b, type: int}]'), 'has column mapping'],
  ['a rename', shared(columns('renamed_from: mail')), 'to rename a column'],
  ['a dropped column', shared(columns(), 't', 'drop: [c.s.t.old]'), 'to drop a column'],
  ['history', shared(VECTORS, '{name: t, history: true}')],
  ['neither', shared(`${columns()}, properties: {delta.enableDeletionVectors: false, delta.columnMapping.mode: none}`)],
]);

const matched = (name: string, source: string, sql = 'SELECT email FROM c.s.t', column = 'email') =>
  `genie_spaces: {g: {tables: [{name: ${name}, columns: {${column}: {entity_matching: true}}}]}}
tables: {t: {${source}}}
views: {v: {sql: SELECT * FROM c.s.w}, w: {sql: ${JSON.stringify(sql)}}}
${GUARDS}`;
const exported = (version: number, key: string) => ({
  'g.json': JSON.stringify({
    version,
    data_sources: { tables: [{ identifier: 'c.s.v', column_configs: [{ column_name: 'email', [key]: true }] }] },
  }),
});
const EXPORT = matched('v', MASKED).replace(/.*/, 'genie_spaces: {g: {file: g.json}}');

finds('genie-exposes-values', [
  [
    'a view over a mask',
    matched('v', MASKED),
    'a.yaml:1:74 c.s.v reads c.s.t, which has a row filter or mask, and entity matching shows',
  ],
  [
    'a dynamic view',
    matched('v', columns(), "SELECT email FROM c.s.t WHERE is_account_group_member('finance')"),
    'may test who asks',
  ],
  ['an export', EXPORT, 'g.json:1:', exported(2, 'enable_entity_matching')],
  ['an export of version 1', EXPORT, 'g.json:1:', exported(1, 'build_value_dictionary')],
  ['no matching', matched('v', MASKED).replace('matching: true', 'matching: false')],
  ['a plain view', matched('v', columns())],
]);

const MATERIALIZED = 'pipeline: p, sql: SELECT 1 AS email';

finds('likely-refused', [
  [
    'matching under a mask',
    matched('t', MASKED),
    'c.s.t.email is under a mask, so Genie does no entity matching on it',
  ],
  ['matching under a filter', matched('t', FILTERED), 'is under a row filter'],
  ['matching a number', matched('t', MASKED, undefined, 'id'), 'c.s.t.id is not a string'],
  ['matching a string', matched('t', columns())],
  [
    'streaming a materialized view',
    piped(MATERIALIZED, 'SELECT email FROM STREAM c.s.t'),
    'a.yaml:3:54 c.s.t is a materialized view, which cannot be read as a stream',
  ],
  ['in brackets', piped(MATERIALIZED, 'SELECT email FROM STREAM(c.s.t)'), 'is a materialized view'],
  [
    'joining one to a stream',
    piped(MATERIALIZED, 'SELECT t.email FROM STREAM c.x.u JOIN c.s.t', undefined, 'schemas: {c.x: {managed: false}}'),
  ],
  [
    'streaming a table of unknown type',
    piped('pipeline: p', 'SELECT email FROM STREAM c.s.t', 'files: [a.py]'),
    undefined,
    { 'a.py': 'pass' },
  ],
  [
    'a quick stop',
    'warehouses: {w: {type: classic, auto_stop_minutes: 9}}',
    'a.yaml:1:52 only a serverless warehouse can stop after less than 10 minutes',
  ],
  ['on a pro warehouse', 'warehouses: {w: {serverless: false, auto_stop_minutes: 1}}', 'only a serverless'],
  [
    'other stops',
    'warehouses: {a: {auto_stop_minutes: 1}, b: {type: classic, auto_stop_minutes: 0}, d: {type: classic}}',
  ],
]);
