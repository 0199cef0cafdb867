import type { Described } from './described';

/** The workspaces that an object is bound to, by id. Undefined when it is open to every workspace of the metastore. */
export type Bindings = Map<string, 'read_write' | 'read_only'> | undefined;

export function bindingSettings(given: Bindings): Described['settings'] {
  return {
    workspaces: given && 'only those bound',
    ...Object.fromEntries([...(given ?? [])].map(([id, mode]) => [`workspaces ${id}`, mode])),
  };
}
