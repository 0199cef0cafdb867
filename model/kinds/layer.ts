import type { Origin } from '../source/origin';

/** A value that a layer brings. `at` is where the project set it; a built-in one has none. */
export interface LayerDefault {
  value: string;
  layer: string;
  at?: Origin;
}

/** By key: `cluster_by`, `predictive_optimization`, and `property <name>`. */
export type Layer = Map<string, LayerDefault>;
