import { isDeepStrictEqual } from 'node:util';
import { parse } from 'yaml';
import { z } from 'zod';
import { compile, KINDS, loadSources } from '../../compiler';
import { planStacks } from '../../constructs/stacks/split';
import { diffEstates } from '../../governance/diff';
import { KEYS } from '../../governance/diff/keys';
import { FILES, SPECS, VALUES } from '../support/every-key';
import { brief, project, writeFiles } from '../support/project';

/** Edits every key of every kind in turn, and holds `diff` to the Terraform. */

const PROJECT = { 'lakeform.yaml': 'version: 1\nname: test\nwarehouse: wh\nenvironments: {prod: {}, test: {}}\n' };
const isMap = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);
const alternatives = (schema) => (schema?.anyOf ?? schema?.oneOf)?.flatMap(alternatives) ?? (schema ? [schema] : []);
const SCHEMAS = new Map(
  KINDS.map(({ key, schema }) => [key, z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' })]),
);

/** Other values for one that a spec has. */
function neighbours(value) {
  if (typeof value === 'boolean') return [!value];
  if (typeof value === 'number') return [value + 1];
  if (typeof value !== 'string') return [];
  if (`other-${value}` in FILES) return [`other-${value}`];
  return [/\d/.test(value) ? value.replace(/\d(?=\D*$)/, (digit) => (Number(digit) + 1) % 10) : `${value}x`];
}

function suggested(schema, key) {
  const typed = alternatives(schema).flatMap(
    ({ type, enum: words }) => words?.slice(0, 2) ?? { boolean: [true, false], string: ['word'] }[type] ?? [],
  );
  return [...(Object.hasOwn(VALUES, key) ? VALUES[key] : []), ...typed];
}

/** Each edit of one value at or below this one, as its path and what stands there then. */
function* editsOf(value, schema, path) {
  const options = alternatives(schema);
  const declared = Object.assign({}, ...options.map(({ properties }) => properties));
  if (isMap(value)) {
    // The options of widgets and filters all go into one document, and are many.
    for (const key of Object.keys(path.length > 4 || path[2] === 'filters' ? {} : declared)) {
      for (const other of suggested(declared[key], key)) yield [[...path, key], other];
    }
  }
  for (const other of neighbours(value)) yield [path, other];
  for (const [key, item] of isMap(value) || Array.isArray(value) ? Object.entries(value) : []) {
    yield [[...path, key], undefined];
    const inner = declared[key] ?? options.map((option) => option.items ?? option.additionalProperties).find(isMap);
    yield* editsOf(item, inner, [...path, key]);
  }
}

function edited(value, [key, ...rest], other) {
  const item = rest.length > 0 ? edited(value[key], rest, other) : other;
  if (!Array.isArray(value)) return { ...value, [key]: item };
  return value.map((own, index) => (index === Number(key) ? item : own)).filter((own) => own !== undefined);
}

function terraformOf(estate) {
  return planStacks(estate).stacks.map(({ resources, fragments, files }) => [resources, fragments, files]);
}

const covered = new Set();

test.each(Object.entries(SPECS))('no edit of %s changes the Terraform without a word in the diff', (_, text) => {
  const folder = project('', { ...FILES, ...PROJECT });
  const compiled = (spec) => {
    writeFiles(folder, { 'a.yaml': JSON.stringify(spec) });
    const { estates, problems } = compile(loadSources(folder, ''), { asOf: '2026-01-15', env: 'prod' });
    return { estate: estates[0], errors: problems.filter(({ severity }) => severity === 'error').map(brief) };
  };
  const spec = parse(text, (_key, value) => value ?? {});
  const base = compiled(spec);
  expect(base.errors).toEqual([]);
  const terraform = terraformOf(base.estate);
  expect(diffEstates([base.estate], [compiled(spec).estate]).changes).toEqual([]);

  const unaccounted = [];
  for (const [kind, entries] of Object.entries(spec)) {
    for (const [name, entry] of Object.entries(entries)) {
      for (const [path, value] of [[[kind, name], undefined], ...editsOf(entry, SCHEMAS.get(kind), [kind, name])]) {
        const changed = edited(spec, path, value);
        if (JSON.stringify(changed) === JSON.stringify(spec)) continue;
        const { estate, errors } = compiled(changed);
        if (errors.length > 0) continue;
        covered.add(`${kind}.${path[2]}`);
        if (isDeepStrictEqual(terraformOf(estate), terraform)) continue;
        // An object must be named itself. What only serves other entries shows in those, and a quarantine is a table.
        const isObject = !['roles', 'groups', 'service_principals', 'layers', 'routes', 'grants', 'drop'].includes(
          kind,
        );
        const namesIt = ({ securable, detail }) =>
          !isObject || path[2] === 'quarantine' || `${securable} ${detail}`.includes(name);
        const diffs = [diffEstates([base.estate], [estate]), diffEstates([estate], [base.estate])];
        if (!diffs.every(({ changes }) => changes.some(namesIt)))
          unaccounted.push(`${path.join('/')}: ${JSON.stringify(value)}`);
      }
    }
  }
  expect(unaccounted).toEqual([]);
});

test('those edits reach every key of every kind', () => {
  const keysOf = (schema) => alternatives(schema).flatMap(({ properties = {} }) => Object.keys(properties));
  const kinds = [...SCHEMAS].filter(([, schema]) => keysOf(schema).length > 0);
  expect(kinds.map(([kind]) => kind).filter((kind) => !(kind in KEYS))).toEqual([]);
  const keys = kinds.flatMap(([kind, schema]) => keysOf(schema).map((key) => `${kind}.${key}`));
  // `environments` removes the entry, as the first edit of each does. `gcp_service_account` has only one value.
  expect(keys.filter((key) => !covered.has(key) && !/environments|gcp_service_account/.test(key))).toEqual([]);
});
