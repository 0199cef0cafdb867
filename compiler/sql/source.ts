import type { z } from 'zod';
import { tokenize } from '../../formats/sql/tokens';
import { type Sql, unknownInfo } from '../../model/parts/lineage';
import type { ScalarNode } from '../../model/source/nodes';
import { Origin } from '../../model/source/origin';
import type { Context } from '../resolve/context';
import type { Entry } from '../resolve/entry';
import { optional, text } from '../schema/builders';
import { uncarried } from '../source/values';

type OptionalText = z.ZodOptional<z.ZodString>;

export function sqlKeys(description: string): { sql: OptionalText; sql_file: OptionalText } {
  return {
    sql: optional(text, description),
    sql_file: optional(text, 'A file that holds the sql, relative to this spec.'),
  };
}

/** Without a final semicolon, and without what follows it. */
export function inlineText(written: string): string {
  const last = written.includes(';') ? tokenize(written).filter((token) => token.kind !== 'comment') : [];
  const final = last[last.findLastIndex((token) => token.text !== ';') + 1];
  return written.slice(0, final?.start).trimEnd();
}

export function inlineSql(written: string, at: Origin): Sql {
  return { text: inlineText(written), at, info: unknownInfo() };
}

/** The text of a file that a spec names, with variables filled in. */
export function readText(path: string, at: Origin, context: Context): { text: string; at: Origin } | undefined {
  const file = context.folder.readNamed(path, at, context.problems);
  if (!file) return undefined;
  const node: ScalarNode = { kind: 'scalar', start: 0, end: file.text.length, text: file.text, style: 'verbatim' };
  const whole = Origin.of(file, node, at.variables);
  const filled = at.variables?.fill(node) ?? { text: file.text };
  const fault = filled.fault ?? uncarried(filled.text);
  if (fault) context.problems.add(fault.code, whole.within(fault.offset), fault.message, fault.hint);
  return fault ? undefined : { text: filled.text, at: whole };
}

/** The `sql` or `sql_file` of an entry. */
export function readSql(
  entry: Pick<Entry<{ sql?: string; sql_file?: string }>, 'spec' | 'at' | 'mended'>,
  context: Context,
  isRequired = true,
): Sql | undefined {
  const { spec, at } = entry;
  context.oneOf(spec, at, ['sql', 'sql_file']);
  if (spec.sql !== undefined) return inlineSql(spec.sql, at.get('sql'));
  if (spec.sql_file === undefined) {
    if (isRequired) context.missing(entry, 'sql is missing', 'add sql or sql_file');
    return undefined;
  }
  const read = readText(spec.sql_file, at.get('sql_file'), context);
  return read && inlineSql(read.text, read.at);
}
