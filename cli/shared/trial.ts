import { printable } from '../../governance/reports/problems';
import { quoted } from '../../model/common/text';
import type { Estate } from '../../model/estate';
import { UsageError } from '../../model/problems';
import { runTrial, type Trial } from '../../workspace/doctor/trial';
import { findWarehouses } from '../../workspace/doctor/warehouses';
import { CANNOT_RUN, FINDINGS, write } from './command';
import { connect, endProgress } from './live';
import { untilStopped } from './signals';

/** `doctor --trial`. */

function text({ beliefs, leftOver }: Trial, schema: string): string {
  const lines = beliefs.flatMap(({ id, belief, holds, reason }) => [
    `${holds === null ? 'unknown' : holds ? 'holds' : 'does not hold'} ${id}: ${belief}`,
    ...(reason === undefined ? [] : [`  ${reason.replace(/\s+/g, ' ')}`]),
  ]);
  return `${[...lines, '', leftOver ?? `${schema} has been removed.`].map(printable).join('\n')}\n`;
}

export async function trial(
  estates: readonly Estate[],
  written: string,
  options: { format: string; output?: string },
): Promise<void> {
  const [estate, other] = estates;
  if (!estate || other) throw new UsageError('a trial runs in one workspace; choose it with --env');
  if (!/^[\w-]+\.[\w-]+$/.test(written)) {
    throw new UsageError(`--trial takes catalog.schema, in letters, digits, _ and -, and not ${quoted(written)}`);
  }
  const schema = written.toLowerCase();
  if (estate.schemas.has(schema)) throw new UsageError(`the specs declare ${schema}. Name a schema that they do not.`);
  const reader = connect(estate);
  const { usable } = await findWarehouses(estate, reader);
  if (usable === undefined) throw new UsageError('a trial needs a warehouse of the specs, and none was found');
  const result = await runTrial(reader.client, usable, schema, untilStopped());
  endProgress();
  const partial = result.beliefs.some(({ holds }) => holds === null);
  write(options, options.format === 'json' ? { ...result, partial } : text(result, schema));
  process.exitCode = result.leftOver ? FINDINGS : partial ? CANNOT_RUN : 0;
}
