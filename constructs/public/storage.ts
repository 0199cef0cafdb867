import {
  externalLocations,
  type externalLocationSchema,
  metastoreAssignments,
  type metastoreAssignmentSchema,
  storageCredentials,
  type storageCredentialSchema,
} from '../../compiler';
import type { Construct } from '../terraform/cdktf';
import { type Props, Resource } from './base';

export type MetastoreAssignmentProps = Props<typeof metastoreAssignmentSchema>;
export class MetastoreAssignment extends Resource {
  constructor(scope: Construct, id: string, props: MetastoreAssignmentProps) {
    super(scope, id, metastoreAssignments, props, 'metastore assignment');
  }
}

export type StorageCredentialProps = Props<typeof storageCredentialSchema>;
export class StorageCredential extends Resource {
  constructor(scope: Construct, id: string, props: StorageCredentialProps) {
    super(scope, id, storageCredentials, props, 'storage credential');
  }
}

export type ExternalLocationProps = Props<typeof externalLocationSchema>;
export class ExternalLocation extends Resource {
  constructor(scope: Construct, id: string, props: ExternalLocationProps) {
    super(scope, id, externalLocations, props, 'external location');
  }
}
