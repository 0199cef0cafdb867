import { createMetricView } from '../../formats/sql/metric-view';
import { addressOf } from '../../model/addresses';
import type { View } from '../../model/kinds/view';
import type { LifetimeTask } from '../../workspace/runner/task';
import { parentAddress, readsOf, schemaTrigger } from '../parts/references';
import { emitLifetime, emitTask, LIFETIMES } from '../parts/runner-tasks';
import type { Emitter } from '../terraform/emitter';

/** The provider has no resource for a metric view. */
export function emitMetricView(view: View, emitter: Emitter): void {
  emitTask(
    emitter,
    addressOf(view),
    { do: 'metric view', view: view.name, sql: createMetricView(view).split('\n'), owner: view.owner?.id },
    {
      triggers: { schema: schemaTrigger(view, emitter) },
      bulky: 'sql',
      output: view.name,
      dependsOn: [LIFETIMES.metricViews, ...readsOf(emitter.estate, [view.sql?.info])],
    },
  );
}

export function emitMetricViewLifetime(emitter: Emitter): void {
  const views = [...emitter.part.own.views.values()].filter(({ isMetric }) => isMetric);
  // An unmanaged one keeps its key, or handing one over would drop it.
  const tasks = views.map(({ name, managed, adopt }): [string, LifetimeTask] => [
    name,
    { do: 'own metric view', view: name, managed, adopt: adopt || undefined },
  ]);
  emitLifetime(
    emitter,
    LIFETIMES.metricViews,
    new Map(tasks),
    views.map((view) => parentAddress(emitter.estate, view)),
  );
}
