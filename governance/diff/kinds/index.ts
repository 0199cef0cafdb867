import type { EstateObject, ObjectKind, ObjectOf } from '../../../model/kinds';
import type { KindMeaning } from '../fields';
import { alert, dashboard, destination, genieSpace } from './content';
import { sqlFunction, view } from './definitions';
import { job } from './job';
import { pipeline } from './pipeline';
import { monitor, qualityChecks, vectorEndpoint, vectorIndex, warehouse } from './services';
import { provider, recipient, share } from './sharing';
import { catalog, externalLocation, metastoreAssignment, model, schema, storageCredential, volume } from './storage';
import { table } from './table';
import { governedTag, policy } from './tag-policy';

const MEANINGS: { [Kind in ObjectKind]: KindMeaning<ObjectOf<Kind>> } = {
  catalog,
  schema,
  table,
  view,
  volume,
  function: sqlFunction,
  model,
  index: vectorIndex,
  'storage credential': storageCredential,
  'external location': externalLocation,
  alert,
  dashboard,
  'Genie space': genieSpace,
  warehouse,
  destination,
  'metastore assignment': metastoreAssignment,
  'governed tag': governedTag,
  policy,
  pipeline,
  job,
  'anomaly detection': monitor,
  'quality checks': qualityChecks,
  'vector endpoint': vectorEndpoint,
  provider,
  recipient,
  share,
};

export function meaningOf<Owner extends EstateObject>({ kind }: Owner): KindMeaning<Owner> {
  return MEANINGS[kind] as unknown as KindMeaning<Owner>;
}
