import type { JsonObject } from '../../model/common/json';
import type { Problems } from '../../model/problems';
import type { Settings } from '../../model/settings';
import { childOf, type Node } from '../../model/source/nodes';
import { Origin } from '../../model/source/origin';
import type { Variables } from '../../model/source/variables';
import { KIND_KEYS } from '../kinds';
import { parse } from '../schema/parse';
import { projectSchema, PROVIDER_VERSIONS } from '../schema/project';
import type { Document, Sources } from '../source/load';
import { type Budget, valueOf } from '../source/values';

/** Reads one environment's settings from `lakeform.yaml`. */

function keepingKeys(node: Node, keep: (key: string) => boolean): Node {
  return node.kind === 'map' ? { ...node, pairs: node.pairs.filter(({ key }) => keep(key.text)) } : node;
}

function mappingValues(node: Node, change: (value: Node, key: string) => Node): Node {
  if (node.kind !== 'map') return node;
  return { ...node, pairs: node.pairs.map(({ key, value }) => ({ key, value: change(value, key.text) })) };
}

/** A variable is filled in where it is used, so its definition is not read here. One that is no map stays, to be reported. */
function withoutVariables(node: Node): Node {
  return keepingKeys(node, (key) => key !== 'vars' || childOf(node, key)?.kind !== 'map');
}

/**
 * The part of `lakeform.yaml` that holds one environment's settings. The other environments are left out, because their
 * settings may use variables that this one lacks.
 */
function settingsNode(project: Node, environment: string): Node {
  const settings = withoutVariables(keepingKeys(project, (key) => key !== 'scope' && !KIND_KEYS.includes(key)));
  return mappingValues(settings, (value, key) => {
    if (key !== 'environments') return value;
    const own = keepingKeys(value, (name) => name === environment);
    return mappingValues(own, withoutVariables);
  });
}

/** Undefined when they are too faulty to go on. */
export function readSettings(
  { file, node }: Document,
  sources: Sources,
  variables: Variables,
  problems: Problems,
): Settings | undefined {
  const { environment } = variables;
  const at = Origin.of(file, settingsNode(node, environment), variables);
  const budget: Budget = { values: 0, length: 0 };
  const spec = parse(projectSchema, at, budget, problems)?.spec;
  if (!spec) return undefined;
  const own = spec.environments?.get(environment);
  const backend = own?.backend && at.get('environments', environment, 'backend').node;
  return {
    at,
    project: spec.name,
    environment,
    allEnvironments: sources.isLibrary ? undefined : [...sources.environments.keys()],
    host: own?.host,
    profile: own?.profile,
    backend: backend && (valueOf(backend, variables, budget, true).value as JsonObject),
    protect: own?.protect ?? true,
    split: own?.split === 'none' ? undefined : own?.split,
    providerVersion: spec.provider_version ?? PROVIDER_VERSIONS,
    warehouse: spec.warehouse,
    configuredRules: [...(spec.rules?.keys() ?? [])],
    sensitiveTags: spec.sensitive_tags,
    folder: spec.folder ?? `/Shared/${spec.name}/${environment}`,
  };
}
