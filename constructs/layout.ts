import { emptyEstate, type Estate, securables } from '../compiler/estate';
import type { Securable } from '../compiler/securable';
import { compare } from '../compiler/text';
import { label, type Named } from '../formats/address';

/** Which stack of an environment holds what. It follows from an object's name and kind, so that objects stay put. */

export interface Part {
  name: string;
  /** The estate, with only the objects of this stack. */
  own: Estate;
  /** The objects whose grants it holds. */
  granted: Securable[];
  /** Its catalog or schema is under `drop`, and it is there only to delete what it held. */
  isEmptied?: boolean;
}

/** What has no catalog and may read any. Everything else that has none is in the first stack. */
const CONTENT = ['alerts', 'dashboards', 'genieSpaces', 'jobs', 'shares'] as const;
const CONTENT_KINDS = ['alert', 'dashboard', 'Genie space', 'job', 'share'];
const NAMED_IN_FULL = ['table', 'view', 'volume', 'function', 'model', 'index', 'anomaly detection', 'quality checks'];

const COLLECTIONS = [
  ...CONTENT,
  ...(['warehouses', 'destinations', 'metastoreAssignments', 'storageCredentials', 'externalLocations'] as const),
  ...(['governedTags', 'vectorEndpoints', 'providers', 'recipients', 'catalogs', 'schemas', 'volumes'] as const),
  ...(['functions', 'tables', 'views', 'models', 'policies', 'pipelines', 'monitors', 'qualityChecks'] as const),
  'vectorIndexes',
] as const;

export function isContainer({ kind }: Named): boolean {
  return kind === 'catalog' || kind === 'schema';
}

/** The stack of a catalog's grants, or of all that is below a full name. */
export function stackAt({ environment, split }: Estate, name: string): string {
  return split ? `${environment}--${label(...name.split('.', split === 'schema' ? 2 : 1))}` : environment;
}

export function stackOf(estate: Estate, object: Named): string {
  const { environment, split } = estate;
  const { kind, name, flow } = object;
  if (!split) return environment;
  if (flow) return stackOf(estate, { kind: 'pipeline', name: flow.pipeline });
  if (kind === 'pipeline') return stackAt(estate, estate.pipelines.get(name)?.schema ?? '');
  const policy = kind === 'policy' ? estate.policies.get(name) : undefined;
  // One on a catalog comes after its function, and before the schemas' grants.
  if (policy) return stackAt(estate, split === 'schema' && policy.on.kind === 'catalog' ? policy.use : policy.on.name);
  // With all schemas in the first stack, a pipeline can fill one whose views then read its tables.
  if (NAMED_IN_FULL.includes(kind) || (isContainer(object) && split === 'catalog')) return stackAt(estate, name);
  return CONTENT_KINDS.includes(kind) ? `${environment}-content` : environment;
}

/** A catalog or schema is made before what it holds and granted on after it, so a split by schema keeps the two apart. */
export function stackOfGrants(estate: Estate, object: Named): string {
  return isContainer(object) ? stackAt(estate, object.name) : stackOf(estate, object);
}

export function wholeOf(estate: Estate): Part {
  return { name: estate.environment, own: estate, granted: securables(estate) };
}

export function partsOfEstate(estate: Estate): Part[] {
  const { environment, split, drops } = estate;
  if (!split) return [wholeOf(estate)];
  const parts = new Map<string, Part>();
  const part = (name: string): Part => {
    if (!parts.has(name)) parts.set(name, { name, own: { ...emptyEstate(estate), drops }, granted: [] });
    return parts.get(name) as Part;
  };
  [environment, `${environment}-content`].forEach(part);
  for (const collection of COLLECTIONS) {
    for (const [key, object] of estate[collection]) {
      (part(stackOf(estate, object)).own[collection] as Map<string, Named>).set(key, object);
    }
  }
  for (const object of securables(estate)) part(stackOfGrants(estate, object)).granted.push(object);
  for (const name of drops.keys()) {
    const hadStack = !/^\w+:/.test(name) && name.split('.').length <= (split === 'schema' ? 2 : 1);
    if (hadStack && !parts.has(stackAt(estate, name))) part(stackAt(estate, name)).isEmptied = true;
  }
  return [...parts.values()].sort((a, b) => compare(a.name, b.name));
}
