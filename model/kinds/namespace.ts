import type { Bindings } from '../parts/binding';
import type { Securable } from '../parts/securable';
import type { Layer } from './layer';

export interface Container extends Securable {
  storageRoot?: string;
  properties: Map<string, string>;
  predictiveOptimization?: 'ENABLE' | 'DISABLE' | 'INHERIT';
}

export interface Catalog extends Container {
  kind: 'catalog';
  bindings: Bindings;
  /** Set on a catalog that is made from a share. */
  share?: { provider: string; name: string };
}

export interface Schema extends Container {
  kind: 'schema';
  /** The defaults of its tables. */
  layer?: Layer;
}

export interface Volume extends Securable {
  kind: 'volume';
  /** Set on an external volume. */
  location?: string;
}
