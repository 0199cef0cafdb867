import { unique } from '../../model/common/text';
import type { Audit } from './audit';
import { type RowFormat, writtenRows } from './audit-rows';
import { problemJson } from './problems';

const json = (value: unknown): string => JSON.stringify(value);

function rowFormat(env: string): RowFormat {
  return {
    principal: (name) => `{"env":${json(env)},"principal":${json(name)},`,
    object: (name, kind) => `"securable":${json(name)},"kind":${json(kind)},`,
    step: json,
    way: (through, as, steps) => `{"through":${json(through)},"as":${json(as)},"via":[${steps.join()}]}`,
    cell: ({ actions, rows, masked }, steps, ways) =>
      `${json({ actions, rows, masked }).slice(1, -1)},"via":[${steps.join()}],"indirect":[${ways.join()}]}`,
  };
}

function* list(name: string, batches: Iterable<string[]>, after = ','): Generator<string> {
  yield `  "${name}": [`;
  let before = '';
  for (const lines of batches) {
    yield `${before}\n    ${lines.join(',\n    ')}`;
    before = ',';
  }
  yield `${before && '\n  '}]${after}\n`;
}

/** One entry a line, in pieces: the whole may be longer than a string can be. */
export function* auditJson({ project, stamp, environments, findings }: Audit): Generator<string> {
  function* access(): Generator<string[]> {
    for (const { env, matrix } of environments) yield* writtenRows(matrix, rowFormat(env));
  }
  const each = (values: unknown[]): string[][] => values.map((value) => [json(value)]);
  yield '{\n';
  const facts: Record<string, unknown> = { project, ...stamp };
  for (const [key, value] of Object.entries(facts)) if (value !== undefined) yield `  "${key}": ${json(value)},\n`;
  yield* list('access', access());
  yield* list('behind', each(environments.flatMap(({ matrix }) => matrix.behind)));
  yield* list('sensitive', each(environments.flatMap(({ sensitive }) => sensitive)));
  yield* list('owners', each(environments.flatMap(({ owners }) => owners)));
  yield* list('expiring', each(environments.flatMap(({ expiring }) => expiring)));
  yield* list('findings', each(findings.map(problemJson)));
  yield* list('waivers', each(environments.flatMap(({ waivers }) => waivers)));
  yield* list('undecided', each(environments.flatMap(({ undecided }) => undecided)));
  yield* list('unknown', each(unique(environments.flatMap(({ unknown }) => unknown))), '');
  yield '}\n';
}
