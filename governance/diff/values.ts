import { isRecord, quoted } from '../../model/common/text';
import type { Principal } from '../../model/kinds/principal';
import type { Sql } from '../../model/parts/lineage';
import { Origin } from '../../model/source/origin';
import { sqlMeaning } from './meaning';

/** Whether two values of the model mean the same, and an edit of one in words. */

function isSql(value: object): value is Sql {
  return 'info' in value && 'text' in value && 'at' in value && value.at instanceof Origin;
}

function isPrincipal(value: object): value is Principal {
  return 'id' in value && 'kind' in value && ['group', 'user', 'service principal'].some((kind) => kind === value.kind);
}

/** Where a value is written, how its SQL is laid out, and what the specs call a service principal do not count. */
export function same(a: unknown, b: unknown): boolean {
  if (a === b || typeof a === 'function' || (a instanceof Origin && b instanceof Origin)) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return false;
  if (Array.isArray(a) || Array.isArray(b)) {
    return Array.isArray(a) && Array.isArray(b) && a.length === b.length && a.every((item, n) => same(item, b[n]));
  }
  if (a instanceof Map && b instanceof Map) {
    return a.size === b.size && [...a].every(([key, item]) => b.has(key) && same(item, b.get(key)));
  }
  if (isSql(a) && isSql(b)) return a.text === b.text || sqlMeaning(a.text) === sqlMeaning(b.text);
  if (isPrincipal(a) && isPrincipal(b)) return a.id === b.id;
  const [first, second] = [a as Record<string, unknown>, b as Record<string, unknown>];
  for (const key in first) if (!same(first[key], second[key])) return false;
  for (const key in second) if (!(key in first) && second[key] !== undefined) return false;
  return true;
}

/** Empty for a value that is not set. */
export function valueText(value: unknown): string {
  if (typeof value === 'string') return value.trim();
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  if (Array.isArray(value)) return value.map(valueText).filter(Boolean).join(', ');
  if (value instanceof Map) return [...value].map((pair) => pair.map(valueText).join(' = ')).join(', ');
  if (!isRecord(value) || value instanceof Origin) return '';
  if (isSql(value)) return value.text.trim();
  return isPrincipal(value) ? value.name : Object.values(value).map(valueText).filter(Boolean).join(' ');
}

export function editText({ key, was, is }: { key: string; was?: unknown; is?: unknown }): string {
  const [old, now] = [valueText(was), valueText(is)];
  const isShort = (text: string): boolean => text.length <= 80 && !text.includes('\n');
  if (is === undefined || (old && !now)) return `${key} is removed`;
  if (!old) return `${key} is added${now && isShort(now) ? `: ${now}` : ''}`;
  return isShort(old) && isShort(now) && old !== now
    ? `${key} changes from ${quoted(old)} to ${quoted(now)}`
    : `${key} is edited`;
}

export const oneLine = (text: string): string => text.trim().replace(/\s+/g, ' ');
