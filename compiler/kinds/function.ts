import { z } from 'zod';
import type { Field, SqlFunction } from '../../model/kinds/function';
import type { Origin } from '../../model/source/origin';
import { securable, securableKeys } from '../parts/securable';
import type { Context } from '../resolve/context';
import { defineKind } from '../resolve/kind';
import { list, optional, required, struct, text } from '../schema/builders';
import { inlineSql, readSql, sqlKeys } from '../sql/source';

const fieldKeys = {
  name: required(text.min(1), 'Its name.'),
  type: required(text, 'Its SQL type.'),
  description: optional(text, 'Stored as its comment.'),
};
const parameter = struct({ ...fieldKeys, default: optional(text, 'A SQL expression, such as 10 or "\'EMEA\'".') });

export const parametersKey = optional(list(parameter), 'Its parameters, in order.');

export function resolveFields(written: z.output<typeof parameter>[], owner: Origin, context: Context): Field[] {
  const fields = written.map((field, index) => ({
    name: field.name,
    at: owner.get(index, 'name'),
    type: context.type(field.type, owner.get(index, 'type')) ?? '',
    description: field.description?.trim() || undefined,
    default: field.default === undefined ? undefined : inlineSql(field.default, owner.get(index, 'default')),
  }));
  const late = fields.find((field, index) => !field.default && fields[index - 1]?.default);
  if (late) {
    context.problems.add(
      'missing-key',
      late.at,
      `${late.name} follows a parameter with a default, so it needs one`,
      'add default',
    );
  }
  return context.distinct('name', fields, (field) => field);
}

export function addFunction(added: SqlFunction, context: Context): void {
  if (added.managed) context.requireWarehouse(added.at);
  context.estate.functions.set(added.name, added);
}

export const functionSchema = struct({
  ...securableKeys,
  parameters: parametersKey,
  returns: optional(z.union([text, list(struct(fieldKeys)).min(1)]), 'A SQL type, or the columns of a table function.'),
  ...sqlKeys('The body: an expression, or a query.'),
});

export const functions = defineKind({
  key: 'functions',
  label: 'function',
  description: 'SQL functions, scalar and table.',
  namespace: 'function',
  schema: functionSchema,
  resolve(entry, context) {
    const { spec, at } = entry;
    const managed = spec.managed ?? true;
    const parameters = spec.parameters ?? (managed && !entry.mended ? [] : undefined);
    if (managed && spec.returns === undefined) {
      context.missing(entry, 'returns is missing', 'add a type, or a list of columns');
    }
    const returns = Array.isArray(spec.returns)
      ? resolveFields(spec.returns, at.get('returns'), context)
      : spec.returns && context.type(spec.returns, at.get('returns'));
    const own = {
      kind: 'function',
      role: 'function',
      parameters: parameters && resolveFields(parameters, at.get('parameters'), context),
      returns,
      sql: readSql(entry, context, managed),
    } as const;
    addFunction(securable(entry, context, own), context);
  },
});
