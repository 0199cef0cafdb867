import { createHash } from 'node:crypto';
import { factsOfKind, type ObjectKind } from './kinds';

/** Terraform addresses. They are part of users' state, so none may ever change without a `moved` block. */

const PLAIN = /^\w+(-\w+)*$/;

/**
 * The parts of a name, joined by `--`. A name that is not plain in Terraform's sense also gets `---` and a hash of the
 * exact parts. No plain part holds `--`, so two different names never share a label.
 */
export function label(...parts: string[]): string {
  const joined = parts.join('--');
  if (
    parts.every((part) => PLAIN.test(part)) &&
    /^[A-Za-z_]/.test(joined) &&
    joined.length <= 200 &&
    joined !== '__proto__'
  ) {
    return joined;
  }
  const readable = parts.map((part) => part.normalize('NFD').replace(/\p{M}/gu, '').replace(/\W+/g, '_')).join('--');
  const hash = createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 10);
  return `${/^\d/.test(readable) ? '_' : ''}${readable.slice(0, 150)}---${hash}`;
}

/** As much of an object as its address and its stack depend on. */
export interface Named {
  kind: ObjectKind;
  name: string;
  /** Set on a metric view, which the runner makes. */
  isMetric?: boolean;
  /** Set on a table that a pipeline makes. */
  flow?: { pipeline: string };
}

export function partsOf({ kind, name }: Named): string[] {
  return factsOfKind(kind).nameParts ? name.split('.') : [name];
}

/** The address of a `terraform_data` that does something for an object. */
export function taskAddress(purpose: string, object: Named): string {
  return `terraform_data.${label(purpose, ...partsOf(object))}`;
}

/** The address of the resource that creates an object. */
export function addressOf(object: Named): string {
  if (object.isMetric) return taskAddress('metric_view', object);
  if (object.flow) return taskAddress('pipeline_tables', { kind: 'pipeline', name: object.flow.pipeline });
  const { resource } = factsOfKind(object.kind);
  if (!resource) return taskAddress(object.kind.toLowerCase().replace(' ', '_'), object);
  return `${resource}.${label(...partsOf(object))}`;
}

/** The tasks that run the phases of an apply: see `Phase`. Each stack has its own, at the same addresses. */
export const PHASES = {
  close: 'terraform_data.close_and_change',
  change: 'terraform_data.change_before_indexes',
  open: 'terraform_data.confirm_and_open',
} as const;

/** The tasks before and after the provider's changes to shares, dashboards and alerts. */
export const OUTLET_TASKS = {
  before: 'terraform_data.take_readers_away',
  after: 'terraform_data.note_readers',
} as const;

/** In a split, the stack for what has no catalog and may read any. */
export const contentStackOf = (environment: string): string => `${environment}-content`;
