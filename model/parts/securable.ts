import type { Grant } from '../kinds/grant';
import type { Layer } from '../kinds/layer';
import type { Principal } from '../kinds/principal';
import type { SecurableKind } from '../privileges';
import type { Origin } from '../source/origin';

export interface Tag {
  key: string;
  /** Empty for a key-only tag. */
  value: string;
  at: Origin;
}

/** What every Unity Catalog object has. */
export interface Securable {
  kind: SecurableKind;
  name: string;
  at: Origin;
  managed: boolean;
  adopt: boolean;
  description?: string;
  owner?: Principal;
  tags: Tag[];
  grantMode: 'exclusive' | 'additive';
  /** Whether it has a `grants` key. Without one, nothing implied is written to an unmanaged object. */
  declaresGrants: boolean;
  grants: Grant[];
  /** What can be granted on it, where that differs from the rest of its kind. */
  privileges?: readonly string[];
  /** The values that its layer brought. */
  defaults?: Layer;
}
