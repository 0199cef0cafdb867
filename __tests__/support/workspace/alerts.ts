import { found, invalid } from './errors';
import { existingFolder, folderPath } from './folders';
import { asObject, asObjects, checkEnum, type Json, omit, optional, pick, required } from './json';
import { page } from './paging';
import { isQuartz } from './quartz';
import type { Call, Routes } from './routing';
import { type Alert, DEPLOYER, type State } from './state';
import { getWarehouse } from './warehouses';

const ALERTS = '/api/2.0/alerts';
const COMPARISONS = ['EQUAL', 'NOT_EQUAL', 'GREATER_THAN', 'GREATER_THAN_OR_EQUAL', 'LESS_THAN', 'LESS_THAN_OR_EQUAL'];
const AGGREGATIONS = ['SUM', 'COUNT', 'COUNT_DISTINCT', 'AVG', 'MEDIAN', 'MIN', 'MAX', 'STDDEV'];
const FIXED = ['id', 'parent_path', 'lifecycle_state', 'owner_user_name'];

function checkSchedule(schedule: Json): void {
  const cron = required(schedule, 'quartz_cron_schedule');
  if (!isQuartz(cron)) throw invalid(`Invalid Quartz cron expression '${cron}'.`);
  checkEnum(schedule, 'pause_status', ['PAUSED', 'UNPAUSED']);
  const timeZone = required(schedule, 'timezone_id');
  try {
    new Intl.DateTimeFormat('en', { timeZone });
  } catch {
    // Java also knows fixed offsets.
    if (!/^(UTC|GMT)?[+-]\d{1,2}(:\d\d)?$/.test(timeZone)) throw invalid(`Invalid timezone_id '${timeZone}'.`);
  }
}

function checkEvaluation(state: State, evaluation: Json): void {
  const operator = required(evaluation, 'comparison_operator');
  checkEnum(evaluation, 'comparison_operator', [...COMPARISONS, 'IS_NULL', 'IS_NOT_NULL']);
  checkEnum(evaluation, 'empty_result_state', ['OK', 'TRIGGERED', 'ERROR', 'UNKNOWN']);
  if (COMPARISONS.includes(operator) && !evaluation.threshold) throw invalid(`${operator} needs a threshold.`);
  const { column } = asObject(evaluation.threshold);
  for (const operand of asObjects(column ? [evaluation.source, column] : [evaluation.source])) {
    required(operand, 'name');
    checkEnum(operand, 'aggregation', AGGREGATIONS);
  }
  for (const subscription of asObjects(asObject(evaluation.notification).subscriptions)) {
    const id = optional(subscription, 'destination_id');
    if (id && !state.destinations.has(id)) throw invalid(`Notification destination '${id}' does not exist.`);
    if (!id) required(subscription, 'user_email');
  }
}

function save(state: State, fields: Json, id: string): Alert {
  required(fields, 'query_text');
  getWarehouse(state, required(fields, 'warehouse_id'));
  checkSchedule(asObject(fields.schedule));
  checkEvaluation(state, asObject(fields.evaluation));
  const folder = existingFolder(state, optional(fields, 'parent_path'));

  // A name that is taken in the folder gets a number instead of an error.
  const siblings = [...state.alerts.values()].filter(
    (other) => other.id !== id && folderPath(other.parent_path) === folder,
  );
  const wanted = required(fields, 'display_name');
  let name = wanted;
  for (let copy = 1; siblings.some((other) => other.display_name === name); copy++) name = `${wanted} (${copy})`;

  const alert = { ...fields, id, display_name: name, lifecycle_state: 'ACTIVE', owner_user_name: DEPLOYER };
  state.alerts.set(id, alert);
  return alert;
}

const active = ({ state, params }: Call) => found(state.alerts.get(params.id), `Alert '${params.id}'`);

function update(call: Call): Alert {
  const alert = active(call);
  const mask = required(call.query, 'update_mask').split(',');
  const written = mask.includes('*') ? Object.keys({ ...alert, ...call.body }) : mask;
  const fields = written.filter((field) => !FIXED.includes(field));
  return save(call.state, { ...omit(alert, fields), ...pick(call.body, fields) }, alert.id);
}

function trash(call: Call): void {
  const alert = active(call);
  call.state.alerts.delete(alert.id);
  if (call.query.purge !== 'true') call.state.trash.alerts.set(alert.id, { ...alert, lifecycle_state: 'DELETED' });
}

export const alertRoutes: Routes = {
  [`POST ${ALERTS}`]: ({ state, body }) => save(state, body, String(state.nextNumber())),
  [`GET ${ALERTS}`]: (call) => page(call, 'alerts', [...call.state.alerts.values()]),
  [`GET ${ALERTS}/:id`]: (call) => call.state.trash.alerts.get(call.params.id) ?? active(call),
  [`PATCH ${ALERTS}/:id`]: update,
  [`DELETE ${ALERTS}/:id`]: trash,
};
