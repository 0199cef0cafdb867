import { filesOf, lakeform, project, scratch, writeFiles } from '../support/project';
import { PROJECT, reviewOf, reviews } from '../support/review';

const table = (rest = '', columns = '') => `tables: {t: {columns: [{name: id, type: int}${columns}], ${rest}}}\n`;
const settings = (text: string) => ({ 'lakeform.yaml': PROJECT + text });
const environments = (text: string) => ({ 'lakeform.yaml': PROJECT.replace('{prod: {}}', `{${text}}`) });
const backend = (key: string) => `{backend: {s3: {bucket: b, key: ${key}}}}`;
const waiver = (rest: string) => `${table()}waivers: [{rule: no-owner, reason: Later, ${rest}}]`;
const assertion = (rest: string) => `${table()}assertions: [{principal: analysts, cannot: read, ${rest}}]`;
const external = (grants: string) =>
  `storage_credentials: {k: {aws_role: "arn:aws:iam::123456789012:role/k"}}\nexternal_locations: {l: {url: "s3://b", credential: k, grants: {${grants}}}}\n«${table('location: "s3://b/t"')}→»`;
const followed = (columns: string) =>
  `pipelines: {p: }\nshares: {s: {tables: [{name: t, history: true}]}}\n${table('layer: silver}, u: {pipeline: p, sql: SELECT id FROM STREAM c.s.t', columns)}`;

// prettier-ignore
describe('loss', () => reviews({
  'an entry for a column that stays': ['destructive weakened', `${table()}«→drop: [c.s.t.id]»`, 'unless it is int already, it comes back empty'],
  'an entry for what neither side declares': ['destructive weakened', '«→drop: [c.s.old]»', 'if it exists, it is deleted'],
  'an entry for a table that stays': ['weakened', `${table()}«→drop: [c.s.t]»`, 'c.s.t is listed under drop'],
  'an entry that goes': ['harmless', '«drop: [c.s.old]→»', 'no longer under drop'],
  'a type that keeps the values': ['harmless', `${table('properties: {delta.enableTypeWidening: "true"}', ', {name: n, type: «int→bigint»}')}drop: [c.s.t.n]`, 'column n changes from "int" to "bigint"'],
  'a type that the apply refuses': ['harmless', table('', ', {name: n, type: «int→date»}'), 'the apply will refuse that'],
  'a rename onto a column that gives way': ['destructive', `${table('', '«, {name: a, type: int}→», {name: b, type: int«→, renamed_from: a»}')}drop: [c.s.t.b]`, 'column c.s.t.b: its data is deleted'],
  'a rename under streams': ['harmless', followed(', {name: «a→b, renamed_from: a», type: int}'), 'such as streaming table c.s.u and the recipients of share s, stop until they are restarted, and its change feed cannot be read'],
  'an external table': ['harmless', external(''), 'its files stay in s3://b/t'],
  'an external table whose files others may then read': ['widened', external('analysts: read'), 'the grants on external location l then reach its files'],
  'a shorter retention': ['destructive', table('properties: {«→delta.deletedFileRetentionDuration: interval 1 hour»}'), 'can no longer be restored'],
  'a longer retention': ['harmless', table('properties: {«→delta.deletedFileRetentionDuration: interval 2 weeks»}'), 'is added'],
  'a table that goes as its environment is renamed': ['destructive', `«${table()}→»`, 'table c.s.t: it is deleted with its data', environments(`«prod→live»: ${backend('a')}`)],
  'the same with a backend that is completed at init': ['destructive', `«${table()}→»`, 'table c.s.t: it is deleted', environments('«prod→live»: {backend: {s3: {region: r}}}')],
  'a short retention on an adopted table': ['destructive', `«→${table('adopt: true, properties: {delta.deletedFileRetentionDuration: interval 0 hours}')}»`, 'it is adopted'],
  'a retention that leaves the specs': ['harmless', table('properties: {«delta.deletedFileRetentionDuration: interval 4 weeks 1 day→»}'), 'is removed'],
  'a renamed environment': ['harmless', table('grants: {analysts: read}'), 'it takes the place of prod', environments(`«prod→live»: ${backend('a')}`)],
}));

// prettier-ignore
describe('guards', () => reviews({
  'protect off': ['weakened', '', 'protect is turned off', environments('prod: {«→protect: false»}')],
  'protect on': ['harmless', '', 'protect changes', environments('prod: {«protect: false→»}')],
  'a backend': ['weakened', '', 'may start from another state', environments(`prod: ${backend('«a→b»')}`)],
  "another environment's state": ['weakened', '', 'it now uses the state that dev had', environments(`dev: ${backend('«a→c»')}, prod: ${backend('«b→a»')}`)],
  'a host': ['weakened', '', 'another workspace', environments('prod: {host: "https://«a→b».invalid"}')],
  'a host in another spelling': ['harmless', '', 'host changes', environments('prod: {host: "https://a.invalid«→/»"}')],
  'a grant mode': ['weakened', table('«→grant_mode: additive»'), 'no longer revoked'],
  'a table that is let go': ['weakened', table('«→managed: false»'), 'no longer managed'],
  'a rule that is off': ['weakened', '', 'rule no-owner goes from warning to off', settings('«→rules: {no-owner: off}»')],
  'a rule that is stricter': ['harmless', '', 'to error', settings('«→rules: {no-owner: error}»')],
  'a rule that asks for less': ['weakened', '', 'the options of rule required-tags change', settings('rules: {required-tags: {tags: [a«, b→»]}}')],
  'a rule that asks for more': ['harmless', '', 'the options of rule required-tags change', settings('rules: {required-tags: {tags: [a«→, b»]}}')],
  'a rule that looks at fewer kinds': ['weakened', '', 'options', settings('rules: {required-tags: {tags: [a]«→, kinds: [table]»}}')],
  "a team's own rule": ['weakened', '', 'from error to its default', settings('«rules: {ours: error}→»')],
  'fewer sensitive tags': ['weakened', '', 'sensitive_tags no longer has class.*', settings('«→sensitive_tags: [pii]»')],
  'a sensitive tag': ['weakened', table('', ', {name: a, type: int, tags: {pii: «name→"false"»}}'), 'which marked it as sensitive'],
  'a tag that stays sensitive': ['harmless', table('', ', {name: a, type: int, tags: {pii: «name→email»}}'), 'column a tag pii changes'],
  'an assertion that goes': ['weakened', `${table()}«assertions: [{principal: analysts, cannot: read, tables: t}]→»`, 'nothing asserts any longer that analysts cannot read c.s.t'],
  'an assertion that covers more': ['harmless', assertion('«tables: t→schemas: c.s»'), 'No change'],
  'an assertion that covers less': ['weakened', assertion('«schemas: c.s→tables: t»'), 'cannot read c.s'],
  'an assertion that allows indirect paths': ['weakened', assertion('tables: t«, indirect: true→»'), 'even indirectly'],
  'an assertion that lists what its pattern matched': ['weakened', assertion('tables: «"c.s.*"→t»'), 'cannot read c.s.*'],
  'a sensitive tag for all its values': ['harmless', '', 'sensitive_tags changes', settings('sensitive_tags: [level«=high→»]')],
  'a waiver for more': ['weakened', waiver('objects: [«t→"*"»]'), 'no-owner is waived for'],
  'a waiver for longer': ['weakened', waiver('objects: [t], expires: «2026→2027»-06-30'), 'until 2027-06-30; Later'],
  'a waiver for something to come': ['weakened', waiver('objects: [t«→, c.s.later»]'), 'waived for c.s.later'],
  'a waiver for less': ['harmless', waiver('objects: [«"c.s.*"→c.s.t»]'), 'No change'],
  'a waiver in other words': ['harmless', waiver('objects: [«t→c.s.t»]'), 'No change'],
}));

test.each([
  ['prod: {}', 'widened weakened'],
  ['prod: {protect: false}', 'widened destructive weakened'],
])('a base that does not compile is no proof, with %s', (environment, verdict) => {
  const review = reviewOf('', { ...environments(environment), 'b.yaml': '«tables: {c.s.old: {→»' });
  expect([review.verdict, review.text]).toEqual([verdict, expect.stringContaining('the base has 1 error')]);
});

test('--fail-on weakened gates, also for an environment under a new name', async () => {
  const base = project(table(), environments(`prod: ${backend('a')}`));
  const specs = writeFiles(scratch(), filesOf(table('grant_mode: additive'), environments(`live: ${backend('a')}`)));
  const diff = (gates: string) =>
    lakeform(['diff', '--specs', specs, '--base', base, '--env', 'live', '--format', 'json', '--fail-on', gates]);
  const [weakened, others] = await Promise.all([diff('weakened'), diff('widened,destructive')]);
  expect([weakened.code, others.code]).toEqual([1, 0]);
  expect(JSON.parse(others.output)).toMatchObject({ widened: false, destructive: false, weakened: true });
});
