import { addressOf, label, OUTLET_TASKS, partsOf } from '../../model/addresses';
import { nonEmpty } from '../../model/common/json';
import { relationOf } from '../../model/estate';
import type { Provider, Recipient, Share, SharedTable } from '../../model/kinds/sharing';
import type { Table } from '../../model/kinds/table';
import type { View } from '../../model/kinds/view';
import { NARROW_SETTINGS, settingsTask, SHARES } from '../../workspace/live/settings/units';
import { aliasOf } from '../../workspace/live/settings/wanted';
import { common, commonMeta } from '../parts/lifecycle';
import { nameOf, readsOf } from '../parts/references';
import { SHARED_TABLES } from '../parts/shared-tables';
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

/** Only the workspace knows what something else has made. */
function typeOf(relation: Table | View, emitter: Emitter): string {
  if (relation.kind === 'view') return 'VIEW';
  if (relation.flow) return relation.flow.streaming ? 'STREAMING_TABLE' : 'MATERIALIZED_VIEW';
  if (relation.managed) return 'TABLE';
  const address = `data.databricks_table.${label('shared', ...partsOf(relation))}`;
  const assignments = [...emitter.part.own.metastoreAssignments.values()].map(addressOf);
  emitter.dataSource(address, { name: emitter.escape.text(relation.name), depends_on: nonEmpty(assignments) });
  const type = `${address}.table_info[0].table_type`;
  return reference(`contains(["MATERIALIZED_VIEW", "STREAMING_TABLE"], ${type}) ? ${type} : "TABLE"`);
}

function sharedObject(
  table: SharedTable,
  emitter: Emitter,
): { name: string; dataObjectType: string } & Record<string, unknown> {
  const { isView, history, partitions } = table;
  const { escape, estate } = emitter;
  const relation = relationOf(estate, table.name) as Table | View;
  const alias = aliasOf(table);
  return {
    // A table that is made again has left the share.
    name: nameOf(relation, emitter),
    dataObjectType: typeOf(relation, emitter),
    // The provider does not send an alias that is removed. Databricks takes only a plain one.
    sharedAs: table.alias || /^\w+\.\w+$/.test(alias) ? escape.text(alias) : undefined,
    // Databricks' own default shares the history, and with it deleted rows.
    historyDataSharingStatus: isView ? undefined : history ? 'ENABLED' : 'DISABLED',
    partition: nonEmpty(
      partitions.map((values) => ({
        value: values.map(({ column, value }) => escape.deep({ name: column, op: 'EQUAL', value })),
      })),
    ),
  };
}

export const shareGrantsAddress = ({ name }: Share): string => `databricks_grants.${label('share', name)}`;

export function emitShare(share: Share, emitter: Emitter): void {
  const { escape, estate } = emitter;
  const address = addressOf(share);
  const config = { ...sharedConfig(share, emitter), object: share.tables.map((table) => sharedObject(table, emitter)) };
  const after = [OUTLET_TASKS.before, NARROW_SETTINGS, SHARED_TABLES, ...readsOf(share, [share.reads], emitter)];
  emitter.resource(ShareResource, address, config, commonMeta(share, emitter, after));
  if (share.recipients.length === 0) return;
  const grant = share.recipients.map(({ name }) => {
    // A recipient that is made again has lost its grants.
    const recipient = estate.recipients.get(name);
    const principal = recipient?.managed ? emitter.attribute(recipient, 'id') : escape.text(name);
    return { principal, privileges: ['SELECT'] };
  });
  const grants = { share: reference(`${address}.name`), grant };
  // An adopted share may have its history on until then.
  emitter.resource(GrantsResource, shareGrantsAddress(share), grants, { dependsOn: [settingsTask(SHARES)] });
}
