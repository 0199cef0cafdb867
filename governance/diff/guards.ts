import { valueOf } from '../../compiler';
import { objectOf, textOf } from '../../model/common/json';
import { listed, unique } from '../../model/common/text';
import { allObjects, type Estate } from '../../model/estate';
import type { EstateObject } from '../../model/kinds';
import type { Assertion } from '../../model/kinds/assertion';
import type { Waiver } from '../../model/kinds/waiver';
import { matchesPattern, splitColumnKey, targetName } from '../../model/names';
import type { Securable } from '../../model/parts/securable';
import { Problems } from '../../model/problems';
import { RULES } from '../rules';
import { USUAL_KINDS } from '../rules/conventions';
import { settingsOf } from '../rules/run';
import type { Note, Sides } from './change';
import type { Meaning } from './fields';
import { outlasts } from './holdings';
import { oneLine, same } from './values';

/** Whether the assertions, waivers and rules still catch all that they did. */

export const assertions: Meaning<Estate, Assertion[]> = ({ was, is, sides }) => {
  const { after, objects } = sides;
  const later = new Map<Securable | EstateObject | undefined, EstateObject | undefined>(
    objects.map(({ old, now }) => [old, now]),
  );
  const sets = is.map((assertion) => ({
    ...assertion,
    securables: new Set<Securable | EstateObject>(assertion.securables),
  }));
  return was.flatMap(({ principals, actions, securables, patterns, can, indirect }) =>
    principals.flatMap((principal) =>
      actions.flatMap((action): Note[] => {
        const alike = sets.filter(
          (other) =>
            other.can === can &&
            other.actions.includes(action) &&
            other.principals.some(({ id }) => id === principal.id) &&
            (can || action !== 'read' || other.indirect || !indirect),
        );
        const lost = securables.filter((old) => {
          const now = later.get(old) ?? (old.managed ? undefined : old);
          // `cannot` on a catalog or schema covers all that it holds.
          const levels = now && 'grants' in now ? after.chain(now).slice(0, can ? 1 : 3) : [];
          return now && !alike.some((other) => levels.some((level) => other.securables.has(level)));
        });
        // A pattern also covers what is yet to be declared.
        const unmatched = patterns.filter(
          ({ kind, pattern }) =>
            !alike.some(
              (other) =>
                other.patterns.some((outer) => outer.kind === kind && coversPattern(outer.pattern, pattern)) ||
                (!can && [...other.securables].some(({ name }) => pattern.startsWith(`${name}.`))),
            ),
        );
        const names = lost.length > 0 ? lost.map(({ name }) => name) : unmatched.map(({ pattern }) => pattern);
        const claim = `${principal.name} ${can ? 'can' : 'cannot'} ${action} ${listed(names)}`;
        const detail = `nothing asserts any longer that ${claim}${indirect && !can ? ', even indirectly' : ''}`;
        return names.length > 0 ? [{ change: 'weakened', detail }] : [];
      }),
    ),
  );
};

function coversPattern(outer: string, inner: string): boolean {
  // In the inner pattern, `*` is matched as a character, which `?` must not pass for.
  if (outer.includes('?') && inner.includes('*')) return outer === inner;
  return matchesPattern(outer, inner) || matchesPattern(outer, splitColumnKey(inner).table);
}

/** A waiver keeps each name in every form that its scope could complete it to. Those that name something are meant. */
function meant({ objects }: Waiver, estate: Estate): string[] {
  const names = unique(
    allObjects(estate).flatMap((object) => [object.name, targetName(object)].map((name) => name.toLowerCase())),
  );
  const real = objects.filter((pattern) => names.some((name) => matchesPattern(splitColumnKey(pattern).table, name)));
  const tail = (name: string, other: string): boolean => name.endsWith(`.${other}`);
  const written = objects.filter((pattern) => !objects.some((other) => tail(pattern, other)));
  return unique([...real, ...written.filter((pattern) => !real.some((other) => tail(other, pattern)))]);
}

export const waivers: Meaning<Estate, Waiver[]> = ({ was, is, now }) =>
  is.flatMap((waiver): Note[] => {
    const { rule, expires, expired, reason, at } = waiver;
    const earlier = was.filter((old) => old.rule === rule && !old.expired && outlasts(old.expires, expires));
    const isNew = (pattern: string): boolean =>
      !earlier.some((old) => old.objects.some((outer) => coversPattern(outer, pattern)));
    const more = expired || !waiver.objects.some(isNew) ? [] : meant(waiver, now).filter(isNew);
    const detail = `${rule} is waived for ${listed(more)} (${expires ? `until ${expires}` : 'with no end'}; ${oneLine(reason)})`;
    return more.length > 0 ? [{ change: 'weakened', detail, at }] : [];
  });

const LEVELS = ['off', 'info', 'warning', 'error'];

function asksNoLess(was: unknown, is: unknown): boolean {
  if (Array.isArray(was) && Array.isArray(is)) return was.every((item) => is.includes(item));
  if (was instanceof Map && is instanceof Map) return [...was].every(([key, item]) => same(item, is.get(key)));
  return was === undefined || was === false || same(was, is);
}

/** The level and options of a rule. Those of a team's own rule are known only as far as they are written. */
function configured(estate: Estate, id: string): { level?: string; options: Record<string, unknown>; isOwn: boolean } {
  const rule = RULES.find((known) => known.id === id);
  if (rule) {
    const { level, options } = settingsOf(rule, { estate }, new Problems());
    return { level, options: { ...options, kinds: options.kinds ?? USUAL_KINDS, level: undefined }, isOwn: false };
  }
  const { node, variables } = estate.at.get('rules', id);
  const value = node && valueOf(node, variables, { values: 0, length: 0 }).value;
  const { level, ...options } = typeof value === 'string' ? { level: value } : objectOf(value);
  return { level: textOf(level), options, isOwn: true };
}

export function ruleNotes({ before, after }: Sides): Note[] {
  return unique([...before.estate.configuredRules, ...after.estate.configuredRules]).flatMap((id): Note[] => {
    const [was, is] = [configured(before.estate, id), configured(after.estate, id)];
    if (same(was, is)) return [];
    const at = after.estate.at.get('rules', id);
    const isLower = was.level !== is.level && LEVELS.indexOf(is.level ?? 'off') < LEVELS.indexOf(was.level ?? 'error');
    const isLooser = was.isOwn
      ? !same(was.options, is.options)
      : Object.entries(was.options).some(([key, value]) => !asksNoLess(value, is.options[key]));
    const detail =
      was.level === is.level || (isLooser && !isLower)
        ? `the options of rule ${id} change`
        : `rule ${id} goes from ${was.level ?? 'its default'} to ${is.level ?? 'its default'}`;
    return [{ change: isLower || (isLooser && was.level !== 'off') ? 'weakened' : 'changed', detail, at }];
  });
}
