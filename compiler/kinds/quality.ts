import { literal } from '../../formats/sql/clauses';
import { unique } from '../../model/common/text';
import { parentName, shortName } from '../../model/names';
import { dqxKeys, readChecks } from '../dqx';
import { described, each } from '../parts/described';
import { defineKind } from '../resolve/kind';
import { environments, folderPath, list, optional, struct, text } from '../schema/builders';
import { alerts, alertSchema } from './alert';

const ALERT_KEYS = {
  title: true,
  severity: true,
  notify: true,
  schedule: true,
  timezone: true,
  paused: true,
  run_as: true,
  warehouse: true,
  permissions: true,
} as const;

export const monitorSchema = struct({
  exclude: optional(list(text), 'Tables of the schema that are not watched.'),
  alert: optional(
    struct(alertSchema.pick(ALERT_KEYS).partial().shape),
    "An alert on tables that the last day's scans found unhealthy; {} is enough. Its schedule is daily at 07:00 unless set.",
  ),
  environments,
});

function unhealthyTables(schema: string, excluded: readonly string[]): string {
  return [
    "SELECT count(*) AS unhealthy, array_join(array_sort(collect_list(table_name)), ', ') AS names",
    'FROM (',
    '  SELECT table_name, max_by(status, event_time) AS status',
    '  FROM system.data_quality_monitoring.table_results',
    `  WHERE catalog_name = ${literal(parentName(schema))} AND schema_name = ${literal(shortName(schema))}`,
    ...excluded.map((table) => `    AND table_name <> ${literal(shortName(table))}`),
    '    AND event_time >= current_timestamp() - INTERVAL 1 DAY',
    '  GROUP BY table_name',
    ')',
    "WHERE status = 'Unhealthy'",
  ].join('\n');
}

export const monitors = defineKind({
  key: 'anomaly_detection',
  label: 'anomaly detection',
  description: 'Schemas whose tables Databricks watches for freshness and completeness.',
  namespace: 'anomaly detection',
  schema: monitorSchema,
  resolve(entry, context) {
    const { name, spec, at } = entry;
    if (context.find('schema', name, at) === undefined) return;
    const named = (spec.exclude ?? []).flatMap((written, index) => {
      const table = context.find('table', written, at.get('exclude', index), name.split('.'));
      if (table !== undefined && parentName(table) !== name) {
        context.problems.add(
          'invalid-value',
          at.get('exclude', index),
          `${table} is not in ${name}`,
          'name a table of this schema',
        );
      }
      return table ?? [];
    });
    const excluded = unique(named).sort();
    context.estate.monitors.set(name, {
      kind: 'anomaly detection',
      ...described(entry, each('exclude', excluded)),
      excluded,
    });
    const alert = { name: `anomalies in ${name}`, at: at.get('alert') };
    if (!spec.alert || !context.declare('alert', { kind: 'alerts', label: 'alert', ...alert })) return;
    const ready = {
      title: `Unhealthy tables in ${name}`,
      sql: unhealthyTables(name, excluded),
      when: 'unhealthy > 0',
      schedule: '0 7 * * *',
      body: '{{QUERY_RESULT_TABLE}}',
    };
    alerts.resolve({ ...entry, ...alert, spec: { ...ready, ...spec.alert } }, context);
  },
});

export const qualityChecksSchema = struct({
  ...dqxKeys,
  path: optional(folderPath, 'The workspace file that they are published as. Default: <folder>/dqx/<table>.json.'),
  environments,
});

export const qualityChecks = defineKind({
  key: 'quality_checks',
  label: 'quality checks',
  description: 'DQX checks, by the table that they are for.',
  namespace: 'quality checks',
  schema: qualityChecksSchema,
  resolve(entry, context) {
    const { name, spec, at } = entry;
    const read = context.find('table', name, at) === undefined ? undefined : readChecks(entry, name, context);
    if (!read) return;
    const path = spec.path ?? `${context.estate.folder}/dqx/${name}.json`;
    const settings = {
      path,
      ...each(
        'checks',
        read.checks.map((check) => JSON.stringify(check)),
      ),
    };
    context.estate.qualityChecks.set(name, {
      kind: 'quality checks',
      ...described(entry, settings, { tables: [name], columnsRead: read.columnsRead }),
      path,
      checks: read.checks,
    });
  },
  finish(context) {
    context.distinct('the file', [...context.estate.qualityChecks.values()], ({ path, at }) => ({
      name: path,
      at: at.get('path'),
    }));
  },
});
