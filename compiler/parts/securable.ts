import type { z } from 'zod';
import { listed, quoted, sortedBy } from '../../model/common/text';
import { parentName } from '../../model/names';
import type { Securable, Tag } from '../../model/parts/securable';
import type { SecurableKind } from '../../model/privileges';
import type { Origin } from '../../model/source/origin';
import { addGrants, objectGrants } from '../kinds/grant';
import { resolvePrincipal } from '../kinds/principal';
import type { Context } from '../resolve/context';
import type { Entry } from '../resolve/entry';
import { choice, environments, flag, mapOf, optional, text } from '../schema/builders';

export const tagsKey = optional(mapOf(text.nullable()), 'Tags. A key with no value is a key-only tag.');

export const securableKeys = {
  description: optional(text, 'What it is for; stored as its comment.'),
  owner: optional(text, 'The principal that owns it. Default: whoever applies. Only recorded when managed is false.'),
  grants: optional(objectGrants, 'Roles and privileges, by principal.'),
  grant_mode: optional(
    choice('exclusive', 'additive'),
    'exclusive revokes what is not listed; additive touches only the listed principals. Default: exclusive, or additive when managed is false.',
  ),
  managed: optional(flag, 'false: something else creates it. It is checked and governed, never created or dropped.'),
  adopt: optional(flag, 'true: take over the object of this name that already exists.'),
  environments,
};

type SecurableSpec = z.output<z.ZodObject<typeof securableKeys & { tags: typeof tagsKey }>>;

/** Resolves the shared keys, around the fields of one kind. */
export function securable<const Own extends { kind: SecurableKind }>(
  { name, at, spec }: Entry<SecurableSpec>,
  context: Context,
  own: Own,
): Securable & Own {
  const managed = spec.managed ?? true;
  if (name.includes('.')) context.find(own.kind === 'schema' ? 'catalog' : 'schema', parentName(name), at);
  const catalog = name.includes('.') ? context.estate.catalogs.get(name.split('.', 1).join()) : undefined;
  if (managed && catalog?.share) {
    context.problems.add(
      'invalid-value',
      at,
      `${catalog.name} is made from a share, so nothing can be created in it`,
      'set managed: false',
    );
  }
  if (!managed && spec.adopt) context.forbid(spec, at, ['adopt'], 'when managed is false');
  const result: Securable & Own = {
    name,
    at,
    managed,
    adopt: spec.adopt ?? false,
    description: spec.description?.trim() || undefined,
    owner: spec.owner === undefined ? undefined : resolvePrincipal(spec.owner, at.get('owner'), context),
    tags: resolveTags(spec.tags, at, context),
    grantMode: spec.grant_mode ?? (managed ? 'exclusive' : 'additive'),
    declaresGrants: spec.grants !== undefined,
    grants: [],
    ...own,
  };
  if (spec.grants) addGrants(result, spec.grants, at.get('grants'), context);
  return result;
}

/** Reports keys that only take effect on an object that the specs create. */
export function refuseUnmanaged<Key extends string>(
  { spec, at }: Entry<Partial<Record<Key, unknown>> & { managed?: boolean }>,
  keys: readonly Key[],
  context: Context,
): void {
  const set = spec.managed === false ? keys.filter((key) => spec[key] !== undefined) : [];
  if (set[0]) {
    context.problems.add('unmanaged-setting', at.get(set[0]).key, `${listed(set)} cannot be set when managed is false`);
  }
}

/** Unity Catalog refuses the first six; the provider puts a key unescaped into a URL. */
const BAD_TAG_KEY = /[.,\-=/:?#%\p{Cc}]/u;

export function resolveTags(written: Map<string, string | null> | undefined, owner: Origin, context: Context): Tag[] {
  if (!written) return [];
  const { problems } = context;
  const tags = [...written].map(([key, value]) => ({ key, value: value ?? '', at: owner.get('tags', key) }));
  if (tags.length > 50) {
    problems.add('invalid-value', owner.get('tags'), `there are ${tags.length} tags`, 'the most is 50');
  }
  for (const { key, value, at } of tags) {
    const bad = BAD_TAG_KEY.exec(key.replace(/^(system|class)\./, ''))?.[0];
    if (bad) {
      // Only the provider's limits are certain: the server's are reported, not documented.
      const severity = /[.\-=:]/.test(bad) && !/[,/?#%\p{Cc}]/u.test(key) ? 'warning' : 'error';
      problems.add(
        'invalid-name',
        at.key,
        `tag key ${quoted(key)} holds ${quoted(bad)}, which Databricks refuses`,
        'use _ in its place',
        { severity },
      );
    }
    for (const [what, part, where] of [
      ['key', key, at.key],
      ['value', value, at],
    ] as const) {
      if (part.length > 256 || part !== part.trim() || (what === 'key' && part === '')) {
        problems.add(
          'invalid-value',
          where,
          `tag ${what} ${quoted(part)} cannot be stored`,
          'use at most 256 characters, with no space at either end',
        );
      }
    }
  }
  return sortedBy(tags, (tag) => tag.key);
}
