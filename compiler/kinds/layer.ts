import { lookup, quoted, suggest } from '../../model/common/text';
import type { Layer } from '../../model/kinds/layer';
import type { Origin } from '../../model/source/origin';
import type { Context } from '../resolve/context';
import { defineKind } from '../resolve/kind';
import { choice, mapOf, optional, struct, text } from '../schema/builders';

const BRONZE = {
  cluster_by: 'auto',
  predictive_optimization: 'ENABLE',
  'property delta.enableChangeDataFeed': 'true',
  'property delta.autoOptimize.optimizeWrite': 'true',
};
const SILVER = { ...BRONZE, 'property delta.enableRowTracking': 'true' };
const BUILT_IN: Record<string, Record<string, string>> = { bronze: BRONZE, silver: SILVER, gold: SILVER };

function builtIn(layer: string): Layer {
  return new Map(Object.entries(lookup(BUILT_IN, layer) ?? {}).map(([key, value]) => [key, { value, layer }]));
}

export const layerKey = optional(
  text,
  'bronze, silver, gold, or a layer of the project. It brings defaults, which any key here overrides.',
);

export function findLayer(written: string | undefined, at: Origin, context: Context): Layer | undefined {
  const name = written?.toLowerCase();
  if (name === undefined) return undefined;
  const known = [...Object.keys(BUILT_IN), ...context.declared('layer').keys()];
  if (!known.includes(name)) {
    context.problems.add('unknown-reference', at, `there is no layer ${quoted(name)}`, suggest(name, known));
  }
  return context.estate.layers.get(name) ?? builtIn(name);
}

export const layerSchema = struct({
  cluster_by: optional(choice('auto', 'none'), 'none: the layer sets no clustering.'),
  predictive_optimization: optional(choice('ENABLE', 'DISABLE', 'INHERIT'), 'For its schemas.'),
  properties: optional(
    mapOf(text.regex(/^[^'\\]*$/, 'the provider cannot carry a quote or backslash').nullable()).refine(
      (map) => ![...map.keys()].some((key) => /['\\]/.test(key)),
      'the provider cannot carry a quote or backslash',
    ),
    'Table properties, added to the built-in ones. A key with no value takes one away.',
  ),
});

export const layers = defineKind({
  key: 'layers',
  label: 'layer',
  description: 'Changes the defaults of bronze, silver and gold, or adds a layer.',
  namespace: 'layer',
  schema: layerSchema,
  resolve({ name: written, spec, at }, { estate }) {
    const name = written.toLowerCase();
    const layer = builtIn(name);
    const set = (key: string, value: string | null | undefined, where: Origin): void => {
      if (value === null) layer.delete(key);
      else if (value !== undefined) layer.set(key, { value, layer: name, at: where });
    };
    set('cluster_by', spec.cluster_by === 'none' ? null : spec.cluster_by, at.get('cluster_by'));
    set('predictive_optimization', spec.predictive_optimization, at.get('predictive_optimization'));
    for (const [key, value] of spec.properties ?? []) set(`property ${key}`, value, at.get('properties', key));
    estate.layers.set(name, layer);
  },
});
