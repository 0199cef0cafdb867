import type { Estate } from '../compiler/estate';
import type { JsonObject } from '../compiler/source/values';
import { lookup } from '../compiler/text';
import { getPath, objectOf, textOf } from '../formats/json';
import type { Emitter } from './emitter';

/** Where each stack keeps its state, and how one stack reads another's. */

/** For each backend that can be split, the setting that names a state. */
export const STATE_KEYS: Record<string, string> = {
  azurerm: 'key',
  consul: 'path',
  cos: 'key',
  gcs: 'prefix',
  kubernetes: 'secret_suffix',
  local: 'path',
  oss: 'key',
  pg: 'schema_name',
  remote: 'workspaces.name',
  s3: 'key',
};

export interface Backend {
  type: string;
  settings: JsonObject;
}

function withValue(settings: JsonObject, [key = '', ...rest]: string[], value: string): JsonObject {
  return { ...settings, [key]: rest.length > 0 ? withValue(objectOf(settings[key]), rest, value) : value };
}

/** Undefined when the stack would share its state with the environment's first. */
export function backendOf({ backend, environment }: Estate, stack: string): Backend | undefined {
  // cdktf's own default is an absolute path, which would differ from one checkout to the next.
  const [type, written] = Object.entries(backend ?? {})[0] ?? [
    'local',
    { path: `../../../terraform.${environment}.tfstate` },
  ];
  const settings = objectOf(written);
  if (stack === environment) return { type, settings };
  const key = lookup(STATE_KEYS, type);
  const name = key && textOf(getPath(settings, key));
  if (!key || !name) return undefined;
  const own = name.replace(/(\.tfstate)?\/?$/, (ending) => stack.slice(environment.length) + ending);
  return { type, settings: withValue(settings, key.split('.'), own) };
}

/** Of the output that carries `address.attribute`. */
export function outputName(value: string): string {
  return value.replaceAll('.', '--');
}

/** Gives the expression for another stack's outputs. */
export function remoteState(stack: string, emitter: Emitter): string {
  const address = `data.terraform_remote_state.${stack.replace(/^(?![A-Za-z_])/, '_')}`;
  if (!emitter.fragments.has(address)) {
    const backend = backendOf(emitter.estate, stack);
    emitter.dataSource(address, { backend: backend?.type, config: emitter.escape.deep(backend?.settings) });
  }
  return `${address}.outputs`;
}
