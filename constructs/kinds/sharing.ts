import { addressOf, label, OUTLET_TASKS } from '../../model/addresses';
import { nonEmpty } from '../../model/common/json';
import type { Provider, Recipient, Share, SharedTable } from '../../model/kinds/sharing';
import { common, commonMeta } from '../parts/lifecycle';
import { readsOf } from '../parts/references';
import { GrantsResource, ProviderResource, RecipientResource, ShareResource } from '../terraform/bindings';
import type { Emitter } from '../terraform/emitter';
import { reference } from '../terraform/escape';

function sharedConfig(
  object: Provider | Recipient | Share,
  emitter: Emitter,
): ReturnType<typeof common> & { owner?: string } {
  return { ...common(object, emitter), owner: emitter.escape.text(object.owner?.id) };
}

export function emitProvider(provider: Provider, emitter: Emitter): void {
  if (!provider.managed) return emitter.forget(provider);
  const config = {
    ...sharedConfig(provider, emitter),
    authenticationType: 'TOKEN',
    recipientProfileStr: emitter.secret(provider.profile) ?? '',
  };
  emitter.resource(ProviderResource, addressOf(provider), config, commonMeta(provider, emitter));
}

export function emitRecipient(recipient: Recipient, emitter: Emitter): void {
  if (!recipient.managed) return emitter.forget(recipient);
  const { sharingId, allowedIps } = recipient;
  const config = {
    ...sharedConfig(recipient, emitter),
    authenticationType: sharingId ? 'DATABRICKS' : 'TOKEN',
    dataRecipientGlobalMetastoreId: sharingId,
    ipAccessList: allowedIps && { allowedIpAddresses: allowedIps },
  };
  emitter.resource(RecipientResource, addressOf(recipient), config, commonMeta(recipient, emitter));
}

function sharedObject({
  name,
  isView,
  alias,
  history,
  partitions,
}: SharedTable): { name: string; dataObjectType: string } & Record<string, unknown> {
  return {
    name,
    dataObjectType: isView ? 'VIEW' : 'TABLE',
    sharedAs: alias,
    // Databricks' own default shares the history, and with it deleted rows.
    historyDataSharingStatus: isView ? undefined : history ? 'ENABLED' : 'DISABLED',
    partition: nonEmpty(
      partitions.map((values) => ({
        value: values.map(({ column, value }) => ({ name: column, op: 'EQUAL', value })),
      })),
    ),
  };
}

export const shareGrantsAddress = ({ name }: Share): string => `databricks_grants.${label('share', name)}`;

export function emitShare(share: Share, emitter: Emitter): void {
  const { escape, estate } = emitter;
  const address = addressOf(share);
  const config = { ...sharedConfig(share, emitter), object: escape.deep(share.tables.map(sharedObject)) };
  const after = [OUTLET_TASKS.before, ...readsOf(share, [share.reads], emitter)];
  emitter.resource(ShareResource, address, config, commonMeta(share, emitter, after));
  if (share.recipients.length === 0) return;
  const grant = share.recipients.map(({ name }) => {
    // A recipient that is made again has lost its grants.
    const recipient = estate.recipients.get(name);
    const principal = recipient?.managed ? emitter.attribute(recipient, 'id') : escape.text(name);
    return { principal, privileges: ['SELECT'] };
  });
  emitter.resource(GrantsResource, shareGrantsAddress(share), {
    share: reference(`${address}.name`),
    grant,
  });
}
