import type { Problem } from '../../model/problems';
import type { Location } from '../../model/source/file';
import { targetsOf, unknowns } from '../access/answers';
import { type Undecided, undecided } from '../access/doubts';
import { type Matrix, matrixOf } from '../access/matrix';
import type { Checked } from '../rules/review';
import { type ExpiringEntry, expiringOf } from './audit-expiring';
import { type OwnerEntry, ownersOf } from './audit-owners';
import { type SensitiveEntry, sensitiveOf } from './audit-sensitive';

/** What was audited. */
export interface Stamp {
  /** The day that `expires` was compared with. */
  date: string;
  /** Absent outside a git checkout. */
  commit?: string;
  /** The specs differ from that commit. */
  dirty?: boolean;
  /** The workspace's own grants, owners and members are added. */
  live?: boolean;
}

export interface WaiverEntry extends Location {
  env: string;
  rule: string;
  reason: string;
  expires?: string;
  expired: boolean;
  covers: { object?: string; message: string }[];
}

export interface AuditedEnvironment {
  env: string;
  matrix: Matrix;
  sensitive: SensitiveEntry[];
  owners: OwnerEntry[];
  expiring: ExpiringEntry[];
  findings: Problem[];
  waivers: WaiverEntry[];
  undecided: Undecided[];
  unknown: string[];
}

export interface Audit {
  project: string;
  stamp: Stamp;
  environments: AuditedEnvironment[];
  /** Those of all environments, each once. */
  findings: Problem[];
}

export function auditOf({ reviews, estates, problems }: Checked, stamp: Stamp): Audit {
  const environments = reviews.map((review): AuditedEnvironment => {
    const { estate, access } = review;
    const env = estate.environment;
    const found = {
      matrix: matrixOf(access),
      sensitive: sensitiveOf(review),
      undecided: undecided(access, targetsOf(access)),
    };
    return {
      env,
      ...found,
      owners: ownersOf(access, found),
      expiring: expiringOf(estate, stamp.date),
      findings: problems.filter((problem) => problem.environments.length === 0 || problem.environments.includes(env)),
      waivers: review.waivers.map(({ waiver: { rule, reason, expires, expired, at }, covers }) => ({
        env,
        rule,
        reason,
        expires,
        expired,
        covers: covers.map(({ subject, message }) => ({ object: subject, message })),
        ...at.location,
      })),
      unknown: unknowns(access),
    };
  });
  return { project: estates[0]?.project ?? '', stamp, environments, findings: problems };
}
