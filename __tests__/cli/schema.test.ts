import * as fs from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { parseAllDocuments } from 'yaml';
import { editorSchema } from '../../authoring/editor/editor-schema';
import { KINDS } from '../../compiler/kinds';
import { RULES } from '../../governance/rules';
import { SAMPLES, withSamples } from '../support/needs';
import { compileFolder, lakeform, project, readTree, ROOT, scratch } from '../support/project';

const SCHEMA = JSON.parse(JSON.stringify(editorSchema(RULES)));
const accepts = new Ajv({ strictKeywords: true }).compile(SCHEMA);

/** As an editor reads a file: with YAML's implicit types, and no variable filled in. */
function complaints(yaml: string) {
  return parseAllDocuments(yaml, { merge: true }).flatMap((document) => {
    expect(document.errors).toEqual([]);
    return accepts(document.toJS()) ? [] : accepts.errors!.map(({ dataPath, message }) => `${dataPath} ${message}`);
  });
}

function expectAccepted(folder: string) {
  const specs = Object.entries(readTree(folder)).filter(([name]) => name.endsWith('.yaml'));
  expect(specs.length).toBeGreaterThan(2);
  expect(specs.flatMap(([name, text]) => complaints(text).map((complaint) => `${name}: ${complaint}`))).toEqual([]);
}

test('the command needs no specs, and prints the schema that the package ships', async () => {
  const cwd = scratch();
  const { code, output } = await lakeform(['schema'], { cwd });
  expect([code, JSON.parse(output)]).toEqual([0, SCHEMA]);
  expect(await lakeform(['schema', '-o', 'a/schema.json'], { cwd })).toEqual({ code: 0, output: '' });
  expect(readTree(cwd)).toEqual({ 'a/schema.json': output });
  expect(fs.readFileSync(join(ROOT, 'dist', 'lakeform.schema.json'), 'utf8')).toBe(output);
});

test('every key has a description, and every pattern reads the same with and without Unicode', () => {
  const keys: [string, { description?: string }][] = [];
  const patterns: string[] = [];
  JSON.stringify(SCHEMA, (_, value) => {
    if (value?.type && value.properties && !value.type.description)
      keys.push(...Object.entries<object>(value.properties));
    if (typeof value?.pattern === 'string') patterns.push(value.pattern);
    return value;
  });
  expect(keys.map(([key]) => key)).toEqual(
    expect.arrayContaining([...KINDS.map(({ key }) => key), ...RULES.map(({ id }) => id), 'protect', 'nullable']),
  );
  expect(keys.filter(([, { description }]) => !description?.trim()).map(([key]) => key)).toEqual([]);
  expect(patterns.filter((pattern) => /\\[pPu]\{/.test(new RegExp(pattern, 'u').source))).toEqual([]);
});

test('specs/ passes', () => expectAccepted(join(ROOT, 'specs')));

withSamples('the example project', () => {
  test('passes', () => expectAccepted(join(SAMPLES, 'example')));
});

const SETTINGS = `version: 1
name: test
warehouse: wh
vars: {size: Small, n: 2, yes: true, kind: counter, key: description, readers: {analysts: read}, one: {name: a, type: int}}
`;
const table = (more: string) => `tables: {t: {columns: [{name: a, type: int}], ${more}}}`;
const column = (more: string) => `tables: {t: {columns: [{name: a, type: int, ${more}}]}}`;
const widget = (keys: string) =>
  `dashboards: {d: {datasets: {n: {sql: SELECT 1 AS a}}, pages: [{title: P, widgets: [{${keys}}]}]}}`;

function verdicts(spec: string, settings = SETTINGS) {
  const { problems } = compileFolder(project(spec, { 'lakeform.yaml': settings }));
  return {
    compiler: problems.filter(({ severity }) => severity === 'error').map(({ message }) => message),
    editor: [...complaints(spec), ...complaints(settings)],
  };
}

const BOTH_ACCEPT = { compiler: [], editor: [] };
const BOTH_REFUSE = {
  compiler: expect.arrayContaining([expect.any(String)]),
  editor: expect.arrayContaining([expect.any(String)]),
};

describe('the editor and the compiler', () => {
  test.each([
    '',
    'tables:',
    'volumes: {v: }',
    'volumes: {v: {tags: , grants: }}',
    'volumes: {v: {description: 12, tags: {year: 2026, live: true, 1: 1.10}}}',
    'volumes: {v: {grants: "${readers}"}}',
    'volumes: {v: {"${key}": text}}',
    'volumes: {v: {grants: {analysts: {privileges: read, expires: 2099-01-01}}}}',
    'x-base: &base {owner: finance}\nvolumes: {v: {<<: *base, x-note: [1]}}',
    'volumes: {c.s.v: }\n---\n---\ngroups: {more: }',
    'warehouses: {w: {size: "${size}", max_clusters: "${n}", serverless: "${yes}"}}',
    'warehouses: {w: {size: 2x-small, max_clusters: "1${n}", serverless: "True"}}',
    'warehouses: {w: {max_clusters: "3"}}',
    'tables: {t: {columns: ["${one}"]}}',
    column('x-why: {a: b}, nullable: false'),
    widget('type: counter, dataset: n, value: a'),
    widget('type: counter, dataset: n, value: {field: a, color: "#FF36a1"}'),
    'service_principals: {p: {application_id: 0B7C6A52-8D1E-4F3A-9C44-2E5F6A7B8C9D}}',
    widget('type: "${kind}", dataset: n, value: a'),
  ])('accept %j', (spec) => expect(verdicts(spec)).toEqual(BOTH_ACCEPT));

  test.each([
    'tabels: {}',
    'tables: [t]',
    'tables: {t: text}',
    'grants: {a: b}',
    'alerts: {a: }',
    'warehouse: wh',
    'volumes: {v: {ownr: finance}}',
    'volumes: {v: {owner: [finance]}}',
    'volumes: {v: {owner: }}',
    'volumes: {v: {grants: "some ${readers}"}}',
    'warehouses: {w: {size: Huge}}',
    'warehouses: {w: {max_clusters: many}}',
    'warehouses: {w: {max_clusters: 0}}',
    'warehouses: {w: {max_clusters: 1.5}}',
    'service_principals: {p: {application_id: 12}}',
    'tables: {t: {columns: [{type: int}]}}',
    table('primary_key: {a: b}'),
    column('nullable: maybe'),
    column('nulable: true'),
    widget('type: countr, dataset: n, value: a'),
    widget('type: counter, dataset: n, value: {field: a, color: "#GG3621"}'),
    widget('type: Counter, dataset: n, value: a'),
    widget('type: counter, dataset: n, value: a, colour: red'),
  ])('refuse %j', (spec) => expect(verdicts(spec)).toEqual(BOTH_REFUSE));

  test.each([
    'environments: {dev: , prod: {protect: "${yes}", backend: {local: }}}',
    'folder: /Shared/Copy/${env}',
    'folder: /Shared/Copy',
    'x-team: data\ngroups: {more: }',
    'rules:',
    'rules: {required-tags: {level: Warning, tags: [team]}, no-owner: off}',
  ])('accept %j in lakeform.yaml', (more) => expect(verdicts('', SETTINGS + more)).toEqual(BOTH_ACCEPT));

  test.each([
    'version: 1',
    'version: 2\nname: test',
    'version: 1\nname: two words',
    `${SETTINGS}folder: Shared`,
    `${SETTINGS}environments: {dev: {protct: false}}`,
    `${SETTINGS}rules: {required-tags: loud}`,
    `${SETTINGS}rules: {required-tags: {tags: [team], kind: table}}`,
  ])('refuse %j as lakeform.yaml', (settings) => expect(verdicts('', settings)).toEqual(BOTH_REFUSE));
});
