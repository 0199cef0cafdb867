import { addressOf, label, partsOf, taskAddress } from '../../model/addresses';
import { documentText, nonEmpty } from '../../model/common/json';
import type { Monitor, QualityChecks } from '../../model/kinds/quality';
import { readsOf } from '../parts/references';
import { upload } from '../parts/upload';
import { DataQualityMonitor } from '../terraform/bindings';
import type { Emitter } from '../terraform/emitter';
import { reference } from '../terraform/escape';

function schemaId(monitor: Monitor, emitter: Emitter): string {
  const schema = emitter.estate.schemas.get(monitor.name);
  if (schema?.managed) return emitter.attribute(schema, 'schema_id');
  const address = `data.databricks_schema.${label(...partsOf(monitor))}`;
  emitter.dataSource(address, { name: emitter.escape.text(monitor.name) });
  return reference(`${address}.schema_info[0].schema_id`);
}

export function emitMonitor(monitor: Monitor, emitter: Emitter): void {
  const objectId = schemaId(monitor, emitter);
  // For a schema that is made again, the provider would update a monitor that does not exist.
  const target = taskAddress('monitored', monitor);
  emitter.data(target, { triggers_replace: objectId });
  // As an expression when empty, since cdktf leaves out an override that is an empty object.
  const settings = nonEmpty(monitor.excluded)
    ? { excluded_table_full_names: emitter.escape.deep(monitor.excluded) }
    : reference('{}');
  const meta = {
    dependsOn: readsOf(monitor, [{ tables: monitor.excluded }], emitter),
    lifecycle: { replace_triggered_by: [target] },
    overrides: { anomaly_detection_config: settings },
  };
  emitter.resource(DataQualityMonitor, addressOf(monitor), { objectType: 'schema', objectId }, meta);
}

export function emitQualityChecks(checks: QualityChecks, emitter: Emitter): void {
  upload(['dqx', ...partsOf(checks)], checks.path, documentText(checks.checks), emitter, {
    address: addressOf(checks),
  });
}
