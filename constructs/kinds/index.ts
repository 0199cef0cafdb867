import type { Named } from '../../model/addresses';
import { collectionOf, type ObjectKind, type ObjectOf } from '../../model/kinds';
import type { Catalog } from '../../model/kinds/namespace';
import { emitGovernance } from '../parts/governance';
import { emitProtection } from '../parts/protection';
import { emitOutletTasks } from '../phases/outlets';
import { emitPhases } from '../phases/phases';
import { isContainer } from '../stacks/layout';
import type { Emitter } from '../terraform/emitter';
import { emitAlert } from './alert';
import { emitDashboard } from './dashboard';
import { emitDestination } from './destination';
import { emitFunctions } from './function';
import { emitGenieSpaces } from './genie-space';
import { emitJob } from './job';
import { emitContainer, emitSchemas, emitVolume } from './namespace';
import { emitPipeline } from './pipeline';
import { emitMonitor, emitQualityChecks } from './quality';
import { emitProvider, emitRecipient, emitShare } from './sharing';
import { emitCredential, emitLocation, emitMetastoreAssignment, emitModel } from './storage';
import { emitTable } from './table';
import { emitGovernedTags, emitTagPolicy } from './tag-policy';
import { emitVectorEndpoint, emitVectorIndex } from './vector';
import { emitViews } from './view';
import { emitWarehouse } from './warehouse';

type Emit<Object> = (objects: Object[], emitter: Emitter) => void;

function each<Object extends Named>(emit: (object: Object, emitter: Emitter) => void): Emit<Object> {
  return (objects, emitter) => emitter.each(objects, emit);
}

/** What writes the Terraform of each kind. It is called once a stack, even with no objects. */
const EMITTERS: { [Kind in ObjectKind]: Emit<ObjectOf<Kind>> } = {
  warehouse: each(emitWarehouse),
  destination: each(emitDestination),
  catalog: each<Catalog>(emitContainer),
  schema: emitSchemas,
  volume: each(emitVolume),
  table: each(emitTable),
  view: emitViews,
  alert: each(emitAlert),
  dashboard: each(emitDashboard),
  'metastore assignment': each(emitMetastoreAssignment),
  'storage credential': each(emitCredential),
  'external location': each(emitLocation),
  model: each(emitModel),
  policy: each(emitTagPolicy),
  pipeline: each(emitPipeline),
  job: each(emitJob),
  'anomaly detection': each(emitMonitor),
  'quality checks': each(emitQualityChecks),
  'vector endpoint': each(emitVectorEndpoint),
  index: each(emitVectorIndex),
  provider: each(emitProvider),
  recipient: each(emitRecipient),
  share: each(emitShare),
  'governed tag': emitGovernedTags,
  function: emitFunctions,
  'Genie space': emitGenieSpaces,
};

function emitKind<Kind extends ObjectKind>(kind: Kind, emitter: Emitter): void {
  EMITTERS[kind]([...collectionOf(emitter.part.own, kind).values()], emitter);
}

/** Every object of one stack, and the resources that order and protect them. */
export function emitEstate(emitter: Emitter): void {
  for (const kind of Object.keys(EMITTERS) as ObjectKind[]) emitKind(kind, emitter);
  // The grants of a catalog or schema may stand in another stack than the one that makes it.
  emitter.each(emitter.part.granted.filter(isContainer), (container) => emitGovernance(container, emitter));
  emitPhases(emitter);
  emitOutletTasks(emitter);
  emitProtection(emitter);
}
