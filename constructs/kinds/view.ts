import { HELD_QUERY } from '../../formats/sql/hold';
import { codeTokens, identifierOf } from '../../formats/sql/tokens';
import { addressOf } from '../../model/addresses';
import { textOf } from '../../model/common/json';
import type { View } from '../../model/kinds/view';
import { columnNames } from '../../model/parts/lineage';
import type { LifetimeTask } from '../../workspace/runner/task';
import { digestOf } from '../../workspace/runner/wanted';
import { emitGovernance, emitMarker, keysRead } from '../parts/governance';
import { common } from '../parts/lifecycle';
import { parentAddress, warehouseId } from '../parts/references';
import { emitLifetime, LIFETIMES } from '../parts/runner-tasks';
import { createdOnly, foreignColumns, propertiesOf, withOverrides } from '../parts/sql-table';
import { SqlTable } from '../terraform/bindings';
import type { Emitter } from '../terraform/emitter';

/** The provider creates a view held, and the runner gives it its query once all that the query reads is finished. */
function emitResource(view: View, emitter: Emitter): void {
  const config = {
    ...common(view, emitter),
    tableType: 'VIEW',
    viewDefinition: HELD_QUERY,
    warehouseId: warehouseId(emitter),
  };
  emitter.resource(SqlTable, addressOf(view), config, createdOnly(view, ['view_definition'], emitter));
}

/**
 * Databricks expands a `*` when a view gets its query, and never again. A comment that stands for the columns which the
 * query does not name makes the text differ, and so be written again, when they do.
 */
function withExpansion({ definition = '', sql }: View): string {
  const named = new Set(codeTokens(definition).map((token) => identifierOf(token)?.toLowerCase()));
  const expanded = (sql ? columnNames(sql.info) : []).filter((name) => !named.has(name.toLowerCase()));
  return expanded.length > 0
    ? `/* columns ${digestOf([JSON.stringify(expanded)]).slice(0, 8)} */\n${definition}`
    : definition;
}

function emitView(view: View, emitter: Emitter): void {
  if (!view.managed) {
    emitter.forget({ kind: 'view', name: view.name });
    return emitGovernance(view, emitter, { columns: foreignColumns(view, view.columns ?? [], emitter) });
  }
  // The provider has no resource for a metric view.
  if (view.isMetric) emitMarker(view, emitter.escape.text(view.name), emitter);
  else emitResource(view, emitter);
  const override = emitter.takeOverrides(view, ['view_definition']).at(-1);
  const sql = textOf(override?.value) ?? (view.isMetric ? view.sql?.text : withExpansion(view)) ?? '';
  const wanted = {
    comment: view.description,
    properties: propertiesOf(view),
    sql: sql.trimEnd().split('\n'),
    reads: keysRead(view, [view.sql?.info], emitter),
  };
  emitGovernance(view, emitter, withOverrides(view, wanted, emitter));
}

export function emitViews(views: View[], emitter: Emitter): void {
  emitter.each(views, emitView);
  const metricViews = views.filter(({ isMetric }) => isMetric);
  // An unmanaged one keeps its key, or handing one over would drop it.
  const tasks = metricViews.map(({ name, managed, adopt }): [string, LifetimeTask] => [
    name,
    { do: 'own metric view', view: name, managed, adopt: adopt || undefined },
  ]);
  const schemas = metricViews.map((view) => parentAddress(emitter.estate, view));
  emitLifetime(emitter, LIFETIMES.metricViews, new Map(tasks), schemas);
}
