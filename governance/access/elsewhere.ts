import { listed } from '../../model/common/text';
import type { Action } from '../../model/kinds/assertion';
import { targetName } from '../../model/names';
import type { Securable } from '../../model/parts/securable';
import { type Access, gatesAbove, managing, type Target } from './access';
import { NOBODY, type Who } from './directory';
import type { Doubt } from './doubt';
import { jobSql } from './jobs';
import { once } from './once';
import { type Requirement, REQUIREMENTS, USE_CATALOG, USE_SCHEMA } from './requirements';
import { unjudgedDoubts } from './unjudged';

/** What may be true of objects whose grants the specs do not hold in full. */

/** Whether an apply leaves grants on it that the specs do not hold. */
function isOpen({ grantMode, managed, adopt, grants }: Securable): boolean {
  return grantMode === 'additive' || ((!managed || adopt) && grants.length === 0);
}

const grantingJobs = once(({ estate }: Access) => jobSql(estate).filter(({ grantsOn }) => grantsOn.length > 0));

function grantedByJobs(access: Access, target: Target): Doubt[] {
  return grantingJobs(access).flatMap(({ job, grantsOn }) => {
    const on = 'grants' in target && access.chain(target).find((level) => grantsOn.some((one) => one === level));
    if (!on) return [];
    const reason = `the SQL of job ${job.name} may change who has access to ${on.name}`;
    return [{ who: access.directory.everyone, reason, general: false, cause: targetName(job), at: job.at }];
  });
}

/** Those who may have an action by grants that the specs do not hold, or whose meaning is not known. */
export function grantedElsewhere(access: Access, action: Action, target: Target): Doubt[] {
  return [
    ...unjudgedDoubts(access, action, target),
    ...managedElsewhere(access, action, target),
    ...grantedByJobs(access, target),
  ];
}

function managedElsewhere(access: Access, action: Action, target: Target): Doubt[] {
  const { directory, estate } = access;
  if (!('grants' in target)) {
    if (!('managed' in target) || target.managed || action === 'create') return [];
    const reason = `the permissions on ${target.kind} ${target.name} are managed elsewhere`;
    return [
      {
        who: directory.everyone & ~access.who(action, target),
        reason,
        general: true,
        cause: targetName(target),
        at: target.at,
      },
    ];
  }
  // With --live, the grants that were made elsewhere have been read.
  const open = estate.liveGaps?.length === 0 ? [] : access.chain(target).filter(isOpen);
  const [nearest] = open;
  if (!nearest) return [];

  const isUnderOpen = (level: Securable): boolean => access.chain(level).some(isOpen);
  const mayMeet = (requirements: readonly Requirement[], on: Securable): Who =>
    requirements.reduce(
      (who, one) => (isUnderOpen(access.levelOf(one, on)) ? who : who & access.meeting(one, on)),
      directory.everyone,
    );
  // `holding` lack nothing but gates, and `possible` may lack anything.
  let [holding, possible] = [NOBODY, NOBODY];
  if (action === 'manage') {
    for (const level of access.chain(target)) {
      const [gates, managers] = [mayMeet(gatesAbove(level), level), directory.anyOf(managing(level))];
      holding |= gates & managers;
      possible |= isUnderOpen(level) ? gates : gates & managers;
    }
  } else {
    const requirements = REQUIREMENTS[target.kind][action];
    possible = requirements ? mayMeet(requirements, target) : NOBODY;
    holding = (requirements ?? [])
      .filter((one) => one !== USE_CATALOG && one !== USE_SCHEMA)
      .reduce((who, one) => who & access.meeting(one, target), possible);
  }
  const able = access.who(action, target);
  const names = (levels: Securable[]): string => listed(levels.map(({ kind, name }) => `${kind} ${name}`));
  const gates = open.filter(({ kind }) => kind === 'catalog' || kind === 'schema');
  // Waiving a whole catalog must not cover a later grant in it, so a held privilege is a cause of its own.
  const lacking = `they lack only USE privileges, and the grants on ${names(gates)} are managed elsewhere`;
  return [
    {
      who: holding & ~able,
      reason: lacking,
      general: false,
      cause: targetName(access.chain(target).find(({ grants, owner }) => owner ?? grants.length > 0) ?? target),
      at: (gates[0] ?? nearest).at,
    },
    {
      who: possible & ~holding & ~able,
      reason: `the grants on ${names(open)} are managed elsewhere`,
      general: true,
      cause: targetName(open.at(-1) ?? nearest),
      at: nearest.at,
    },
  ].filter(({ who }) => who !== NOBODY);
}
