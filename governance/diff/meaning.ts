import { functionBody } from '../../formats/sql/function';
import { codeTokens } from '../../formats/sql/tokens';
import { reachable } from '../../model/common/graph';
import { compare, unique } from '../../model/common/text';
import type { Estate } from '../../model/estate';
import type { EstateObject } from '../../model/kinds';
import type { Access } from '../access/access';
import type { Who } from '../access/directory';
import { sourcesOf } from '../access/paths';

/** What the SQL of functions and views means, as far as is needed to tell whether it has changed. */

/** SQL without its layout, comments, case and quoting of names, so that tidying it is no change. */
export function sqlMeaning(text: string): string {
  const plain = /^`(\w+)`$/;
  return codeTokens(text)
    .map(({ kind, upper }) => (kind === 'name' ? upper.toUpperCase().replace(plain, '$1') : upper))
    .join(' ');
}

function ownMeaning(object: EstateObject): string {
  if (object.kind === 'function') {
    const parameters = object.parameters?.map(({ name, type, default: fallback }) => [
      name.toLowerCase(),
      type,
      fallback && sqlMeaning(fallback.text),
    ]);
    // Of a function that the specs do not define, only the name is known.
    return JSON.stringify([parameters, sqlMeaning(functionBody(object)) || object.name]);
  }
  if (object.kind === 'view' && object.metric) return object.sql?.text.trim() ?? '';
  return object.kind === 'view' || object.kind === 'table' ? sqlMeaning(object.sql?.text ?? '') : '';
}

function definitionsBehind(estate: Estate, object: EstateObject): EstateObject[] {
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

/** Those whose membership changes in a group that the SQL of this function or view tests. */
export function testedDifferently(before: Access, after: Access, object: EstateObject): Who {
  const groups = unique(
    definitionsBehind(after.estate, object).flatMap((definition) =>
      'sql' in definition ? (definition.sql?.info.groups ?? []) : [],
    ),
  );
  return groups.reduce((who, id) => who | (before.directory.within({ id }) ^ after.directory.within({ id })), 0n);
}
