import { contentStackOf, label, type Named } from '../../model/addresses';
import { compare } from '../../model/common/text';
import { emptyEstate, type Estate, securables } from '../../model/estate';
import { collectionOf, OBJECT_KINDS, type ObjectKind } from '../../model/kinds';
import type { Securable } from '../../model/parts/securable';

/** Which stack of an environment holds what. It follows from an object's name and kind, so that objects stay put. */

/** The share of an environment that one stack holds. */
export interface Part {
  name: string;
  /** The estate, with only the objects of this stack. */
  own: Estate;
  /** The objects whose grants it holds. */
  granted: Securable[];
  /** Its catalog or schema is under `drop`, and it is there only to delete what it held. */
  isEmptied?: boolean;
}

/** Gives the name of the stack that holds the object of this name. */
type Home = (estate: Estate, name: string) => string;

const first: Home = ({ environment }) => environment;
export const contentStack = ({ environment }: Estate): string => contentStackOf(environment);
/**
 * A split by schema makes all catalogs and schemas in the first stack. A pipeline can then write to a schema before that
 * schema's own stack is applied, whose views may read the pipeline's tables.
 */
const container: Home = (estate, name) => (estate.split === 'catalog' ? stackAt(estate, name) : estate.environment);
const withItsSchema: Home = (estate, name) => stackAt(estate, estate.pipelines.get(name)?.schema ?? '');
/**
 * A policy stands with what it is set on. In a split by schema, one on a catalog stands with its function, because it must
 * come after the function and before the schemas' grants.
 */
const withItsTarget: Home = (estate, name) => {
  const policy = estate.policies.get(name);
  if (!policy) return estate.environment;
  return stackAt(estate, estate.split === 'schema' && policy.on.kind === 'catalog' ? policy.use : policy.on.name);
};

/** The stack that holds an object of each kind, in an environment that is split. */
const HOMES: Record<ObjectKind, Home> = {
  warehouse: first,
  destination: first,
  'metastore assignment': first,
  'storage credential': first,
  'external location': first,
  'governed tag': first,
  'vector endpoint': first,
  provider: first,
  recipient: first,
  catalog: container,
  schema: container,
  table: stackAt,
  view: stackAt,
  volume: stackAt,
  function: stackAt,
  model: stackAt,
  index: stackAt,
  'anomaly detection': stackAt,
  'quality checks': stackAt,
  pipeline: withItsSchema,
  policy: withItsTarget,
  alert: contentStack,
  dashboard: contentStack,
  'Genie space': contentStack,
  job: contentStack,
  share: contentStack,
};

export function isContainer({ kind }: Named): boolean {
  return kind === 'catalog' || kind === 'schema';
}

/** The stack of a catalog's grants, or of all that is below a full name. */
export function stackAt({ environment, split }: Estate, name: string): string {
  return split ? `${environment}--${label(...name.split('.', split === 'schema' ? 2 : 1))}` : environment;
}

export function stackOf(estate: Estate, { kind, name, flow }: Named): string {
  if (!estate.split) return estate.environment;
  return flow ? HOMES.pipeline(estate, flow.pipeline) : HOMES[kind](estate, name);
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
  [environment, contentStack(estate)].forEach(part);
  for (const kind of OBJECT_KINDS) {
    for (const [key, object] of collectionOf(estate, kind)) {
      collectionOf(part(stackOf(estate, object)).own, kind).set(key, object);
    }
  }
  for (const object of securables(estate)) part(stackOfGrants(estate, object)).granted.push(object);
  for (const name of drops.keys()) {
    // A dropped catalog or schema keeps its stack, so that an apply can delete what that stack made.
    const isInTree = !/^\w+:/.test(name);
    const hadStack = isInTree && name.split('.').length <= (split === 'schema' ? 2 : 1);
    if (hadStack && !parts.has(stackAt(estate, name))) part(stackAt(estate, name)).isEmptied = true;
  }
  return [...parts.values()].sort((a, b) => compare(a.name, b.name));
}
