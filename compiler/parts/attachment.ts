import { z } from 'zod';
import { sameType } from '../../formats/sql/types';
import { plural } from '../../model/common/text';
import type { Table } from '../../model/kinds/table';
import { columnNamed } from '../../model/names';
import type { Attachment } from '../../model/parts/attachment';
import type { Origin } from '../../model/source/origin';
import type { Context } from '../resolve/context';
import type { Site } from '../resolve/entry';
import { oneOrMore, optional, required, struct, text } from '../schema/builders';
import { findColumn } from './find-column';

const rowFilter = struct({
  use: required(text, 'A row filter, or any function that returns a boolean.'),
  columns: optional(oneOrMore(text), 'The columns that it is given, one for each parameter.'),
});
const mask = z.union([
  text,
  struct({
    use: required(text, 'A column mask, or any function that returns the type of the column.'),
    columns: optional(oneOrMore(text), 'The columns that it is given after the masked one.'),
  }),
]);

export const rowFilterKey = optional(rowFilter, 'Hides rows from those who may not see them.');
export const maskKey = optional(mask, 'The column mask that hides its values.');

/** The function that a filter or mask names. Models have their names among the functions. */
export function findGuard(written: string, { at, scope }: Site, context: Context): string | undefined {
  const name = context.find('function', written, at, scope);
  if (name === undefined || context.declared('function').get(name)?.kind !== 'models') return name;
  context.problems.add('policy-mismatch', at, `${name} is a model`, 'name a row filter, column mask or function');
  return undefined;
}

export function resolveAttachment(
  spec: z.output<typeof rowFilter>,
  { at, scope }: Site,
  context: Context,
): Attachment | undefined {
  const use = findGuard(spec.use, { at: at.get('use'), scope }, context);
  return use === undefined ? undefined : { use, columns: spec.columns ?? [], at };
}

export function resolveMask(spec: z.output<typeof mask>, site: Site, context: Context): Attachment | undefined {
  return resolveAttachment(typeof spec === 'string' ? { use: spec } : spec, site, context);
}

/** Checks a filter, or the mask on `masked`, against its function, and gives its columns their declared names. */
export function checkAttachment(
  attachment: Attachment,
  table: Pick<Table, 'name' | 'columns'>,
  masked: string | undefined,
  context: Context,
): void {
  const { at } = attachment;
  const mismatch = (where: Origin, message: string, hint?: string): void =>
    context.problems.add('policy-mismatch', where, message, hint);
  attachment.columns = attachment.columns.map((name, index) =>
    findColumn(table, name, at.get('columns', index), context),
  );
  const used = context.estate.functions.get(attachment.use);
  if (!used) return;
  const wanted = masked === undefined ? 'row filter' : 'column mask';
  if (used.role !== 'function' && used.role !== wanted) {
    return mismatch(at.get('use'), `${used.name} is a ${used.role}, not a ${wanted}`, `name a ${wanted}`);
  }
  const given = [
    ...(masked === undefined ? [] : [{ name: masked, at: at.get('use') }]),
    ...attachment.columns.map((name, index) => ({ name, at: at.get('columns', index) })),
  ];
  context.distinct('column', given, (column) => column);
  const result = masked === undefined ? 'boolean' : columnNamed(table.columns, masked)?.type;
  const returns = Array.isArray(used.returns) ? 'a table' : used.returns;
  if (used.role === 'function' && result && returns && !sameType(returns, result)) {
    return mismatch(at.get('use'), `${used.name} returns ${returns}, and this ${wanted} must return ${result}`);
  }
  if (!used.parameters) return;
  if (given.length !== used.parameters.length) {
    const message = `${used.name} takes ${plural(used.parameters.length, 'column')}, and is given ${given.length}`;
    return mismatch(
      at.get('columns'),
      message,
      `its parameters are: ${used.parameters.map(({ name, type }) => `${name} ${type}`).join(', ')}`,
    );
  }
  for (const [index, column] of given.entries()) {
    const [has, takes] = [columnNamed(table.columns, column.name)?.type, used.parameters[index]?.type];
    if (has && takes && !sameType(has, takes)) {
      mismatch(
        column.at,
        `column ${attachment.audience ? `${table.name}.` : ''}${column.name} is ${has}, but ${used.name} takes ${takes}`,
      );
    }
  }
}
