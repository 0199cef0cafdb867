import type { Bindings } from '../parts/binding';
import type { Described } from '../parts/described';
import type { Securable } from '../parts/securable';

export interface StorageCredential extends Securable, Described {
  kind: 'storage credential';
  identity?: { aws: string } | { azure: string; userAssigned?: string } | { gcp: true };
  readOnly?: boolean;
  bindings: Bindings;
}

export interface ExternalLocation extends Securable, Described {
  kind: 'external location';
  url: string;
  credential?: string;
  readOnly?: boolean;
  bindings: Bindings;
}

export interface Model extends Securable, Described {
  kind: 'model';
}

export interface MetastoreAssignment extends Described {
  kind: 'metastore assignment';
  metastoreId: string;
  workspaceId: string;
}

/** Whether a storage path is the URL itself, or lies below it. */
export function isWithin(path: string, url: string): boolean {
  return `${path}/`.startsWith(`${url}/`);
}
