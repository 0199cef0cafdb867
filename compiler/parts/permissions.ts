import type { z } from 'zod';
import { lookup, quoted, sortedBy, suggest } from '../../model/common/text';
import type { Permission } from '../../model/parts/permission';
import { privilegeName } from '../../model/privileges';
import type { Origin } from '../../model/source/origin';
import { isPlainWord, markedWord, PLAIN_WORD_HINT } from '../../model/unchecked';
import { resolvePrincipal } from '../kinds/principal';
import type { Context } from '../resolve/context';
import { mapOf, optional, text } from '../schema/builders';

/** From the word in a spec to Databricks' level, weakest first. */
export type Levels = Readonly<Record<string, string>>;

export const CONTENT_LEVELS: Levels = {
  view: 'CAN_READ',
  read: 'CAN_READ',
  run: 'CAN_RUN',
  edit: 'CAN_EDIT',
  manage: 'CAN_MANAGE',
};
export const WAREHOUSE_LEVELS: Levels = {
  view: 'CAN_VIEW',
  use: 'CAN_USE',
  monitor: 'CAN_MONITOR',
  manage: 'CAN_MANAGE',
  owner: 'IS_OWNER',
};

const permissions = mapOf(text);

export function permissionsKey(levels: Levels): z.ZodOptional<typeof permissions> {
  return optional(
    permissions,
    `Levels by principal: ${Object.keys(levels).join(', ')}. Replaces all direct permissions.`,
  );
}

function levelOf(
  written: string,
  levels: Levels,
  at: Origin,
  { problems }: Context,
): Omit<Permission, 'principal'> | undefined {
  const marked = markedWord(written);
  const name = privilegeName(marked ?? '');
  const level =
    lookup(levels, written.toLowerCase().replace(/^(can|is)[_ ]/, '')) ??
    Object.values(levels).find((known) => known === name);
  if (level) return { level, at };
  if (isPlainWord(name)) {
    problems.add('passed-on', at, `permission level ${name} is passed on unchecked`);
    return { level: name, isUnchecked: true, at };
  }
  const hint = marked === undefined ? suggest(written, Object.keys(levels)) : PLAIN_WORD_HINT;
  problems.add('invalid-value', at, `${quoted(written)} is not a permission level here`, hint);
  return undefined;
}

export function resolvePermissions(
  written: Map<string, string> | undefined,
  levels: Levels,
  owner: Origin,
  context: Context,
): Permission[] {
  const resolved = [...(written ?? [])].flatMap(([name, word]) => {
    const at = owner.get('permissions', name);
    const principal = resolvePrincipal(name, at.key, context);
    const level = levelOf(word, levels, at, context);
    return principal && level ? [{ principal, ...level }] : [];
  });
  const seen = new Map<string, Origin>();
  for (const { principal, at } of resolved) {
    const earlier = seen.get(principal.id);
    if (earlier) context.problems.duplicate(`a permission for ${principal.name}`, at.key, earlier.key);
    seen.set(principal.id, at);
  }
  return sortedBy(resolved, ({ principal }) => principal.id);
}
