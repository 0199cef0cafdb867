import { z } from 'zod';
import { familyOf } from '../../formats/sql/types';
import { lookup, quoted, sortedBy, unique } from '../../model/common/text';
import type { Allowance, Policy, SqlFunction } from '../../model/kinds/function';
import type { Mention } from '../../model/kinds/principal';
import { securable, securableKeys } from '../parts/securable';
import type { Context } from '../resolve/context';
import type { Entry } from '../resolve/entry';
import { defineKind } from '../resolve/kind';
import { choice, isDate, mapOf, oneOrMore, optional, scalar, struct, text } from '../schema/builders';
import { readSql, sqlKeys } from '../sql/source';
import { addFunction, parametersKey, resolveFields } from './function';
import { resolvePrincipal, resolvePrincipals } from './principal';

const sqlForm = { parameters: parametersKey, ...sqlKeys('The SQL form: an expression over parameters.') };

export const rowFilterSchema = struct({
  ...securableKeys,
  type: optional(text, 'The type of the column that it looks at. Needed with allow.'),
  unrestricted: optional(oneOrMore(text), 'Principals who see every row.'),
  allow: optional(
    mapOf(z.union([z.array(scalar.nullable()).min(1), scalar])),
    'The values that each principal sees; null in a list stands for NULL. Whoever is not listed sees no row.',
  ),
  ...sqlForm,
});

export const columnMaskSchema = struct({
  ...securableKeys,
  type: optional(text, 'The type of the column that it masks. Needed with method.'),
  unmasked: optional(oneOrMore(text), 'Principals who see the real value.'),
  method: optional(
    choice('redact', 'nullify', 'hash', 'last4'),
    'What everyone else sees. All but nullify need a string.',
  ),
  ...sqlForm,
});

const INTEGER_BITS: Record<string, number> = { tinyint: 8, smallint: 16, int: 32, bigint: 64 };

/** A value in the one spelling that SQL reads as this type, or undefined when it is not of the type. */
function canonicalValue(value: string, type: string): string | undefined {
  const bits = lookup(INTEGER_BITS, type);
  if (bits) {
    return /^[-+]?\d+$/.test(value) && BigInt.asIntN(bits, BigInt(value)) === BigInt(value)
      ? String(BigInt(value))
      : undefined;
  }
  if (type === 'date') return isDate(value) ? value : undefined;
  if (type === 'boolean') return /^(true|false)$/i.test(value) ? value.toLowerCase() : undefined;
  if (familyOf(type) === 'number') return /^-?\d+(\.\d+)?$/.test(value) ? value : undefined;
  return value;
}

function byPrincipal<T extends Mention>(mentions: T[]): T[] {
  return sortedBy(mentions, ({ principal }) => principal.id);
}

function resolveAllowances(
  { spec, at }: Entry<z.output<typeof rowFilterSchema>>,
  type: string,
  context: Context,
): Allowance[] {
  if (spec.allow?.size && type && !/^(string|(var)?char|(tiny|small|big)?int|decimal|date|boolean)\b/.test(type)) {
    context.problems.add(
      'invalid-type',
      at.get('type'),
      `allow cannot list values of type ${type}`,
      'write the filter with parameters and sql',
    );
  }
  const allowances = [...(spec.allow ?? [])].flatMap(([name, written]) => {
    const where = at.get('allow', name);
    const principal = resolvePrincipal(name, where.key, context);
    const values = [written].flat().map((value, index) => {
      const canonical = value === null ? null : canonicalValue(value, type);
      if (canonical === undefined) {
        context.problems.add(
          'invalid-value',
          where.get(index),
          `${quoted(value ?? '')} is not of type ${type}`,
          `list ${type} values`,
        );
      }
      return canonical ?? null;
    });
    return principal ? [{ principal, at: where, values: sortedBy(unique(values), (value) => value ?? '') }] : [];
  });
  return byPrincipal(allowances);
}

type PolicySpec = z.output<typeof rowFilterSchema> & z.output<typeof columnMaskSchema>;

function addPolicy(
  role: Policy['kind'],
  entry: Entry<PolicySpec>,
  dataKeys: (keyof PolicySpec)[],
  context: Context,
  fromData: (type: string, exempt: (key: 'unrestricted' | 'unmasked') => Mention[]) => Policy,
): void {
  const { spec, at } = entry;
  const managed = spec.managed ?? true;
  const own: Pick<SqlFunction, 'parameters' | 'sql' | 'policy'> = {};
  const hasSql = spec.sql !== undefined || spec.sql_file !== undefined;
  if (hasSql || spec.parameters || (!managed && dataKeys.every((key) => spec[key] === undefined))) {
    context.forbid(spec, at, dataKeys, 'in the SQL form, which has parameters and sql');
    own.sql = readSql(entry, context, managed);
    own.parameters = spec.parameters
      ? resolveFields(spec.parameters, at.get('parameters'), context)
      : hasSql
        ? []
        : undefined;
    if (role === 'column mask' && own.parameters?.length === 0) {
      context.missing(entry, 'a mask needs a parameter for the masked value', 'add parameters');
    }
  } else {
    const type = spec.type === undefined ? '' : (context.type(spec.type, at.get('type')) ?? '');
    if (spec.type === undefined && (role === 'column mask' || spec.allow)) {
      context.missing(entry, 'type is missing', 'add the type of the column');
    }
    own.parameters =
      spec.type === undefined
        ? entry.mended
          ? undefined
          : []
        : [{ name: 'value', type: parameterType(type), at: at.get('type') }];
    own.policy = fromData(type, (key) => byPrincipal(resolvePrincipals(spec[key], at.get(key), context)));
  }
  const returns = role === 'row filter' ? 'boolean' : own.parameters?.[0]?.type;
  addFunction(securable(entry, context, { kind: 'function', role, returns, ...own }), context);
}

/** Functions take no `char` or `varchar`. */
function parameterType(type: string): string {
  return familyOf(type) === 'text' ? 'string' : type;
}

export const rowFilters = defineKind({
  key: 'row_filters',
  label: 'row filter',
  description: 'Row filters, as data (type, unrestricted, allow) or as SQL (parameters, sql).',
  namespace: 'function',
  schema: rowFilterSchema,
  resolve(entry, context) {
    addPolicy('row filter', entry, ['type', 'unrestricted', 'allow'], context, (type, exempt) => {
      if (!entry.spec.allow && !entry.spec.unrestricted) {
        context.missing(entry, 'this filter lets nobody see a row', 'add allow, unrestricted or sql');
      }
      return { kind: 'row filter', exempt: exempt('unrestricted'), allow: resolveAllowances(entry, type, context) };
    });
  },
});

export const columnMasks = defineKind({
  key: 'column_masks',
  label: 'column mask',
  description: 'Column masks, as data (type, unmasked, method) or as SQL (parameters, sql).',
  namespace: 'function',
  schema: columnMaskSchema,
  resolve(entry, context) {
    addPolicy('column mask', entry, ['type', 'unmasked', 'method'], context, (type, exempt) => {
      const { method } = entry.spec;
      const at = entry.at.get('method');
      if (!method) context.missing(entry, 'method is missing', 'set it to redact, nullify, hash or last4');
      else if (method !== 'nullify' && type && familyOf(type) !== 'text') {
        context.problems.add(
          'policy-mismatch',
          at,
          `${method} gives a string, and this mask is for ${type}`,
          'use nullify, or write the mask as sql',
        );
      }
      return { kind: 'column mask', exempt: exempt('unmasked'), method: method ?? 'nullify' };
    });
  },
});
