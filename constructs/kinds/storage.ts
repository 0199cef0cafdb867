import { addressOf, PHASES } from '../../model/addresses';
import type { ExternalLocation, MetastoreAssignment, Model, StorageCredential } from '../../model/kinds/storage';
import { NARROW_SETTINGS } from '../../workspace/live/settings/units';
import { forgetBindings } from '../parts/binding';
import { emitGovernance } from '../parts/governance';
import { common, commonMeta } from '../parts/lifecycle';
import { managedAddress } from '../parts/references';
import { AssignmentResource, CredentialResource, LocationResource, RegisteredModel } from '../terraform/bindings';
import type { Emitter } from '../terraform/emitter';

export function emitMetastoreAssignment(assignment: MetastoreAssignment, emitter: Emitter): void {
  const config = { metastoreId: assignment.metastoreId, workspaceId: 0 };
  const meta = { ...commonMeta(assignment, emitter), overrides: { workspace_id: assignment.workspaceId } };
  emitter.resource(AssignmentResource, addressOf(assignment), config, meta);
}

function storageConfig(
  object: StorageCredential | ExternalLocation,
  emitter: Emitter,
): ReturnType<typeof common> & { readOnly?: boolean; isolationMode?: string } {
  return {
    ...common(object, emitter),
    readOnly: object.readOnly,
    isolationMode: object.bindings && 'ISOLATION_MODE_ISOLATED',
  };
}

export function emitCredential(credential: StorageCredential, emitter: Emitter): void {
  const identity = emitter.escape.deep(credential.identity);
  if (credential.managed && identity) {
    const config = {
      ...storageConfig(credential, emitter),
      awsIamRole: 'aws' in identity ? { roleArn: identity.aws } : undefined,
      azureManagedIdentity:
        'azure' in identity
          ? { accessConnectorId: identity.azure, managedIdentityId: identity.userAssigned }
          : undefined,
      databricksGcpServiceAccount: 'gcp' in identity ? {} : undefined,
      // The provider sends the identity with every update, which Databricks otherwise refuses once a location uses it.
      forceUpdate: true,
    };
    emitter.resource(CredentialResource, addressOf(credential), config, commonMeta(credential, emitter));
  } else emitter.forget(credential);
  forgetBindings(credential, emitter);
  emitGovernance(credential, emitter);
}

export function emitLocation(location: ExternalLocation, emitter: Emitter): void {
  const { escape, estate } = emitter;
  const { credential = '' } = location;
  const config = {
    ...storageConfig(location, emitter),
    url: escape.text(location.url),
    credentialName: escape.text(credential),
  };
  const meta = commonMeta(location, emitter, [
    managedAddress(estate.storageCredentials.get(credential)),
    NARROW_SETTINGS,
  ]);
  if (location.managed) emitter.resource(LocationResource, addressOf(location), config, meta);
  else emitter.forget(location);
  forgetBindings(location, emitter);
  emitGovernance(location, emitter);
}

export function emitModel(model: Model, emitter: Emitter): void {
  if (model.managed) {
    emitter.resource(
      RegisteredModel,
      addressOf(model),
      common(model, emitter),
      commonMeta(model, emitter, [PHASES.close]),
    );
  } else emitter.forget(model);
  emitGovernance(model, emitter);
}
