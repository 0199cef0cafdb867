import { guardsOf } from '../../model/kinds/table';
import { POLICIES, SHARING } from '../support/lakehouse';
import { estateOf } from '../support/project';
import { cases } from './reported';

const COLUMNS = 'columns: [{name: id, type: int}, {name: land, type: string}]';
const GUARDS = `
governed_tags: {pii: {values: [email, phone]}, region: }
column_masks:
  hide: {type: string, method: redact, unmasked: [etl]}
  blur: {type: string, method: hash, unmasked: [etl]}
row_filters: {own: {type: string, allow: {analysts: [EU]}}}`;

describe('shares', () => {
  const sharing = (keys: string) => `shares: {out: {${keys}}}
tables:
  plain: {${COLUMNS}, partition_by: land}
  filtered: {${COLUMNS}, row_filter: {use: own, columns: land}}
  masked: {managed: false, masks: {email: hide}}
  tagged: {columns: [{name: email, type: string, tags: {pii: email}}]}
  files: {${COLUMNS}, format: csv, location: "s3://b/t"}
  made: {pipeline: load, sql: "SELECT id, land FROM c.s.plain", partition_by: LAND}
  coded: {pipeline: load, ${COLUMNS}}
  text: {layer: gold, ${COLUMNS}, primary_key: id}
  theirs.s.t: {managed: false}
views:
  open: {sql: SELECT id FROM c.s.plain}
  inner: {sql: SELECT id FROM c.s.filtered}
  outer: {sql: SELECT id FROM c.s.inner}
  calling: {sql: SELECT c.s.top() AS id}
functions: {top: {returns: int, sql: SELECT max(id) FROM c.s.filtered}}
pipelines: {load: {files: [own.py]}}
policies: {emails: {on: c, mask: hide, columns: pii=email}}
recipients: {acme: }
providers: {them: {managed: false}}
catalogs: {theirs: {share: them.daily}}
schemas: {theirs.s: {managed: false}}
external_locations: {l: {url: "s3://b", managed: false}}
vector_endpoints: {e: }
vector_indexes: {idx: {endpoint: e, source: text, text: land, model: m}}${GUARDS}`;
  const guarded = (what: string) => `1 cannot-share: ${what} has a row filter or mask, and a share does not carry it`;
  cases(
    [
      ['recipients: ACME, tables: [open, {name: plain, history: true, partitions: [{LAND: FR}]}]'],
      ['tables: [{name: made, partitions: [{land: FR}]}, {name: coded, partitions: [{land: FR}]}]'],
      ['tables: [filtered]', guarded('c.s.filtered')],
      ['tables: [masked]', guarded('c.s.masked')],
      ['tables: [tagged]', guarded('c.s.tagged')],
      ['tables: [outer]', guarded('c.s.outer reads c.s.filtered, which')],
      ['tables: [calling]', guarded('c.s.calling reads c.s.filtered, which')],
      ['tables: [files]', '1 cannot-share: c.s.files is a CSV table'],
      ['tables: [idx]', '1 cannot-share: c.s.idx is a vector index'],
      ['tables: [theirs.s.t]', '1 cannot-share: theirs.s.t comes from a share itself'],
      ['tables: [plan]', '1 unknown-reference: table "c.s.plan" is not declared'],
      ['tables: [plain], recipients: [acne]', '1 unknown-reference: recipient "acne" is not declared'],
      [
        'tables: [plain], recipients: [acme, Acme]',
        '1 duplicate: recipient "acme" is declared twice; the other is at a.yaml:1:46',
      ],
      [
        'tables: [plain, {name: plain, as: x.y}]',
        '1 duplicate: shared table "c.s.plain" is declared twice; the other is at a.yaml:1:25',
      ],
      [
        'tables: [plain, {name: open, as: s.plain}]',
        '1 duplicate: shared table "s.plain" is declared twice; the other is at a.yaml:1:25',
      ],
      ['tables: [{name: plain, as: orders}]', '1 invalid-value: as cannot be "orders"'],
      ['tables: [{name: open, history: true}]', '1 conflicting-keys: history cannot be set on a view'],
      ['tables: [{name: plain, partitions: [{id: 1}]}]', '1 cannot-share: id is not a partition column of c.s.plain'],
      ['tables: [{name: made, partitions: [{id: 1}]}]', '1 cannot-share: id is not a partition column of c.s.made'],
      ['tables: [{name: plain, partitions: [{lnd: FR}]}]', '1 unknown-column: c.s.plain has no column "lnd"'],
      [
        'tables: [{name: plain, partitions: [{land: FR}, {}]}]',
        '1 invalid-value: an item of partitions cannot be empty',
      ],
    ],
    sharing,
    { 'own.py': '' },
  );
});

describe('recipients and providers', () => {
  const THEIRS = '\nproviders: {Them: {managed: false}}\ncatalogs: {d: {share: Them.daily}}';
  const ID = 'sharing_id: "aws:eu-west-1:11111111-2222-4333-8444-555555555555"';
  const closed = '1 invalid-value: d is made from a share, so nothing can be created in it';
  cases([
    [SHARING],
    ['recipients: {r: {allowed_ips: [192.0.2.1, 198.51.100.0/24]}}'],
    [
      'recipients: {r: {allowed_ips: [192.0.2.300]}}',
      '1 invalid-value: an item of allowed_ips cannot be "192.0.2.300"',
    ],
    [
      'recipients: {r: {allowed_ips: [192.0.2.0/33]}}',
      '1 invalid-value: an item of allowed_ips cannot be "192.0.2.0/33"',
    ],
    ['recipients: {r: {sharing_id: acme}}', '1 invalid-value: sharing_id cannot be "acme"'],
    [
      `recipients: {r: {${ID}, allowed_ips: [192.0.2.1]}}`,
      '1 conflicting-keys: sharing_id and allowed_ips cannot both be set',
    ],
    ['providers: {p: }', '1 missing-key: profile is missing'],
    ['providers: {p: {profile: abc}}', '1 wrong-type: profile must be a map, not "abc"'],
    [
      'providers: {p: {managed: false, profile: {secret: s}}}',
      '1 unmanaged-setting: profile cannot be set when managed is false',
    ],
    ['catalogs: {d: {share: them.daily}}', '1 unknown-reference: provider "them" is not declared'],
    ['catalogs: {d: {share: daily}}', '1 invalid-value: share cannot be "daily"'],
    [
      'catalogs: {d: {share: p.daily, predictive_optimization: enable}}\nproviders: {p: {managed: false}}',
      '1 conflicting-keys: predictive_optimization cannot be set beside share',
    ],
    [`schemas: {d.s: }${THEIRS}`, closed],
    [`tables: {d.s.t: {${COLUMNS}}}\nschemas: {d.s: {managed: false}}${THEIRS}`, closed],
  ]);
});

describe('policies by tag', () => {
  const policies = (lines: string) => `policies:
  ${lines.replaceAll('\n', '\n  ')}
groups: {staff: {members: [analysts]}}
catalogs: {d: {tags: {pii: phone}}}
schemas: {d.s: }
tables:
  t:
    columns:
      - {name: email, type: string, tags: {pii: email}}
      - {name: phone, type: string, tags: {pii: phone}, mask: hide}
      - {name: land, type: string, tags: {region: }}
  d.s.inherits: {columns: [{name: email, type: string, tags: {pii: email}}]}
  d.s.differs: {tags: {pii: email}, columns: [{name: email, type: string, tags: {pii: email}}]}
views: {v: {sql: SELECT land FROM c.s.t}}
functions:
  none: {returns: boolean, sql: "false"}
  all: {returns: boolean, sql: "true"}
  by_land: {parameters: [{name: a, type: string}, {name: b, type: string}], returns: string, sql: a}
  by_number: {parameters: [{name: n, type: int}], returns: boolean, sql: n > 0}
  looks_up: {parameters: [{name: a, type: string}], returns: boolean, sql: "a IN (SELECT land FROM c.s.v)"}${GUARDS}`;
  const masks = (first: string, second: string) =>
    `a: {on: c, mask: hide, columns: pii=email, ${first}}\nb: {on: c.s, mask: blur, columns: pii=email, ${second}}`;
  const collision = 'c.s.blur here and c.s.hide at a.yaml:2:20 both reach c.s.t.email';

  test.each([
    ['on: c, mask: hide, columns: pii = email', ['c.s.t email']],
    ['on: c.s.t, mask: hide, columns: pii', ['c.s.t email', 'c.s.t phone']],
    ['on: d, mask: hide, columns: pii', ['d.s.differs email', 'd.s.inherits email']],
    ['on: d.s, mask: hide, columns: pii, when: pii=phone', ['d.s.inherits email']],
    ['on: d, mask: hide, columns: pii=phone', []],
    ['on: c, row_filter: own, columns: region', ['c.s.t land']],
    ['on: c, mask: by_land, columns: [pii=email, region]', ['c.s.t email land']],
  ])('{%s} reaches %j', (keys, expected) => {
    const reached = [...estateOf(policies(`p: {${keys}}`)).tables.values()].flatMap((table) =>
      guardsOf(table).flatMap(({ audience, column, columns }) =>
        audience ? [[table.name, column ?? [], columns].flat().join(' ')] : [],
      ),
    );
    expect(reached).toEqual(expected);
  });

  cases(
    [
      [masks('', ''), `3 policy-conflict: ${collision}`],
      [masks('to: staff', 'to: analysts'), `3 policy-conflict: ${collision}`],
      [masks('to: finance', 'to: analysts'), `3 policy-conflict?: ${collision} for anyone who is in both audiences`],
      [masks('except: staff', 'to: analysts')],
      ['a: {on: c, mask: hide, columns: pii}\nb: {on: c.s, mask: hide, columns: pii=email}'],
      [
        'a: {on: c, mask: blur, columns: pii=phone}',
        '2 policy-conflict: c.s.blur here and c.s.hide at a.yaml:10:63 both reach c.s.t.phone',
      ],
      [
        'a: {on: c, row_filter: none}\nb: {on: c, row_filter: all}',
        '3 policy-conflict: c.s.all here and c.s.none at a.yaml:2:26 both reach the rows of c.s.t',
      ],
      [
        'a: {on: c, row_filter: own, columns: pii}',
        '2 policy-conflict: email and phone of c.s.t all match one argument of this policy',
      ],
      [
        'a: {on: d.s.differs, mask: by_land, columns: [pii, region]}',
        '2 policy-mismatch?: d.s.differs lacks a column that this mask is given, so email stays unmasked',
      ],
      [
        'a: {on: c, row_filter: by_number, columns: region}',
        '2 policy-mismatch: column c.s.t.land is string, but c.s.by_number takes int',
      ],
      ['a: {on: d, mask: own, columns: region}', '2 policy-mismatch: c.s.own is a row filter, not a column mask'],
      ['a: {on: d, mask: by_land, columns: region}', '2 policy-mismatch: c.s.by_land takes 2 columns, and is given 1'],
      ['a: {on: c, row_filter: own}', '2 policy-mismatch: c.s.own takes 1 column, and is given 0'],
      [
        'a: {on: c, mask: hide, columns: pii=emial}',
        '2 ungoverned-tag: "emial" is not a value of the governed tag pii',
      ],
      [
        'a: {on: c, mask: hide, columns: PII}',
        '2 ungoverned-tag: "PII" is not a governed tag, and policies match no other',
      ],
      ['a: {on: c, mask: hide}', '2 missing-key: columns is missing'],
      ['a: {on: c}', '2 missing-key: a policy needs mask or row_filter'],
      ['a: {on: c.s.v, row_filter: all}', '2 invalid-value: c.s.v is not a table'],
      ['a: {on: c.x, row_filter: all}', '2 unknown-reference: schema "c.x" is not declared'],
      ['a: {on: c, row_filter: all, except: finanse}', '2 unknown-principal: principal "finanse" is not declared'],
      [
        `a: {on: c, row_filter: all, to: [${Array.from({ length: 21 }, (_, n) => `u${n}@example.com`).join()}]}`,
        '2 service-limit: a policy takes at most 3 columns, and 20 principals in to and in except',
      ],
      [
        'a: {on: c, row_filter: looks_up, columns: region}',
        '20 nested-policy: c.s.looks_up reads c.s.t, which has a row filter or mask of its own',
      ],
    ],
    policies,
  );

  cases([
    [POLICIES],
    ['governed_tags: {pii: {managed: false}}\nvolumes: {v: {tags: {pii: anything}}}'],
    [`volumes: {v: {tags: {pii: name}}}${GUARDS}`, '1 ungoverned-tag: "name" is not a value of the governed tag pii'],
    [
      `views: {v: {managed: false, columns: [{name: a, tags: {region: EU}}]}}${GUARDS}`,
      '1 ungoverned-tag: "EU" is not a value of the governed tag region',
    ],
    ['governed_tags: {a/b: }', '1 invalid-name: "a/b" cannot name a governed tag'],
    [
      `policies: {a: {on: c, row_filter: none}}
tables: {t: {${COLUMNS}, row_filter: {use: all}}}
functions: {none: {returns: boolean, sql: "false"}, all: {returns: boolean, sql: "true"}}`,
      '1 policy-conflict: c.s.none here and c.s.all at a.yaml:2:76 both reach the rows of c.s.t',
    ],
  ]);
});
