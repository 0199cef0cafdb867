import * as fs from 'node:fs';
import { join } from 'node:path';
import { App, Aspects } from 'cdktf';
import { stacksFromSpecs } from '../../constructs/public/stacks-from-specs';
import { synthSpecs } from '../../constructs/terraform/write-folder';
import { type Files, project, readTree, scratch } from './project';

/** What is written for these stacks, apart from layout. */
function outputIn(out: string, names: string[]) {
  const read = (...parts: string[]) => JSON.parse(fs.readFileSync(join(out, ...parts), 'utf8'));
  const stacks = names.map((name) => [
    read('stacks', name, 'cdk.tf.json'),
    readTree(join(out, 'stacks', name, 'lakeform')),
  ]);
  return { manifest: read('manifest.json'), stacks };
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
    expect(outputIn(out, names)).toEqual(outputIn(app.outdir, names));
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
