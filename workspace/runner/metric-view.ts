import { objectName } from '../../formats/sql/clauses';
import { path, UC } from '../client/client';
import { WorkspaceError } from '../client/errors';
import type { Session } from './session';
import type { MetricViewTask } from './task';

export async function applyMetricView({ view, sql, owner }: MetricViewTask, session: Session): Promise<void> {
  await session.sql(sql.join('\n'));
  if (owner !== undefined) await session.client.call('PATCH', path(`${UC}/tables`, view), { owner });
}

/** CREATE OR REPLACE would overwrite someone else's view without a word. */
export async function claimMetricView(name: string, session: Session): Promise<void> {
  if (await session.findTable(name)) {
    throw new WorkspaceError(`${name} exists already. Set adopt: true to take it over, or use another name.`);
  }
}

export async function dropMetricView(name: string, session: Session): Promise<void> {
  if ((await session.findTable(name))?.table_type === 'METRIC_VIEW') {
    await session.sql(`DROP VIEW IF EXISTS ${objectName(name)}`);
  }
}
