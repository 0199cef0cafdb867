import { type JsonObject, objectOf } from './common/json';
import type { Origin } from './source/origin';

/** What `lakeform.yaml` says of one environment. */
export interface Settings {
  at: Origin;
  project: string;
  environment: string;
  /** Undefined for constructs in a stack of the user's own. */
  allEnvironments?: string[];
  host?: string;
  profile?: string;
  /** One key, the backend's type, with its settings. */
  backend?: JsonObject;
  protect: boolean;
  split?: 'catalog' | 'schema';
  providerVersion: string;
  warehouse?: string;
  folder: string;
  /** The ids under `rules`. Each rule reads its own settings. */
  configuredRules: string[];
  sensitiveTags?: string[];
}

export interface Backend {
  type: string;
  settings: JsonObject;
}

/** Where an environment keeps its state. */
export function stateOf({ backend, environment }: Settings): Backend {
  // cdktf's own default is an absolute path, which would differ from one checkout to the next.
  const [type, written] = Object.entries(backend ?? {})[0] ?? [
    'local',
    { path: `../../../terraform.${environment}.tfstate` },
  ];
  return { type, settings: objectOf(written) };
}
