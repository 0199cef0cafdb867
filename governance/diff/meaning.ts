import { functionBody } from '../../formats/sql/function';
import { codeTokens } from '../../formats/sql/tokens';
import { reachable } from '../../model/common/graph';
import type { Json } from '../../model/common/json';
import { compare, isRecord, unique } from '../../model/common/text';
import type { Estate } from '../../model/estate';
import type { EstateObject } from '../../model/kinds';
import { shapeOf } from '../../model/shapes';
import type { Who } from '../access/directory';
import { sourcesOf } from '../access/paths';
import { isOpaque } from '../access/sources';
import { type Use, usesOf } from '../objects/uses';
import type { Sides } from './change';

/** What the SQL of functions and views means, as far as is needed to tell whether it has changed. */

/** Words that mean something else without their backticks. */
const NEEDS_QUOTES =
  /^(\d.*|TRUE|FALSE|NULL|UNKNOWN|DEFAULT|USER|SESSION_USER|CURRENT_\w+|ALL|DISTINCT|NOT|INTERVAL|DATE|TIMESTAMP|ANTI|SEMI|LEFT|RIGHT|FULL|INNER|CROSS|NATURAL|EXCEPT|MINUS|STREAM)$/;

function nameMeaning(quoted: string): string {
  // A storage path keeps its case.
  if (quoted.includes('/')) return quoted;
  const bare = quoted.slice(1, -1).toUpperCase();
  return /^\w+$/.test(bare) && !NEEDS_QUOTES.test(bare) ? bare : quoted.toUpperCase();
}

/** SQL without its layout, comments, case and quoting of names, so that tidying it is no change. */
export function sqlMeaning(text: string): string {
  return codeTokens(text)
    .map(({ kind, upper }) => (kind === 'name' ? nameMeaning(upper) : upper))
    .join(' ');
}

const CALLS_OUT =
  /\b((TRY_|LIST_)?SECRETS?|(TRY_)?AES_DECRYPT|HTTP_REQUEST|AI_\w+|REMOTE_QUERY|IDENTIFIER|JAVA_METHOD|(TRY_)?REFLECT) \(/;

/** Whether SQL fetches or sends data without naming a table, as `secret` and `http_request` do. */
export function callsOut(text: string): boolean {
  return CALLS_OUT.test(sqlMeaning(text));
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

/** The parameters of a function that share their name with a column of a table that it reads. The column wins. */
export function shadowed(estate: Estate, object: EstateObject): string[] {
  if (object.kind !== 'function') return [];
  const shapes = (object.sql?.info.tables ?? []).map((name) => shapeOf(estate, name).columns);
  const columns = shapes.flat().map(({ name }) => name?.toLowerCase());
  return (object.parameters ?? []).map(({ name }) => name.toLowerCase()).filter((name) => columns.includes(name));
}

function definitionsBehind(estate: Estate, object: EstateObject): EstateObject[] {
  return [...reachable<EstateObject>([object], (user) => sourcesOf(estate, user))];
}

/** What a function, or one behind it, does with its owner's rights besides working on its arguments. */
export function reachOf(estate: Estate, object: EstateObject): { reads: boolean; callsOut: boolean } {
  const definitions = definitionsBehind(estate, object);
  const readsAny = ({ tables, functions, paths, indexes }: Use): boolean =>
    tables.length + paths.length + indexes.length > 0 || functions.some((name) => !estate.functions.has(name));
  return {
    reads: definitions.some((each) => isOpaque(each) || usesOf(each).some(readsAny)),
    callsOut: definitions.some((each) => 'sql' in each && callsOut(each.sql?.text ?? '')),
  };
}

/** The meaning of a function or view together with that of every function and view behind it. */
export function deepMeaning(estate: Estate, object: EstateObject): string {
  const [, ...behind] = definitionsBehind(estate, object);
  return JSON.stringify([
    ownMeaning(object),
    [object, ...behind].map((each) => shadowed(estate, each)),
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
