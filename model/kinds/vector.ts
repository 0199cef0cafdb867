import type { Described } from '../parts/described';
import type { Permission } from '../parts/permission';
import type { Securable } from '../parts/securable';

export interface VectorEndpoint extends Described {
  kind: 'vector endpoint';
  managed: boolean;
  adopt: boolean;
  permissions: Permission[];
}

export interface VectorIndex extends Securable, Described {
  kind: 'index';
  endpoint: string;
  source: string;
  key: string;
  continuous: boolean;
  embedding: { text: string; model: string } | { vector: string; dimensions: number };
}
