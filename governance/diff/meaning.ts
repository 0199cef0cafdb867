import { functionBody } from '../../formats/sql/function';
import { codeTokens } from '../../formats/sql/tokens';
import { reachable } from '../../model/common/graph';
import type { Json } from '../../model/common/json';
import { compare, isRecord, unique } from '../../model/common/text';
import type { Estate } from '../../model/estate';
import type { EstateObject } from '../../model/kinds';
import type { Who } from '../access/directory';
import { sourcesOf } from '../access/paths';
import type { Sides } from './change';

/** What the SQL of functions and views means, as far as is needed to tell whether it has changed. */

/** SQL without its layout, comments, case and quoting of names, so that tidying it is no change. */
export function sqlMeaning(text: string): string {
  const plain = /^`(\w+)`$/;
  return codeTokens(text)
    .map(({ kind, upper }) => (kind === 'name' ? upper.toUpperCase().replace(plain, '$1') : upper))
    .join(' ');
}

const SQL_KEYS = ['expr', 'filter', 'on', 'source'];
const LABELS = ['comment', 'display_name', 'synonyms', 'format'];

/** The definition of a metric view with its SQL in the normal form. */
export function metricMeaning(value: Json | undefined, withLabels = false): Json {
  if (Array.isArray(value)) return value.map((item) => metricMeaning(item, withLabels));
  if (!isRecord(value)) return value ?? null;
  const entries = Object.entries(value).filter(([key]) => withLabels || !LABELS.includes(key));
  return Object.fromEntries(
    entries.map(([key, item]) => [
      key,
      typeof item === 'string' && SQL_KEYS.includes(key) ? sqlMeaning(item) : metricMeaning(item, withLabels),
    ]),
  );
}

export function ownMeaning(object: EstateObject): string {
  if (object.kind === 'function') {
    const parameters = object.parameters?.map(({ name, type, default: fallback }) => [
      name.toLowerCase(),
      type,
      fallback && sqlMeaning(fallback.text),
    ]);
    // Of a function that the specs do not define, only the name is known.
    return JSON.stringify([parameters, sqlMeaning(functionBody(object)) || object.name]);
  }
  if (object.kind === 'view' && object.metric) return JSON.stringify(metricMeaning(object.metric.document));
  return object.kind === 'view' || object.kind === 'table' ? sqlMeaning(object.sql?.text ?? '') : '';
}

export function definitionsBehind(estate: Estate, object: EstateObject): EstateObject[] {
  return [...reachable<EstateObject>([object], (user) => sourcesOf(estate, user))];
}

/** The meaning of a function or view together with that of every function and view behind it. */
export function deepMeaning(estate: Estate, object: EstateObject): string {
  const [, ...behind] = definitionsBehind(estate, object);
  return JSON.stringify([
    ownMeaning(object),
    behind.map((other) => `${other.name} ${ownMeaning(other)}`).sort(compare),
  ]);
}

/**
 * Those whose membership changes in a group that the SQL of this function or view tests.
 *
 * @param readers who matter when the SQL may test any group
 */
export function testedDifferently({ before, after, moved }: Sides, object: EstateObject, readers: () => Who): Who {
  if (moved === 0n) return 0n;
  const infos = definitionsBehind(after.estate, object).flatMap((each) =>
    'sql' in each ? (each.sql?.info ?? []) : [],
  );
  // What the SQL of an unmanaged view or function tests is not known.
  const isOpen =
    infos.some(({ testsAnyGroup }) => testsAnyGroup) || ('managed' in object && !object.managed && infos.length === 0);
  return unique(infos.flatMap(({ groups }) => groups)).reduce(
    (who, id) => who | (before.directory.within({ id }) ^ after.directory.within({ id })),
    isOpen ? moved & readers() : 0n,
  );
}
