import type { Problem } from '../../model/problems';
import type { Location } from '../../model/source/file';
import { unknowns } from '../access/answers';
import { type Matrix, matrixOf } from '../access/matrix';
import { item } from '../access/pool';
import type { Masked } from '../access/visibility';
import { kindOf } from '../objects/labels';
import type { Checked } from '../rules/review';
import type { Review } from '../rules/rule';

export interface SensitiveEntry extends Location {
  env: string;
  securable: string;
  /** The column's name, since `column` is part of its location. */
  name: string;
  tags: string[];
  mask?: string;
  /** Those who read some of its rows directly, and from whom no mask on it hides the value. */
  unmaskedFor: string[];
  /** Those for whom a mask in SQL decides. */
  possiblyUnmaskedFor: string[];
  reaches: { object: string; possibly: boolean }[];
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
  findings: Problem[];
  waivers: WaiverEntry[];
  unknown: string[];
}

export interface Audit {
  project: string;
  environments: AuditedEnvironment[];
  /** Those of all environments, each once. */
  findings: Problem[];
}

function sensitiveOf({ estate, sensitive }: Review, matrix: Matrix): SensitiveEntry[] {
  const rows = new Map(matrix.objects.map((row) => [row.name, row.cells]));
  return sensitive.map(({ table, column, at, tags, mask, reaches }) => {
    const readers = (method: Masked['method'] | undefined): string[] =>
      matrix.principals.flatMap(({ name }, place) => {
        const { actions, rows: seen, masked } = item(matrix.cells, rows.get(table.name)?.[place] ?? 0);
        const applied = masked?.find((entry) => entry.column === column)?.method;
        return actions.includes('read') && seen?.sees !== 'none' && applied === method ? [name] : [];
      });
    return {
      env: estate.environment,
      securable: table.name,
      name: column,
      tags: tags.map(({ key, value }) => (value ? `${key}=${value}` : key)),
      mask: mask?.use,
      unmaskedFor: readers(undefined),
      possiblyUnmaskedFor: readers('unknown'),
      reaches: reaches.map(({ object, possibly }) => ({ object: `${kindOf(object)} ${object.name}`, possibly })),
      ...at.location,
    };
  });
}

export function auditOf({ reviews, estates, problems }: Checked): Audit {
  const environments = reviews.map((review): AuditedEnvironment => {
    const env = review.estate.environment;
    const matrix = matrixOf(review.access);
    return {
      env,
      matrix,
      sensitive: sensitiveOf(review, matrix),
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
      unknown: unknowns(review.access),
    };
  });
  return { project: estates[0]?.project ?? '', environments, findings: problems };
}
