import { listed, plural } from '../../model/common/text';
import { type DataObject, objectsWith, securables } from '../../model/estate';
import { type Action, ACTIONS } from '../../model/kinds/assertion';
import type { AlertRecipient } from '../../model/kinds/destination';
import type { Principal } from '../../model/kinds/principal';
import { targetName } from '../../model/names';
import type { Location } from '../../model/source/file';
import type { Access, Step, Target } from './access';
import { NOBODY } from './directory';
import { editables, editorsOf, isShared, sharedSources } from './editors';
import { jobSql } from './jobs';
import { once } from './once';
import { indirectPaths, type Path, showsNoMore } from './paths';
import { remembered } from './pool';
import { isPossible } from './requirements';
import { type Masked, masksSeen, type Rows, rowsSeen } from './visibility';

export type Via = { text: string } & Partial<Location>;

/** What one principal can do with one object, and why. */
export interface Answer {
  env: string;
  principal: string;
  securable: string;
  kind: string;
  /** `manage` means that they can grant themselves the others, which is not the same as having them. */
  actions: Action[];
  via: Via[];
  /** For a reader of a table. */
  rows?: Rows;
  masked?: Masked[];
  /** Ways to its data that need no grant on it. A view is left out for those who can read the table anyway. */
  indirect: { through: string; as: string; via: Via[] }[];
}

export interface Denial {
  env: string;
  principal: string;
  securable: string;
  action: Action;
  missing: string[];
  /** Set when they lack this, and have it, or may, on an indirect path. */
  indirectly?: 'can' | 'unknown';
}

export function viaOf(steps: readonly Step[]): Via[] {
  return steps.map(({ text, at }) => ({ text, ...at?.location }));
}

export function targetsOf({ estate }: Access): Target[] {
  return [...securables(estate), ...objectsWith(estate, 'has permissions')];
}

/** How a principal, or an outsider, comes to be on a path. */
export function pathSteps(
  access: Access,
  { through, by, label }: Pick<Path, 'through' | 'by' | 'label'>,
  reader: Principal | string,
): Step[] {
  const name = typeof reader === 'string' ? reader : reader.name;
  if (by === 'edit' && 'permissions' in through && typeof reader !== 'string') {
    return access.via(reader, ['write'], through);
  }
  if (through.kind === 'share') {
    const listing = through.recipients.find((to) => targetName({ kind: 'recipient', name: to.name }) === name);
    return [{ text: `${name} is given ${label}`, at: listing?.at }];
  }
  const isReader = (to: AlertRecipient): boolean =>
    'user' in to
      ? typeof reader !== 'string' && access.directory.identities(reader).has(to.user.id)
      : `destination:${to.destination}` === name;
  const recipient = through.kind === 'alert' ? through.recipients.find(isReader) : undefined;
  if (recipient || typeof reader === 'string') {
    return [{ text: `${name} gets the results of ${label}`, at: recipient?.at ?? through.at }];
  }
  return 'grants' in through || 'permissions' in through ? access.via(reader, ['read'], through) : [];
}

export const pathsByTarget = once((access: Access): Map<Target, Path[]> => {
  const byTarget = new Map<Target, Path[]>();
  for (const path of indirectPaths(access)) {
    for (const target of path.reaches) remembered(byTarget, target, () => []).push(path);
  }
  return byTarget;
});

/** Those of a target's paths that an answer lists for a principal, or for an outsider. */
export function pathsTaken(access: Access, ways: readonly Path[], reader: Principal | string, target: Target): Path[] {
  return ways.filter((path) =>
    typeof reader === 'string'
      ? path.outsiders.includes(reader)
      : access.directory.has(path.who, reader) && !(showsNoMore(path, target) && access.can(reader, 'read', target)),
  );
}

/** Empty unless the target is a table that they read. A filter or mask tests who is asking, also through a view. */
export function seenBy(
  access: Access,
  ways: readonly Path[],
  principal: Principal,
  target: Target,
  actions: readonly Action[],
): Pick<Answer, 'rows' | 'masked'> {
  const object = target as DataObject;
  const reads =
    actions.includes('read') ||
    ways.some(
      ({ by, who, asksAsReader }) => by === 'query' && asksAsReader.has(target) && access.directory.has(who, principal),
    );
  return object.kind === 'table' && reads
    ? { rows: rowsSeen(access, principal, object), masked: masksSeen(access, principal, object) }
    : {};
}

/** One answer for each principal who can reach each target in any way. */
export function answers(access: Access, targets: readonly Target[], only?: Principal | string): Answer[] {
  const { directory, estate } = access;
  const paths = pathsByTarget(access);
  const asked = only === undefined ? directory.everyone : typeof only === 'string' ? NOBODY : directory.only(only);
  return targets.flatMap((target) => {
    const ways = paths.get(target) ?? [];
    const able = ACTIONS.map((action) => access.who(action, target));
    const common = { securable: targetName(target), kind: target.kind };
    const indirect = (reader: Principal | string): Answer['indirect'] =>
      pathsTaken(access, ways, reader, target).map((path) => ({
        through: path.label,
        as: path.as,
        via: viaOf(pathSteps(access, path, reader)),
      }));
    const principals = directory.list([...able, ...ways.map(({ who }) => who)].reduce((all, who) => all | who) & asked);
    const outsiders = [...new Set(ways.flatMap((path) => path.outsiders))].filter(
      (name) => only === undefined || name === only,
    );
    return [
      ...principals.map((principal): Answer => {
        const actions = ACTIONS.filter((_, index) => directory.has(able[index] ?? NOBODY, principal));
        return {
          env: estate.environment,
          principal: principal.name,
          ...common,
          actions,
          via: viaOf(access.via(principal, actions, target)),
          ...seenBy(access, ways, principal, target, actions),
          indirect: indirect(principal),
        };
      }),
      ...outsiders.map((name): Answer => ({
        env: estate.environment,
        principal: name,
        ...common,
        actions: [],
        via: [],
        indirect: indirect(name),
      })),
    ];
  });
}

/** For each action that a principal does not have, what is missing. */
export function denials(access: Access, principal: Principal, target: Target): Denial[] {
  return ACTIONS.filter((action) => isPossible(action, target)).flatMap((action) => {
    const missing = access.missing(principal, action, target);
    return missing.length > 0
      ? [{ env: access.estate.environment, principal: principal.name, securable: targetName(target), action, missing }]
      : [];
  });
}

/** What the specs cannot know, and so what no answer covers. */
export function unknowns(access: Access): string[] {
  const { estate } = access;
  const all = securables(estate);
  const names = (objects: readonly { name: string }[]): string =>
    listed(
      objects.map(({ name }) => name),
      'and',
      5,
    );
  const additive = all.filter(({ grantMode }) => grantMode === 'additive');
  const unowned = all.filter(({ owner }) => !owner);
  const hidden = indirectPaths(access).filter(({ incomplete }) => incomplete);
  const bound = all.filter((object) => 'bindings' in object && object.bindings);
  const bindings =
    bound.length > 0
      ? [
          `Workspace bindings are not accounted for: access to ${names(bound)} holds only from a bound workspace, and only for reading where that is read_only.`,
        ]
      : [];
  const general =
    'Metastore admins can grant themselves anything. Folder permissions and direct access to cloud storage are not covered.';
  const unseen =
    hidden.length > 0
      ? [
          `${listed(
            hidden.map(({ label }) => label),
            'and',
            5,
          )} may read more than is shown: some SQL cannot be seen into.`,
        ]
      : [];
  const labels = (objects: readonly { kind: string; name: string }[]): string =>
    names(objects.map(({ kind, name }) => ({ name: `${kind} ${name}` })));
  const shared = editables(estate).filter((object) => sharedSources(object).length > 0);
  const unnamed = editables(estate).filter((object) => !object.runAs && editorsOf(access, object) !== NOBODY);
  const embedded = [...estate.dashboards.values()].filter((one) => one.embedCredentials && isShared(one.folder));
  const unfollowed = [
    ...jobSql(estate).flatMap(({ job, isOpaque }) => (isOpaque ? job : [])),
    ...[...estate.pipelines.values()].filter(({ files }) => files.length > 0),
  ];
  const running = [
    ...(shared.length > 0
      ? [`Anyone may be able to edit ${labels(shared)} below /Shared, and so to read as another identity.`]
      : []),
    ...(unnamed.length > 0 ? [`Those who can edit ${labels(unnamed)} can read as whoever applies.`] : []),
    ...(estate.jobs.size > 0
      ? ['What the notebooks of jobs copy, and what the output of a run shows, is not followed.']
      : []),
    ...(embedded.length > 0
      ? [`Anyone may be able to open ${labels(embedded)} below /Shared, and so to read as the publisher.`]
      : []),
    ...(unfollowed.length > 0 ? [`The code of ${labels(unfollowed)} may copy more than is shown.`] : []),
  ];
  if (estate.liveGaps) {
    const scope =
      'Live grants, owners and members are added to those of the specs, on declared objects only. Filters, masks and permissions are as the specs have them.';
    return [...estate.liveGaps, scope, ...bindings, ...unseen, ...running, general];
  }
  return [
    'Group members are held in the identity provider. Only those listed under members are followed, and a person in several groups has the access of all of them.',
    ...(additive.length > 0 ? [`Grants made elsewhere stay on ${names(additive)}, and are not shown.`] : []),
    'A grant made by hand holds until an apply revokes it, and for good on an object that has no grants in the specs.',
    ...(unowned.length > 0
      ? [
          `The specs name no owner for ${plural(unowned.length, 'object')}. Whoever created one owns it, and can use and manage it.`,
        ]
      : []),
    ...bindings,
    ...unseen,
    ...running,
    general,
  ];
}
