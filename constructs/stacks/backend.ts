import { getPath, type JsonObject, objectOf, textOf } from '../../model/common/json';
import { lookup } from '../../model/common/text';
import type { Estate } from '../../model/estate';
import { type Backend, stateOf } from '../../model/settings';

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

function withValue(settings: JsonObject, [key = '', ...rest]: string[], value: string): JsonObject {
  return { ...settings, [key]: rest.length > 0 ? withValue(objectOf(settings[key]), rest, value) : value };
}

/** Undefined when the stack would share its state with the environment's first. */
export function backendOf(estate: Estate, stack: string): Backend | undefined {
  const { environment } = estate;
  const { type, settings } = stateOf(estate);
  if (stack === environment) return { type, settings };
  const key = lookup(STATE_KEYS, type);
  const name = key && textOf(getPath(settings, key));
  if (!key || !name) return undefined;
  // The stack's suffix goes before the ending: `prod.tfstate` becomes `prod--sales.tfstate`.
  const own = name.replace(/(\.tfstate)?\/?$/, (ending) => stack.slice(environment.length) + ending);
  return { type, settings: withValue(settings, key.split('.'), own) };
}

/** The name of the output that carries `address.attribute`. */
export function outputName(value: string): string {
  return value.replaceAll('.', '--');
}
