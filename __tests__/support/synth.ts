import { App, Aspects } from 'cdktf';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { stacksFromSpecs, synthSpecs } from '../../constructs/stack';
import { type Files, project, readTree, scratch } from './project';

/** The stacks in an output folder, with `cdk.tf.json` as text of one layout. */
export function stacksIn(out: string, names: string[]) {
  const byKey = (_, value) =>
    value?.constructor === Object
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  return names.map((name) => {
    const read = (file: string) => readTree(join(out, 'stacks', name, file));
    const json = JSON.parse(fs.readFileSync(join(out, 'stacks', name, 'cdk.tf.json'), 'utf8'));
    return { json: JSON.stringify(json, byKey, 1), files: read('lakeform') };
  });
}

/** An aspect makes a stack go through cdktf's own constructs and resolver. */
export const SEES_ALL = { visit() {} };

/** Every synth of the tests also checks that the short cut writes what cdktf would. */
export function synthInto(out: string, specs: string) {
  const warnings = jest.spyOn(process.stderr, 'write').mockReturnValue(true);
  try {
    const options = { specs, asOf: '2026-01-15' };
    const names = synthSpecs(out, options);
    const app = new App({ outdir: scratch() });
    for (const stack of stacksFromSpecs(app, options)) Aspects.of(stack).add(SEES_ALL);
    app.synth();
    expect(stacksIn(out, names)).toEqual(stacksIn(app.outdir, names));
  } finally {
    warnings.mockRestore();
  }
  return out;
}

/** The files of the stack `prod`. */
export function stackFiles(spec: string | Files, more?: Files) {
  return readTree(join(synthInto(scratch(), project(spec, more)), 'stacks', 'prod'));
}

export function synth(spec: string | Files, more?: Files) {
  return JSON.parse(stackFiles(spec, more)['cdk.tf.json'], (key, value) => (key === '//' ? undefined : value));
}
