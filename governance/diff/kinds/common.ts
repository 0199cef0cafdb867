import { listed } from '../../../model/common/text';
import type { Principal } from '../../../model/kinds/principal';
import { isWithin } from '../../../model/kinds/storage';
import type { Bindings } from '../../../model/parts/binding';
import type { Described } from '../../../model/parts/described';
import type { Securable, Tag } from '../../../model/parts/securable';
import type { Origin } from '../../../model/source/origin';
import { isSensitive, SENSITIVE_TAGS } from '../../access/sensitive';
import type { Note, Sides } from '../change';
import { called, each, harmless, type Meaning, type Meanings, seenAs, weakens, widens } from '../fields';
import { editText } from '../values';

/** The meanings of the fields that several kinds have. */

export const NAMED = { kind: 'derived', name: 'derived', at: 'derived' } as const;

/** `settings` and `reads` restate the other fields. */
export const DESCRIBED = { ...NAMED, settings: 'derived', reads: 'derived' } as const satisfies Meanings<
  Described & { kind: string }
>;

export const managed: Meaning<unknown, boolean> = weakens(
  ({ is }) => !is && 'it is no longer managed, so nothing keeps it as the specs say',
);

/** A governed tag may choose the columns of a policy that the specs do not hold. */
function guardOf({ before: { estate } }: Sides, tag: Pick<Tag, 'key' | 'value'>): string | undefined {
  if (isSensitive(tag, estate.sensitiveTags ?? SENSITIVE_TAGS)) return 'which marked it as sensitive';
  return estate.governedTags.has(tag.key) ? 'which a policy may depend on' : undefined;
}

/** @param word what stands before the key of a tag */
export function tagsCalled(word: string): Meaning<unknown, Tag[]> {
  return seenAs(
    (list: Tag[]) => list.map(({ key, value, at }) => [key, { value }, at] as const),
    each(word, (edit) => {
      const { sides, item: key, was, is } = edit;
      const words = editText({ key: edit.key, was: was && (was.value || '(no value)'), is: is?.value });
      const guard = was && guardOf(sides, { key, ...was });
      const stillMarks =
        is &&
        !sides.before.estate.governedTags.has(key) &&
        isSensitive({ key, ...is }, sides.after.estate.sensitiveTags ?? SENSITIVE_TAGS);
      return [
        guard && !stillMarks
          ? { change: 'weakened', detail: `${words}, ${guard}` }
          : { change: 'changed', detail: words },
      ];
    }),
  );
}

export const SECURABLE: Meanings<Securable> = {
  ...NAMED,
  managed,
  adopt: harmless,
  description: harmless,
  // What the new owner gains is found by effect.
  owner: harmless,
  tags: tagsCalled('tag'),
  // Adopting an object brings the mode of a managed one, which guards more.
  grantMode: weakens(
    ({ old, now, is }) =>
      (old.managed || !now.managed || is === 'additive') &&
      `grant_mode is now ${is}, so grants that are made by hand are ${is === 'additive' ? 'no longer ' : ''}revoked`,
  ),
  declaresGrants: ({ now, is }) => {
    // An apply sets the grants of a managed object whether or not it has the key.
    if (now.managed || now.grantMode === 'additive') return [];
    const at = now.at.get('grants');
    return is || now.grants.length > 0
      ? [{ change: 'changed', detail: `its grants key is ${is ? 'added' : 'removed'}`, at }]
      : [{ change: 'weakened', detail: 'it has no grants key now, so grants that are made by hand stay', at }];
  },
  grants: 'by effect',
  privileges: 'derived',
  defaults: 'derived',
};

export const properties = each<unknown, string>('property', harmless);

export const bindings: Meaning<{ at: Origin }, Bindings> = called('workspaces', (edit) => {
  // Binding what was open to all takes access away. So does removing the bindings, since it stays isolated.
  if (!edit.was) {
    return [
      { change: 'changed', detail: `it is bound to ${listed([...(edit.is?.keys() ?? [])]) || 'no other workspace'}` },
    ];
  }
  if (!edit.is) return [{ change: 'changed', detail: 'its bindings are removed, and it stays isolated' }];
  return each<unknown, string>('workspace', (entry) =>
    widens(() => {
      if (!entry.was) return `${entry.key} is bound to it`;
      return entry.is === 'read_write' && `${entry.key} can now write to it`;
    })(entry),
  )(edit);
});

export const runAs: Meaning<unknown, Principal | undefined> = widens(
  ({ is }) => `it now runs as ${is?.name ?? 'whoever applies'}, who may read more`,
);

export const RUN = { ...DESCRIBED, title: harmless, runAs, notify: harmless, permissions: 'by effect' } as const;

/** Who manages a folder whatever its permissions are, if anyone does. */
function managerOf(path: string): string | undefined {
  return isWithin(path, '/Shared') ? 'every user of the workspace' : /^\/(?:Users|Repos)\/([^/]+)/.exec(path)?.[1];
}

/** Whoever has a permission on a folder has it on all below. */
export const folder: Meaning<unknown, string> = widens(({ was, is }) => {
  if (isWithin(was, '/Shared') || (isWithin(is, was) && managerOf(is) === managerOf(was))) return false;
  return `it moves from ${was} to ${is}, where ${managerOf(is)?.concat(' can') ?? 'others may be able to'} edit it`;
});

/** For something new that runs with the rights of someone other than its editor. */
export function openFolder({ folder: path, runAs: runner }: { folder: string; runAs?: Principal }): Note[] {
  const manager = managerOf(path);
  const detail = `it runs as ${runner?.name ?? 'whoever applies'}, and lies in ${path}, where ${manager} can edit it`;
  return manager && manager !== runner?.id ? [{ change: 'widened', detail }] : [];
}

/** For something new that may already have readers, whom its new settings then serve. */
export function takenOver({ adopt, adoptId }: { adopt?: boolean; adoptId?: string }): Note[] {
  const detail = 'it takes over an existing one, whose earlier settings the specs do not hold';
  return adopt || adoptId !== undefined ? [{ change: 'widened', detail }] : [];
}
