import type { Allowance, Field, MaskMethod, Policy, SqlFunction } from '../../model/kinds/function';
import type { Principal } from '../../model/kinds/principal';
import { type FunctionField, functionStatement, identifier, literal } from './clauses';
import { tokenize } from './tokens';
import { familyOf } from './types';

const VALUE = identifier('value');

/** `is_account_group_member` knows groups only. The session's user is an address, or an application id. */
export function membershipTest({ kind, id }: Principal): string {
  return kind === 'group' ? `is_account_group_member(${literal(id)})` : `lower(session_user()) = ${literal(id)}`;
}

function typedLiteral(value: string, type: string): string {
  if (type === 'date') return `DATE ${literal(value)}`;
  return familyOf(type) === 'text' ? literal(value) : value;
}

function allowanceLines({ principal, values }: Allowance, type: string): string {
  const listed = values.flatMap((value) => (value === null ? [] : [typedLiteral(value, type)]));
  const inList = listed.join(', ').length > 60 ? `\n    ${listed.join(',\n    ')}\n  ` : listed.join(', ');
  const tests = [
    ...(listed.length > 0 ? [`${VALUE} IN (${inList})`] : []),
    ...(values.includes(null) ? [`${VALUE} IS NULL`] : []),
  ];
  return `(${membershipTest(principal)} AND ${tests.length > 1 ? `(${tests.join(' OR ')})` : tests.join()})`;
}

const MASKS: Record<MaskMethod, (type: string) => string> = {
  redact: () => "'***'",
  nullify: (type) => `CAST(NULL AS ${type})`,
  hash: () => `sha2(${VALUE}, 256)`,
  // A value of four characters or fewer would otherwise be shown whole.
  last4: () => `concat('***', if(length(${VALUE}) <= 4, '', right(${VALUE}, 4)))`,
};

/** One principal a line, so that a change of access is a change of one line. */
function policyBody(policy: Policy, type: string): string {
  const tests = policy.exempt.map(({ principal }) => membershipTest(principal));
  if (policy.kind === 'row filter') {
    return [...tests, ...policy.allow.map((allowance) => allowanceLines(allowance, type))].join('\n  OR ') || 'false';
  }
  const masked = MASKS[policy.method](type);
  return tests.length === 0
    ? masked
    : ['CASE', ...tests.map((test) => `  WHEN ${test} THEN ${VALUE}`), `  ELSE ${masked}`, 'END'].join('\n');
}

export function functionBody({ policy, parameters, sql }: SqlFunction): string {
  return policy ? policyBody(policy, parameters?.[0]?.type ?? '') : (sql?.text.trim() ?? '');
}

export function signatureOf({ parameters = [], returns = '' }: SqlFunction): {
  parameters: FunctionField[];
  returns: string | FunctionField[];
} {
  const fieldsOf = (fields: readonly Field[]): FunctionField[] =>
    fields.map(({ name, type, description, default: fallback }) => {
      // A line comment at its end would swallow what follows.
      const end = fallback && tokenize(fallback.text).at(-1)?.kind === 'comment' ? '\n' : '';
      return { name, type, description, default: fallback && fallback.text.trim() + end };
    });
  return { parameters: fieldsOf(parameters), returns: Array.isArray(returns) ? fieldsOf(returns) : returns };
}

export function createFunction(created: SqlFunction): string {
  const { name, description } = created;
  return functionStatement({ name, description, ...signatureOf(created), body: functionBody(created) });
}
