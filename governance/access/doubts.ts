import { type Action, ACTIONS } from '../../model/kinds/assertion';
import { EVERYONE, type Principal } from '../../model/kinds/principal';
import { targetName } from '../../model/names';
import type { Location } from '../../model/source/file';
import type { Access, Target } from './access';
import { pathsByTarget } from './answers';
import { NOBODY, type Who } from './directory';
import { editables, editorsOf } from './editors';
import { type Doubt, grantedElsewhere } from './elsewhere';
import { once } from './once';
import { type Proxy, proxiesOf } from './proxies';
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
}

/** Those who can edit what runs as a named identity. They get what it gets, so a doubt about it is one about them. */
export const editingProxies = once((access: Access): Proxy[] =>
  editables(access.estate).flatMap((object) => {
    const [identity, who] = [identityOf(access.estate, object), editorsOf(access, object)];
    if (!identity || who === NOBODY) return [];
    const what = `${object.kind} ${object.name}`;
    const reason = `they can edit ${what}, which runs as ${identity.name}, who may have access`;
    return [{ label: `editing ${what}`, identity, asksAsReader: false, who, reason, general: true, at: object.at }];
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

/**
 * Those for whom the specs prove neither that they have an action nor that they lack it. Each is in one doubt at most.
 *
 * @param indirect whether getting the data without a grant on the target counts as reading it
 */
export function doubtsOn(access: Access, action: Action, target: Target, indirect = true): Doubt[] {
  const direct = grantedElsewhere(access, action, target);
  if (!indirect || action !== 'read' || !holdsData(target)) return direct;
  const paths = pathsByTarget(access).get(target) ?? [];
  const onPaths = paths.flatMap(({ label, unsure }) =>
    unsure.map((doubt) => ({ ...doubt, reason: `${label} reads it, and ${doubt.reason}` })),
  );
  const near = [...direct, ...onPaths].sort((a, b) => Number(a.general) - Number(b.general));
  let settled = paths.reduce((all, { who }) => all | who, access.who('read', target));
  const readers = near.reduce((all, { who }) => all | who, settled);
  const outside = new Set(paths.flatMap(({ outsiders }) => outsiders));
  const proxies = proxiesFor(access, [...proxiesOf(access), ...editingProxies(access)], readers);
  return [...near, ...proxies].flatMap(({ who: all, outsiders: others = [], reason, general, at }) => {
    const [who, outsiders] = [all & ~settled, others.filter((name) => !outside.has(name))];
    settled |= who;
    outsiders.forEach((name) => outside.add(name));
    return who !== NOBODY || outsiders.length > 0 ? [{ who, outsiders, reason, general, at }] : [];
  });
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
  return targets.flatMap((target) =>
    ACTIONS.flatMap((action) =>
      doubtsOn(access, action, target)
        .filter((doubt) => general || !doubt.general)
        .flatMap((doubt) =>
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
