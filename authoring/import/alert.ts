import { OPERATORS } from '../../compiler';
import { identifier } from '../../formats/sql/clauses';
import { getPath, type JsonObject, listOf, nonEmpty, objectOf, objectsOf, textOf } from '../../model/common/json';
import { isRecord } from '../../model/common/text';
import { defined, type Imported, unless } from './plain';

export interface AlertNames {
  destination(id: string): string;
  principal(id: string): string;
}

const UNITS = { d: 86_400, h: 3600, m: 60, s: 1 };
const ESCAPES: Record<string, string> = { '\n': '\\n', '\t': '\\t', '\r': '\\r' };

function scalarText(value: unknown): string | undefined {
  return typeof value === 'number' || typeof value === 'boolean' ? String(value) : textOf(value);
}

function operand({ name, aggregation }: JsonObject): string {
  const written = scalarText(name) ?? '';
  const column = /^(?!(true|false|null|distinct)$)[a-z_]\w*$/i.test(written) ? written : identifier(written);
  const call = textOf(aggregation)?.toLowerCase();
  return call && call !== 'first' ? `${call}(${column})` : column;
}

function threshold({ column, value }: JsonObject): string | undefined {
  if (isRecord(column)) return operand(objectOf(column));
  const { string_value: words, double_value: number, bool_value: flag } = objectOf(value);
  const escaped = scalarText(words)?.replace(/['\\\n\t\r]/g, (found) => ESCAPES[found] ?? `\\${found}`);
  return escaped === undefined ? scalarText(number ?? flag) : `'${escaped}'`;
}

function retrigger(given: unknown): string | undefined {
  const seconds = Number(given ?? 0);
  if (Number.isNaN(seconds)) return textOf(given);
  if (seconds <= 1) return seconds === 1 ? 'always' : undefined;
  const [unit, size] = Object.entries(UNITS).find(([, length]) => seconds % length === 0) ?? ['s', 1];
  return `${seconds / size}${unit}`;
}

/** The spec of an alert in the shape of the REST API. Its warehouse and folder are left to the caller. */
export function alertSpec(alert: JsonObject, names: AlertNames): Imported {
  const notes: string[] = [];
  const evaluation = objectOf(alert.evaluation);
  const [notification, schedule] = [objectOf(evaluation.notification), objectOf(alert.schedule)];
  const comparison = textOf(evaluation.comparison_operator) ?? '';
  const operator = Object.keys(OPERATORS).find((key) => OPERATORS[key] === comparison) ?? comparison;
  const limit = comparison.startsWith('IS_') ? '' : threshold(objectOf(evaluation.threshold));
  if (limit === undefined) notes.push('it has no threshold, so it is compared with 0');
  const onEmpty = textOf(evaluation.empty_result_state);
  if (onEmpty === 'UNKNOWN') notes.push('the state UNKNOWN for an empty result is deprecated, and becomes ok');
  if (listOf(alert.parameters).length > 0) notes.push('its parameters are left out: write their values into its sql');
  const runAs =
    textOf(getPath(alert, 'run_as.service_principal_name')) ??
    textOf(getPath(alert, 'run_as.user_name')) ??
    textOf(alert.run_as_user_name);
  const notify = objectsOf(notification.subscriptions).flatMap(
    ({ user_email: address, destination_id: id }) =>
      textOf(address) ?? (typeof id === 'string' ? names.destination(id) : []),
  );
  const spec = defined({
    title: alert.display_name,
    sql: textOf(alert.query_text)?.replaceAll('\r\n', '\n'),
    when: `${operand(objectOf(evaluation.source))} ${operator.toLowerCase()} ${limit ?? 0}`.trim(),
    schedule: schedule.quartz_cron_schedule,
    timezone: unless(schedule.timezone_id, 'UTC'),
    paused: schedule.pause_status === 'PAUSED' || undefined,
    notify: nonEmpty(notify),
    retrigger: retrigger(notification.retrigger_seconds),
    notify_on_recovery: unless(notification.notify_on_ok, false),
    on_empty: onEmpty === 'OK' || onEmpty === 'UNKNOWN' ? undefined : onEmpty?.toLowerCase(),
    subject: unless(alert.custom_summary, ''),
    body: unless(alert.custom_description, ''),
    run_as: runAs ? names.principal(runAs) : undefined,
  });
  return { spec, notes };
}
