import { join } from 'node:path';
import { synthSpecs } from '../../constructs/stack';
import { type Files, project, readTree, scratch } from './project';

export function synthInto(out: string, specs: string) {
  const warnings = jest.spyOn(process.stderr, 'write').mockReturnValue(true);
  try {
    synthSpecs(out, { specs, asOf: '2026-01-15' });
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
