import type { AccessEntry } from '../client/api';
import type { ReleasedUpdate } from './plan/pipelines';
import type { Phase } from './plan/world';

/**
 * What Terraform asks of the runner. Tasks stand in plans, so they are written to be read. Those of a removal are
 * read back from state, so a later runner must still take them as they are here.
 */

/** One phase of a stack's apply. What it is to bring about stands in files: see `wanted.ts`. */
export interface PhaseTask {
  do: Phase;
  stack: string;
  /** The first stack of an environment that is split. */
  first?: string;
  /** Of the stack's files, when the plan was made. */
  digest: string;
  /** What the placeholders in those files stand for. */
  values?: string[];
  /** Where the runner's memory is, and the key that seals it. */
  record: { folder: string; key: string };
  /** The stack's state is from a release that kept no such memory. */
  inherited?: boolean;
  /** The first phase comes before the pipelines, so it has no ids. */
  pipelines?: { name: string; id?: string; released?: ReleasedUpdate | null }[];
}

/** Runs before the provider changes the shares, dashboards and alerts, and after. What they are to be stands in a file. */
export interface OutletsTask extends Pick<PhaseTask, 'first' | 'digest' | 'record'> {
  do: 'outlets';
  /** Only after: the id of each, by kind and name. */
  ids?: Record<string, string>;
  /** Only after: whether each dashboard embeds credentials, and each alert runs on its schedule. */
  running?: Record<string, boolean>;
}

/** Runs before the provider changes some objects, or after. What their settings are to be stands in a file. */
export interface SettingsTask extends Pick<PhaseTask, 'first' | 'digest' | 'values' | 'record'> {
  do: 'settings';
  /** See `live/settings/units.ts`. */
  unit: string;
}

export interface GenieTask {
  do: 'genie space';
  /** project/environment/name */
  key: string;
  title: string;
  description?: string;
  folder: string;
  adopt_id?: string;
  /** Absent for an adopted space whose spec lists none: it keeps its own. */
  permissions?: AccessEntry[];
  space: unknown;
}

export interface FolderTask {
  do: 'folder';
  folder: string;
}

/** These stand for an object's lifetime. They are run once when it is first declared, and once when it no longer is. */
export type LifetimeTask =
  | { do: 'own function'; function: string; managed: boolean; adopt?: boolean; catalogs: string[] }
  | { do: 'own metric view'; view: string; managed: boolean; adopt?: boolean }
  | { do: 'own governed tag'; tag: string; managed: boolean; catalogs: string[] }
  | { do: 'own schema'; schema: string; managed: boolean }
  | { do: 'own shared table'; table: string; managed: boolean; shares: string[]; environment: string }
  | { do: 'own genie space'; key: string; folder: string };

export type Task = PhaseTask | OutletsTask | SettingsTask | GenieTask | FolderTask | LifetimeTask;
