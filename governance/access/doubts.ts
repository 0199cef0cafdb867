import { type Action, ACTIONS } from '../../model/kinds/assertion';
import { EVERYONE, type Principal } from '../../model/kinds/principal';
import { targetName } from '../../model/names';
import type { Location } from '../../model/source/file';
import type { Access, Target } from './access';
import { pathsByTarget } from './answers';
import { copiesOf } from './copies';
import { NOBODY, type Who } from './directory';
import { editables, editorsOf } from './editors';
import type { Doubt } from './doubt';
import { grantedElsewhere } from './elsewhere';
import { once } from './once';
import { remembered } from './pool';
import { type Proxy, proxiesOf } from './proxies';
import { isPossible } from './requirements';
import { identityOf } from './sources';

/** The third answer, besides "can" and "cannot". */

export interface Undecided extends Location {
  env: string;
  /** `account users` stands for everyone. */
  principal: string;
  securable: string;
  kind: string;
  action: Action;
  reason: string;
  /** What the specs do not give them, where others may. Only when a principal and some objects were asked about. */
  missing?: string[];
}

/** Those who can edit what runs as a named identity. They get what it gets, so a doubt about it is one about them. */
export const editingProxies = once((access: Access): Proxy[] =>
  editables(access.estate).flatMap((object) => {
    const [identity, who] = [identityOf(access.estate, object), editorsOf(access, object)];
    if (!identity || who === NOBODY) return [];
    const what = `${object.kind} ${object.name}`;
    const reason = `they can edit ${what}, which runs as ${identity.name}, who may have access`;
    return [
      {
        through: object,
        label: `editing ${what}`,
        identity,
        asksAsReader: false,
        who,
        reason,
        general: true,
        cause: targetName(object),
        at: object.at,
      },
    ];
  }),
);

/** The proxies of those who may read something, and theirs in turn. */
export function proxiesFor({ directory }: Access, proxies: readonly Proxy[], readers: Who): Proxy[] {
  const found = new Set<Proxy>();
  let all = readers;
  for (let size = -1; size < found.size;) {
    size = found.size;
    for (const proxy of proxies) {
      if (found.has(proxy) || (proxy.identity && !directory.has(all, proxy.identity))) continue;
      found.add(proxy);
      all |= proxy.who;
    }
  }
  return [...found];
}

function holdsData({ kind }: Target): boolean {
  return ['table', 'view', 'volume', 'index', 'external location'].includes(kind);
}

/** Many objects have the same readers, and so the same proxies. */
const proxiesByReaders = once((access: Access) => {
  const known = new Map<Who, Proxy[]>();
  const all = [...proxiesOf(access), ...editingProxies(access)];
  return (readers: Who): Proxy[] => remembered(known, readers, () => proxiesFor(access, all, readers));
});

/** Whoever decides what a job or pipeline runs can do all that its identity can, and not only read. */
const proxiesByActors = once((access: Access) => {
  const known = new Map<Who, Proxy[]>();
  const all = [...proxiesOf(access), ...editingProxies(access)].filter(
    ({ label, through }) => label.startsWith('editing ') && through.kind !== 'alert',
  );
  const of = (actors: Who): Proxy[] => remembered(known, actors, () => proxiesFor(access, all, actors));
  return { of: all.length > 0 ? of : undefined };
});

interface Doubts {
  /** Those who surely have the action, and the outsiders who surely get the data. */
  settled: Pick<Doubt, 'who' | 'outsiders'>;
  near: Doubt[];
  proxies: Proxy[];
}

function allDoubts(access: Access, action: Action, target: Target, indirect: boolean, withProxies = true): Doubts {
  const direct = grantedElsewhere(access, action, target);
  const acting =
    indirect && withProxies && action !== 'read' && isPossible(action, target) && proxiesByActors(access).of;
  if (acting && 'grants' in target) {
    const who = access.who(action, target);
    return { settled: { who }, near: direct, proxies: acting(direct.reduce((all, doubt) => all | doubt.who, who)) };
  }
  const copies = (indirect && action === 'read' && copiesOf(access).get(target)) || [];
  if (!indirect || action !== 'read' || !holdsData(target)) {
    const near = [...direct, ...copies];
    return { settled: { who: near.length > 0 ? access.who(action, target) : NOBODY }, near, proxies: [] };
  }
  const paths = pathsByTarget(access).get(target) ?? [];
  const onPaths = paths.flatMap(({ label, unsure }) =>
    unsure.map((doubt) => ({ ...doubt, reason: `${label} reads it, and ${doubt.reason}` })),
  );
  const near = [...direct, ...onPaths, ...copies];
  if (near.length === 0 && !withProxies) return { settled: { who: NOBODY }, near, proxies: [] };
  const who = paths.reduce((all, path) => all | path.who, access.who('read', target));
  return {
    settled: { who, outsiders: paths.flatMap(({ outsiders }) => outsiders) },
    near: near.sort((a, b) => Number(a.general) - Number(b.general)),
    proxies: withProxies ? proxiesByReaders(access)(near.reduce((all, doubt) => all | doubt.who, who)) : [],
  };
}

/** Leaves each principal in the first doubt that holds them. */
function firstOnly(doubts: readonly Doubt[], settled: Doubts['settled'] = { who: NOBODY }): Doubt[] {
  let seen = settled.who;
  const outside = new Set(settled.outsiders);
  return doubts.flatMap((doubt) => {
    const [who, outsiders] = [doubt.who & ~seen, (doubt.outsiders ?? []).filter((name) => !outside.has(name))];
    seen |= who;
    outsiders.forEach((name) => outside.add(name));
    return who !== NOBODY || outsiders.length > 0 ? [{ ...doubt, who, outsiders }] : [];
  });
}

const thinned = once((proxies: Proxy[]) => firstOnly(proxies));

/**
 * Those for whom the specs prove neither that they have an action nor that they lack it. Each is in one doubt at most.
 *
 * @param indirect whether getting the data without a grant on the target counts as reading it, and editing a job as acting
 */
export function doubtsOn(access: Access, action: Action, target: Target, indirect = true): Doubt[] {
  const { settled, near, proxies } = allDoubts(access, action, target, indirect);
  return firstOnly(proxies.length > 0 ? [...near, ...thinned(proxies)] : near, settled);
}

/** Every doubt about one principal who has no grant for the action, so that waiving one hides no other. */
export function doubtsAbout(
  access: Access,
  principal: Principal,
  action: Action,
  target: Target,
  indirect: boolean,
): Doubt[] {
  const { near, proxies } = allDoubts(access, action, target, indirect);
  const bit = access.directory.only(principal);
  // What an editor surely reaches is a path already.
  const paths = proxies.length > 0 && action === 'read' ? pathsByTarget(access).get(target) : undefined;
  const edits = (paths ?? []).filter(({ by, who }) => by === 'edit' && who & bit);
  const isPath = (proxy: Proxy): boolean =>
    edits.some(({ through }) => through === proxy.through) && editingProxies(access).includes(proxy);
  return [...near.filter(({ who }) => who & bit), ...proxies.filter((proxy) => proxy.who & bit && !isPath(proxy))];
}

/** The names in a doubt. One that holds for `account users` holds for everyone, and names only them. */
export function namesIn({ directory }: Access, { who, outsiders = [] }: Pick<Doubt, 'who' | 'outsiders'>): string[] {
  return [...(directory.has(who, EVERYONE) ? [EVERYONE] : directory.list(who)).map(({ name }) => name), ...outsiders];
}

/**
 * The unknown answers about some objects, each with its reason.
 *
 * @param options.general also those that would be the same for many objects, which `unknowns` says once in words
 * @param options.only one principal, or the name of an outside reader
 */
export function undecided(
  access: Access,
  targets: readonly Target[],
  { only, general = false }: { only?: Principal | string; general?: boolean } = {},
): Undecided[] {
  const names = (doubt: Doubt): string[] => {
    if (only === undefined) return namesIn(access, doubt);
    if (typeof only === 'string') return doubt.outsiders?.includes(only) ? [only] : [];
    return access.directory.has(doubt.who, only) ? [only.name] : [];
  };
  const doubts = (action: Action, target: Target): Doubt[] => {
    if (general) return doubtsOn(access, action, target);
    const { near, settled } = allDoubts(access, action, target, true, false);
    return firstOnly(
      near.filter((doubt) => !doubt.general),
      settled,
    );
  };
  return targets.flatMap((target) =>
    ACTIONS.flatMap((action) =>
      doubts(action, target).flatMap((doubt) =>
        names(doubt).map((principal) => ({
          env: access.estate.environment,
          principal,
          securable: targetName(target),
          kind: target.kind,
          action,
          reason: doubt.reason,
          ...doubt.at.location,
        })),
      ),
    ),
  );
}
