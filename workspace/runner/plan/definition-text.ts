import { functionStatement } from '../../../formats/sql/clauses';
import { canonical, type JsonObject, listOf } from '../../../model/common/json';
import { compare } from '../../../model/common/text';
import type { Claim } from '../memory';
import { digestOf, type Wanted } from '../wanted';
import type { Thing } from './world';

/** What a view, function or policy does, as one text that the specs and the workspace can be compared by. */

export const POLICY_FIELDS = [
  'column_mask',
  'except_principals',
  'for_securable_type',
  'match_columns',
  'policy_type',
  'row_filter',
  'to_principals',
  'when_condition',
];

export function definedPolicy(given: JsonObject): Pick<Thing, 'policy' | 'definition'> {
  const fields = POLICY_FIELDS.map((field) => {
    const value = field.endsWith('_principals') ? (listOf(given[field]) as string[]).toSorted(compare) : given[field];
    const isEmpty = value === '' || (Array.isArray(value) && value.length === 0);
    return [field, isEmpty ? undefined : value] as const;
  });
  return { policy: given, definition: JSON.stringify(canonical(Object.fromEntries(fields))) };
}

export function definedRoutine(routine: NonNullable<Thing['routine']>): Pick<Thing, 'routine' | 'definition'> {
  return { routine, definition: functionStatement({ name: '', ...routine }) };
}

function writtenAs({ policy, sql, form, parameters = [], returns = '' }: Wanted): Partial<Thing> {
  if (policy) return definedPolicy(policy);
  if (!sql) return {};
  const body = sql.join('\n');
  return form ? { definition: body.trim() } : definedRoutine({ parameters, returns, body });
}

export function writtenPair(sent: Thing, stored: Thing | undefined): NonNullable<Claim['written']> {
  return [digestOf([sent.definition ?? '']), digestOf([stored?.definition ?? ''])];
}

/** A server may store a definition in a form of its own. While it has what it made of ours, the two count as the same. */
export function definedAs(wanted: Wanted, live: Thing, claim: Claim | undefined): Partial<Thing> {
  const written = writtenAs(wanted);
  if (written.definition === undefined || !claim?.written) return written;
  const isStored = writtenPair({ ...live, ...written }, live).join() === claim.written.join();
  return isStored ? { ...written, definition: live.definition } : written;
}
