import { reviewOf, reviews } from '../support/review';

const table = (rest: string, columns = '') => `tables: {t: {columns: [{name: id, type: int}${columns}], ${rest}}}\n`;
const READ = 'grants: {analysts: read}';
const MASK = 'column_masks: {m: {type: string, method: redact}}\n';
const SSN = (rest = '') => `«→, {name: ssn, type: string, tags: {pii: ssn}${rest}}»`;
const until = (day: string) => `{privileges: read, expires: ${day}, reason: Audit}`;

// prettier-ignore
describe('privileges', () => reviews({
  'one that is no action': ['widened', table('grants: {analysts: [read«→, APPLY_TAG»]}'), 'analysts gains APPLY_TAG on table c.s.t'],
  'one without the gates': ['widened', table('grants: {«→analysts: [SELECT]»}'), 'analysts gains SELECT on table c.s.t'],
  'a gate alone': ['widened', 'catalogs: {d: {grants: {«→analysts: [USE_CATALOG]»}}}', 'analysts gains USE_CATALOG on catalog d'],
  'one below an unmanaged catalog': ['widened', 'catalogs: {d: {managed: false}}\nschemas: {d.s: {managed: false, grants: {«→account users: read»}}}', 'gain EXECUTE, READ_VOLUME and SELECT on schema d.s'],
  'a member of a group that holds one': ['widened', `groups: {g: {members: [«→ann@example.com»]}}\n${table('grants: {g: [APPLY_TAG]}')}`, 'ann@example.com gains APPLY_TAG'],
  'one that is inherited already': ['harmless', `grants: [{principals: analysts, schemas: c.s, privileges: read}]\n${table('grants: {«→analysts: [SELECT]»}')}`, 'which gives them nothing new'],
  'one that ALL_PRIVILEGES leaves out': ['widened', table('grants: {analysts: [ALL_PRIVILEGES«→, MANAGE»]}'), 'analysts gains MANAGE'],
  'one that is taken away': ['harmless', table('grants: {analysts: [read«, APPLY_TAG→»]}'), 'analysts loses APPLY_TAG'],
  'a grant with its date and reason': ['widened', table(`grants: {«→analysts: ${until('2026-03-31')}»}`), 'analysts gains read on table c.s.t (until 2026-03-31; Audit)'],
  'a later end': ['widened', table(`grants: {analysts: ${until('«2026→2027»-03-31')}}`), 'until 2027-03-31, instead of until 2026-03-31; Audit'],
  'no end': ['widened', table(`grants: {analysts: «${until('2026-03-31')}→read»}`), 'with no end, instead of until 2026-03-31'],
  'an earlier end': ['harmless', table(`grants: {analysts: ${until('«2027→2026»-03-31')}}`), 'to SELECT until 2026-03-31'],
  'a lasting group for someone whose own grant ends': ['widened', `groups: {g: {members: [«→etl»]}}\n${table(`grants: {g: read, etl: ${until('2026-03-31')}}`)}`, 'etl gains SELECT'],
  'a higher level': ['widened', 'warehouses: {w: {permissions: {analysts: «use→monitor»}}}', 'analysts gains CAN_MONITOR on warehouse w'],
  'a lower level': ['harmless', 'warehouses: {w: {permissions: {analysts: «monitor→use»}}}', 'analysts loses CAN_MONITOR'],
  'an owner without the gates': ['widened', table('«→owner: finance»'), 'finance gains ownership'],
  'the owner of a share': ['widened', `${table('')}shares: {s: {tables: [t], owner: «finance→analysts»}}`, 'analysts gains ownership on share s'],
  'a service principal under another name': ['harmless', `service_principals: {«a→b»: {application_id: 00000000-0000-4000-8000-00000000000b}}\n${table('grants: {«a→b»: read}')}`, 'No change'],
  'another service principal under the same name': ['widened', `service_principals: {a: {application_id: 00000000-0000-4000-8000-00000000000«b→c»}}\n${table('grants: {a: read}')}`, 'a gains read'],
  'a new table that nobody reads': ['harmless', `«→${table('')}»`, 'it is created'],
  'a new table that inherits readers': ['widened', `grants: [{principals: analysts, schemas: c.s, privileges: read}]\n«→${table('')}»`, 'analysts gains read on table c.s.t'],
  'a new mask in a schema that has readers': ['harmless', `grants: [{principals: analysts, schemas: c.s, privileges: read}]\n«→${MASK}»`, 'it is created'],
}));

// prettier-ignore
describe('columns', () => reviews({
  'a plain one': ['harmless', table(READ, '«→, {name: note, type: string}»'), 'column note is added: string'],
  'a sensitive one': ['widened', table(READ, SSN()), 'it is sensitive, and analysts may read it'],
  'a sensitive one behind a view': ['widened', `${table('', SSN())}views: {v: {sql: SELECT * FROM c.s.t, ${READ}}}`, 'analysts may read it'],
  'a sensitive one that a view leaves out': ['harmless', `${table('', SSN())}views: {v: {sql: SELECT id FROM c.s.t, ${READ}}}`, 'column ssn is added'],
  'a masked one that an exempt pipeline copies': ['widened', `column_masks: {m: {type: string, method: redact, unmasked: [etl]}}\npipelines: {p: {run_as: etl}}\n${table(`grants: {etl: read}}, u: {pipeline: p, sql: SELECT * FROM c.s.t, ${READ}`, '«→, {name: a, type: string, mask: m}»')}`, 'analysts'],
  'one that the files hold already': ['widened', table(`${READ}, format: parquet, location: "s3://b/t"`, '«→, {name: a, type: string}»'), 'analysts may read it'],
  'one that takes the name of a parameter': ['widened', `${table('', '«→, {name: p, type: int}»')}functions: {f: {parameters: [{name: p, type: int}], returns: bigint, sql: (SELECT count(*) FROM c.s.t WHERE id = p)}}`, 'the name of a parameter'],
  'a sensitive one that is masked': ['harmless', MASK + table(READ, SSN(', mask: m')), 'column ssn is added'],
  'one in a shared table': ['widened', `${table('', '«→, {name: note, type: string}»')}recipients: {r: }\nshares: {s: {tables: [t], recipients: [r]}}`, 'recipient:r may read it'],
  'one that a shared view selects with a star': ['widened', `${table('', '«→, {name: note, type: string}»')}views: {v: {sql: SELECT * FROM c.s.t}}\nrecipients: {r: }\nshares: {s: {tables: [v], recipients: [r]}}`, 'recipient:r may read it'],
  'one that a shared view leaves out': ['harmless', `${table('', '«→, {name: note, type: string}»')}views: {v: {sql: SELECT id FROM c.s.t}}\nrecipients: {r: }\nshares: {s: {tables: [v], recipients: [r]}}`, 'column note is added'],
  'a new mask that is given a masked column': ['widened', `column_masks: {m: {type: string, method: redact}, n: {parameters: [{name: a, type: int}, {name: b, type: string}], sql: "int(b)"}}\n` + table(READ, ', {name: a, type: string, mask: m}, {name: b, type: int«→, mask: {use: n, columns: [a]}»}'), 'is given a column that its readers may not see'],
}));

const policy = (rest: string, name = 'p') =>
  `governed_tags: {pii: {values: [a, b]}, zone: }\ncolumn_masks: {m: {type: string, method: redact}, h: {type: string, method: hash}}\npolicies: {${name}: {${rest}}}\n`;

// prettier-ignore
describe('filters, masks and policies', () => reviews({
  'a renamed mask': ['harmless', `column_masks: {«m→n»: {type: string, method: redact}}\n${table(READ, ', {name: a, type: string, mask: «m→n»}')}`, 'it takes the place of c.s.m'],
  'a renamed mask that exempts someone': ['widened', `column_masks: {«m→n»: {type: string, method: redact«→, unmasked: [analysts]»}}\n${table(READ, ', {name: a, type: string, mask: «m→n»}')}`, 'analysts gains the real values'],
  'a looser mask that no declared table has': ['widened', 'column_masks: {m: {type: string, method: «redact→last4»}}', 'may hide less wherever it is attached'],
  'a filter that takes the group from a column': ['widened', `groups: {g: {members: [«→analysts»]}}\nrow_filters: {f: {parameters: [{name: g, type: string}], sql: is_account_group_member(g)}}\n${table(`${READ}, row_filter: {use: f, columns: [g]}`, ', {name: g, type: string}')}`, 'tests a group that they join or leave (analysts)'],
  'a new mask that uses a secret': ['widened', `column_masks: {m: {parameters: [{name: a, type: string}], sql: "secret('s', 'k')"}}\n${table(READ, ', {name: a, type: string«→, mask: m»}')}`, 'uses a secret'],
  'a new mask on an unmanaged table': ['widened', 'column_masks: {m: {type: string, method: last4}}\ntables: {t: {managed: false«→, masks: {a: m}»}}', 'may take the place of a stricter one'],
  'the same, where it hides all': ['harmless', `${MASK}tables: {t: {managed: false«→, masks: {a: m}»}}`, 'it gets a mask on a'],
  'a filter on a list of those to leave out': ['widened', `row_filters: {f: {type: int, unrestricted: [finance]}}\n${table('«→row_filter: {use: f, columns: [id]}»')}views: {v: {sql: SELECT 1 AS n WHERE 1 NOT IN (SELECT id FROM c.s.t)}}`, 'view c.s.v: its SQL may keep rows out'],
  'a mask on a column that a view excludes by': ['widened', `${MASK}${table('', ', {name: a, type: string«→, mask: m»}')}views: {v: {sql: SELECT id FROM c.s.t WHERE a <> 'secret'}}`, 'finds in c.s.t.a'],
  'a tag that overrides the one of a policy': ['widened', `«→tables: {t: {managed: false, tags: {pii: b}}}»\n${policy('on: c, mask: m, columns: zone, when: pii=a')}`, 'policy p may no longer apply'],
  'a new policy whose mask reads a table': ['widened', `${table('')}governed_tags: {pii: }\ncolumn_masks: {m: {parameters: [{name: a, type: int}], sql: (SELECT max(id) FROM c.s.t)}}\n«→policies: {p: {on: c, mask: m, columns: pii}}»`, 'its column mask reads other data'],
  'a renamed policy': ['harmless', `${policy('on: c, mask: m, columns: pii', '«p→q»')}«→drop: ["policy:p"]»`, 'policy q takes its place'],
  'a policy that reaches further': ['harmless', policy('on: «c.s→c», mask: m, columns: «pii=a, when: zone→pii»'), 'on changes'],
  'a policy that reaches less far': ['widened', policy('on: c, mask: m, columns: pii«→=a»'), 'its columns changes, so it may hide less'],
  'a policy with a weaker mask': ['widened', policy('on: c, mask: «m→h», columns: pii'), 'its column mask changes'],
  'a reader who joins the exempt': ['widened', `groups: {g: {members: [«→analysts»]}}\ngrants: [{principals: analysts, schemas: c.s, privileges: read}]\n${policy('on: c, mask: m, columns: pii, except: g')}`, 'it now exempts analysts'],
  'a schema that loses the tag of a policy': ['widened weakened', `schemas: {c.x: {managed: false, tags: {«zone: ""→»}}}\n${policy('on: c, mask: m, columns: pii, when: zone')}`, 'policy p may no longer apply'],
}));

const stored = (url: string, rest = '') =>
  `storage_credentials: {k: {aws_role: "arn:aws:iam::123456789012:role/k"}}\nexternal_locations: {l: {url: "${url}", credential: k${rest}}}\n`;
const shared = (rest: string) => `${table('partition_by: [id]')}shares: {s: {tables: [{name: t, ${rest}}]}}`;
const dashboard = (dataset: string) =>
  `${table('')}dashboards: {d: {embed_credentials: true, permissions: {analysts: view}, datasets: {${dataset}}, pages: [{title: P, widgets: [{type: counter, title: N, value: count(*)}]}]}}`;

// prettier-ignore
describe('narrowing and sameness', () => reviews({
  'a URL below the old': ['harmless', stored('s3://b/data«→/in»'), 'url changes'],
  'a URL that only starts like the old': ['widened', stored('s3://b/data«→2»'), 'its grants now reach s3://b/data2'],
  'another role': ['widened', 'storage_credentials: {k: {aws_role: "arn:aws:iam::123456789012:role/«a→b»"}}', 'another cloud identity'],
  'a range inside the old': ['harmless', 'recipients: {r: {allowed_ips: [«192.0.2.0/24→192.0.2.128/25, 192.0.2.7»]}}', 'allowed_ips changes'],
  'a range around the old': ['widened', 'recipients: {r: {allowed_ips: [192.0.2.0/«24→23»]}}', 'its token now works from 192.0.2.0/23'],
  'no range': ['widened', 'recipients: {r: {«allowed_ips: [192.0.2.0/24]→»}}', 'any address'],
  'fewer partitions': ['harmless', shared('partitions: [{id: 1}«, {id: 2}→»]'), '(id = 1)'],
  'no partitions': ['widened', shared('«partitions: [{id: 1}]→»'), '(all rows), and may be more'],
  'history': ['widened', shared('«→history: true»'), 'the history of c.s.t'],
  'fewer addresses': ['harmless', 'destinations: {d: {email: [a@example.com«, b@example.com→»]}}', 'destination d'],
  'more addresses': ['widened', 'destinations: {d: {email: [a@example.com«→, b@example.com»]}}', 'to b@example.com'],
  'a renamed dataset': ['harmless', dashboard('«a→b»: {sql: SELECT id FROM c.s.t}'), 'dataset b is added'],
  'a renamed dataset with another query': ['widened', dashboard('«a→b»: {sql: SELECT id FROM c.s.t« LIMIT 1→»}'), 'dataset b has a new query'],
  'a renamed view': ['harmless', `${table('')}views: {«v→w»: {sql: SELECT id FROM c.s.t, ${READ}}}`, 'it takes the place of c.s.v'],
  'a name that becomes a literal': ['widened', `${table('', ', {name: "true", type: boolean}')}views: {v: {sql: "SELECT id FROM c.s.t WHERE «\`true\`→true»"}}`, 'may show more'],
  'another warehouse for the same permissions': ['widened', 'warehouses: {w: {managed: false, id: «a1→b2», permissions: {analysts: use}}}', 'another warehouse'],
  'a view that is taken over': ['widened', 'views: {v: {sql: SELECT 1 AS n, «managed: false→adopt: true»}}', 'it takes over an existing one'],
  'a reformatted metric': ['harmless', `${table('')}metric_views: {m: {source: t, measures: [{name: n, expr: "«sum(id)→SUM( id )»"}]}}`, 'No change'],
  'a description': ['harmless', table('description: «Old→New»'), 'description changes'],
  'a comment that swallows the next line': ['widened', `${table('')}jobs: {j: {tasks: {t: {sql_file: j.sql}}}}`, 'may show or copy', {'j.sql': 'INSERT INTO c.s.t SELECT 1 -- one«→\\»\nWHERE false'}],
}));

test('a gain says whose member has it, and whether the table is sensitive', () => {
  const spec = `groups: {g: {members: [etl]}}\n${table('grants: {«→g: read»}', ', {name: a, type: string, tags: {pii: a}}')}`;
  expect(reviewOf(spec).changes.filter(({ change }) => change === 'gained')).toEqual([
    expect.objectContaining({ principal: 'etl', memberOf: 'g', sensitive: true, actions: ['read'] }),
    expect.objectContaining({ principal: 'g', memberOf: undefined, sensitive: true }),
  ]);
});
