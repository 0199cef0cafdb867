import { join } from 'node:path';
import { App } from 'cdktf';
import { stacksFromSpecs, Volume } from '../../index';
import { lakeform, project, readTree, scratch } from '../support/project';
import { ACROSS, splitBy } from '../support/split';
import { synthInto } from '../support/synth';

const names = (output: string) => output.split('\n').filter((line) => /^prod\S*$/.test(line));
const filesOf = (spec: string, more: Record<string, string>) => readTree(synthInto(scratch(), project(spec, more)));

test.each([
  ['none', ['prod']],
  ['catalog', ['prod', 'prod--c', 'prod-content']],
  ['schema', ['prod', 'prod--c--rules', 'prod--c--s', 'prod--c--marts', 'prod--c', 'prod-content']],
])('split: %s gives stacks in the order of what they need', async (split, expected) => {
  expect(names((await lakeform(['stacks', '--specs', project(ACROSS, splitBy(split))])).output)).toEqual(expected);
});

test('cdktf is told of the order', () => {
  const { stacks } = JSON.parse(filesOf(ACROSS, splitBy('schema'))['manifest.json']);
  expect(stacks['prod--c--marts'].dependencies).toEqual(['prod', 'prod--c--s']);
});

test.each([
  ['nothing', '', '', []],
  ['a table', 'c.marts.m: {', 'c.marts.m: {description: New, ', ['prod--c--marts']],
  ['a table that another refers to', 'primary_key: id', 'primary_key: id\n    description: New', ['prod--c--s']],
  ['a filter', 'analysts: EU', 'analysts: US', ['prod--c--rules']],
  ['a grant on the catalog', '[analysts]', '[analysts, finance]', ['prod--c']],
  ['an alert', 'id > 0', 'id > 1', ['prod-content']],
  ['a drop', 'grants:', 'drop: [c.s.old]\ngrants:', ['prod--c--s']],
])('a change to %s touches just these stacks', async (_, from, to, expected) => {
  const [base, head] = [ACROSS, ACROSS.replace(from, to)].map((spec) => project(spec, splitBy('schema')));
  const { output } = await lakeform(['diff', '--specs', head, '--base', base, '--format', 'stacks']);
  expect(names(output)).toEqual(expected);
});

test('a review names the stacks, and one that is left behind', async () => {
  const [base, head] = ['schemas: {c.x: }', ''].map((spec) => project(spec, splitBy('schema')));
  expect((await lakeform(['diff', '--specs', head, '--base', base])).output).toContain(
    'Stacks to plan in prod\n  prod\n  prod--c--x is gone: list what it held under drop, or run restack',
  );
});

test.each([
  ['{s3: {bucket: b, key: lake/prod.tfstate}}', { s3: { bucket: 'b', key: 'lake/prod--c.tfstate' } }],
  ['{gcs: {bucket: b, prefix: lake/}}', { gcs: { bucket: 'b', prefix: 'lake--c/' } }],
  ['{remote: {workspaces: {name: lake}}}', { remote: { workspaces: { name: 'lake--c' } } }],
])('with the backend %s each stack has its own state', (backend, expected) => {
  const files = filesOf('', splitBy('catalog', `backend: ${backend}`));
  expect(JSON.parse(files[join('stacks', 'prod--c', 'cdk.tf.json')]).terraform.backend).toEqual(expected);
});

const BOTH_WAYS = `schemas: {c.x: }
views: {c.s.a: {sql: SELECT 1 AS n}, c.x.b: {sql: SELECT n FROM c.s.a}, c.s.c: {sql: SELECT n FROM c.x.b}}`;

test.each([
  [
    BOTH_WAYS,
    splitBy('schema'),
    /lakeform.yaml:4:30: error split-cycle: the stacks prod--c--s -> prod--c--x -> prod--c--s .* view c.s.c waits for view c.x.b/,
  ],
  ['', splitBy('catalog', 'backend: {s3: {bucket: b}}'), /error split-state: all stacks would share one state/],
  ['', splitBy('catalog', '}, prod-content: {'), /error split-state: prod-content is both a stack and an environment/],
])('validate refuses a split that cannot be applied (%#)', async (spec, more, message) => {
  const outcome = await lakeform(['validate', '--specs', project(spec, more)]);
  expect(outcome).toMatchObject({ code: 1, output: expect.stringMatching(message) });
});

test('a construct cannot be added to a part of a split', () => {
  const [stack] = stacksFromSpecs(new App({ outdir: scratch() }), { specs: project('', splitBy('catalog')) });
  expect(() => new Volume(stack, 'c.s.v')).toThrow('declare c.s.v in the specs');
});
