import { addressOf, OUTLET_TASKS } from '../../model/addresses';
import { nonEmpty } from '../../model/common/json';
import type { Alert, Condition, Operand } from '../../model/kinds/alert';
import { emitPermissions, principalField } from '../parts/permissions';
import { readsOf, warehouseId } from '../parts/references';
import { emitFolder } from '../parts/runner-tasks';
import { AlertV2 } from '../terraform/bindings';
import type { Emitter } from '../terraform/emitter';
import { reference } from '../terraform/escape';
import { destinationId } from './destination';

/** A `display` that differs from `name` can stop an alert from ever firing. */
function operand({ column, aggregation }: Operand): { name: string; display: string; aggregation?: string } {
  return { name: column, display: column, aggregation };
}

function threshold(given: Condition['threshold']): object | undefined {
  if (!given || 'column' in given) return given && { column: operand(given) };
  const field =
    typeof given.value === 'number' ? 'doubleValue' : typeof given.value === 'string' ? 'stringValue' : 'boolValue';
  return { value: { [field]: given.value } };
}

export function emitAlert(alert: Alert, emitter: Emitter): void {
  const { escape } = emitter;
  const { condition, body } = alert;
  const address = addressOf(alert);
  const folder = emitFolder(alert, emitter);
  const subscriptions = alert.recipients.map((to) =>
    'user' in to ? { userEmail: escape.text(to.user.id) } : { destinationId: destinationId(to.destination, emitter) },
  );
  // Every optional value is sent, since one that the server fills in fails the apply.
  const config = {
    displayName: escape.text(alert.title),
    queryText: emitter.lines(address, 'alert', alert.sql.text.trim()),
    warehouseId: warehouseId(emitter, alert.warehouse),
    parentPath: escape.text(alert.folder),
    customSummary: escape.text(alert.subject),
    customDescription: body && emitter.lines(address, 'alert_body', body),
    runAs: alert.runAs && principalField(alert.runAs, emitter),
    schedule: {
      quartzCronSchedule: alert.schedule,
      timezoneId: alert.timezone,
      pauseStatus: alert.paused ? 'PAUSED' : 'UNPAUSED',
    },
    evaluation: {
      ...escape.deep({ source: operand(condition.source), threshold: threshold(condition.threshold) }),
      comparisonOperator: condition.operator,
      emptyResultState: alert.onEmpty,
      notification: {
        notifyOnOk: alert.notifyOnRecovery,
        retriggerSeconds: alert.retriggerSeconds,
        subscriptions: nonEmpty(subscriptions),
      },
    },
  };
  emitter.resource(AlertV2, address, config, {
    dependsOn: [OUTLET_TASKS.before, folder, ...readsOf(alert, [alert.sql.info], emitter)],
    // An alert cannot move, though the provider plans as if it could.
    lifecycle: { replace_triggered_by: [folder] },
    importId: alert.adoptId,
  });
  emitPermissions(alert, { alertV2Id: reference(`${address}.id`) }, emitter);
}
