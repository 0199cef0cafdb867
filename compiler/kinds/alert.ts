import type { z } from 'zod';
import { familyOf } from '../../formats/sql/types';
import { didYouMean, quoted, sortedBy, suggest } from '../../model/common/text';
import type { Condition, Operand } from '../../model/kinds/alert';
import { type AlertRecipient, recipientName } from '../../model/kinds/destination';
import { columnNames, columnOf, type Sql } from '../../model/parts/lineage';
import type { Origin } from '../../model/source/origin';
import { BadCondition, parseCondition } from '../parts/condition';
import { resolveSchedule, timezoneKey } from '../parts/schedule';
import { checkTitles, workspaceObject, workspaceObjectKeys } from '../parts/workspace-object';
import type { Context } from '../resolve/context';
import type { Entry } from '../resolve/entry';
import { defineKind } from '../resolve/kind';
import { flag, oneOrMore, openChoice, optional, required, scalar, struct, text } from '../schema/builders';
import { checkSql } from '../sql/check';
import { readSql, sqlKeys } from '../sql/source';
import { resolveRecipients } from './destination';
import { resolveRunAs } from './principal';

const SECONDS: Record<string, number> = { '': 1, s: 1, m: 60, h: 3600, d: 86_400 };
const RETRIGGER = /^(?:once|always|(\d{1,8}) ?([smhd]?))$/;
const SEVERITIES = ['critical', 'warning', 'info'];
const TEMPLATE_VARIABLES = [
  ...['NAME', 'STATUS', 'URL', 'CONDITION', 'THRESHOLD', 'COLUMN'].map((name) => `ALERT_${name}`),
  ...['NAME', 'URL', 'RESULT_VALUE', 'RESULT_TABLE', 'RESULT_ROWS', 'RESULT_COLS'].map((name) => `QUERY_${name}`),
];

export const alertSchema = struct({
  ...workspaceObjectKeys,
  description: optional(text, 'What it watches. Also the body of the notification, unless body is set.'),
  ...sqlKeys('The query whose result is tested.'),
  when: required(
    text,
    'The test, such as: max(amount) > 100. A column with no aggregation is read from the first row.',
  ),
  schedule: required(text, 'Unix cron (five fields) or Quartz (six or seven).'),
  timezone: timezoneKey,
  severity: optional(text, 'Chooses its route: critical, warning, info, or any name under routes. Default: warning.'),
  notify: optional(oneOrMore(text), 'Destinations and e-mail addresses that hear of it besides its route.'),
  paused: optional(flag, 'true: it is not evaluated. Default: false.'),
  retrigger: optional(
    scalar.refine((value) => RETRIGGER.test(value), 'write once, always, or a time such as 30m, 4h or 1d'),
    'How soon it notifies again while it stays triggered: once, always, or a time such as 4h. Default: once.',
  ),
  notify_on_recovery: optional(flag, 'true: also notify when it is back to normal. Default: false.'),
  on_empty: optional(openChoice('OK', 'TRIGGERED', 'ERROR'), 'Its state when the query gives no row. Default: ok.'),
  subject: optional(text, 'A template for the subject, with variables such as {{ALERT_NAME}}.'),
  body: optional(text, 'A template for the body, with variables such as {{QUERY_RESULT_VALUE}}.'),
  run_as: optional(text, 'The service principal or user whose rights the query has. Default: whoever applies.'),
});

type AlertEntry = Entry<z.output<typeof alertSchema>>;

function resolveCondition(
  written: string,
  at: Origin,
  sql: Sql | undefined,
  { problems }: Context,
): Condition | undefined {
  let condition: Condition;
  try {
    condition = parseCondition(written);
  } catch (error) {
    if (!(error instanceof BadCondition)) throw error;
    problems.add('invalid-condition', at.within(error.offset), error.message, error.hint);
    return undefined;
  }
  if (!sql) return condition;
  const typeOf = (operand: Operand, otherwise?: string): string | undefined => {
    const column = columnOf(sql.info, operand.column);
    const hint =
      didYouMean(operand.column, columnNames(sql.info)) ?? otherwise ?? suggest(operand.column, columnNames(sql.info));
    if (!column) {
      problems.add(
        'unknown-column',
        at.within(operand.offset),
        `the query gives no column ${quoted(operand.column)}`,
        hint,
      );
    }
    // The alert finds its column by the exact name.
    operand.column = column?.name ?? operand.column;
    return operand.aggregation?.startsWith('COUNT') ? 'bigint' : column?.type;
  };
  const { source, threshold } = condition;
  const type = typeOf(source);
  if (threshold && 'column' in threshold) typeOf(threshold, `to compare with text, write '${threshold.column}'`);
  else if (type && familyOf(type) === 'number' && typeof threshold?.value === 'string') {
    problems.add(
      'invalid-condition',
      at,
      `${source.column} is a number, and is compared with text`,
      'take the quotes off the number',
    );
  }
  return condition;
}

function checkTemplate(template: string | undefined, at: Origin, { problems }: Context): string | undefined {
  // Inside a section such as {{#QUERY_RESULT_ROWS}}, names are the query's columns.
  const outside = template?.includes('{{#') ? '' : (template ?? '');
  for (const { 1: name = '', index } of outside.matchAll(/\{\{\{?\s*(\w+)\s*\}\}/g)) {
    if (TEMPLATE_VARIABLES.includes(name)) continue;
    problems.add(
      'unknown-template-variable',
      at.within(index),
      `{{${name}}} is not a known variable`,
      suggest(name, TEMPLATE_VARIABLES),
    );
  }
  return template?.trim() || undefined;
}

function resolveAudience(
  { spec, at }: AlertEntry,
  context: Context,
): { severity: string; recipients: AlertRecipient[] } {
  const severity = spec.severity?.toLowerCase() ?? 'warning';
  const known = [...new Set([...SEVERITIES, ...context.declared('route').keys()])];
  if (!known.includes(severity)) {
    context.problems.add(
      'unknown-reference',
      at.get('severity'),
      `severity ${quoted(severity)} has no route`,
      suggest(severity, known),
    );
  }
  const all = [
    ...(context.estate.routes.get(severity)?.recipients ?? []),
    ...resolveRecipients(spec.notify, at.get('notify'), context),
  ];
  return {
    severity,
    recipients: sortedBy(
      new Map(all.map((recipient) => [recipientName(recipient), recipient])).values(),
      recipientName,
    ),
  };
}

export const alerts = defineKind({
  key: 'alerts',
  label: 'alert',
  description: 'SQL alerts.',
  namespace: 'alert',
  schema: alertSchema,
  resolve(entry, context) {
    const { spec, at } = entry;
    const sql = readSql(entry, context);
    if (sql) checkSql(sql, { form: 'query' }, context);
    const condition = resolveCondition(spec.when, at.get('when'), sql, context);
    const runAs = resolveRunAs(spec.run_as, at.get('run_as'), context);
    const [, amount, unit = ''] = RETRIGGER.exec(spec.retrigger ?? 'once') ?? [];
    const settings = {
      ...workspaceObject(entry, context),
      ...resolveSchedule(spec, at, context),
      ...resolveAudience(entry, context),
      paused: spec.paused ?? false,
      retriggerSeconds: spec.retrigger === 'always' ? 1 : Number(amount ?? 0) * (SECONDS[unit] ?? 1),
      notifyOnRecovery: spec.notify_on_recovery ?? false,
      onEmpty: spec.on_empty ?? 'OK',
      subject: checkTemplate(spec.subject, at.get('subject'), context),
      body: checkTemplate(spec.body, at.get('body'), context) ?? (spec.description?.trim() || undefined),
      runAs,
    };
    if (sql && condition) {
      context.estate.alerts.set(entry.name, { kind: 'alert', sql, when: spec.when, condition, ...settings });
    }
  },
  finish: (context) => checkTitles(context.estate.alerts.values(), context),
});
