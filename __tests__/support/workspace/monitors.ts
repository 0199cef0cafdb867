import { found, invalid } from './errors';
import { asList, asObject } from './json';
import { recordRoutes } from './records';
import { getSecurable } from './securables';

export const monitorRoutes = recordRoutes('/api/data-quality/v1/monitors', {
  store: (state) => state.monitors,
  key: ['object_type', 'object_id'],
  check(state, { object_id, anomaly_detection_config: config }) {
    const schema = [...state.schemas.values()].find(({ schema_id }) => schema_id === object_id);
    found(schema, `Schema ${String(object_id)}`);
    if (!config) throw invalid('A monitor of a schema needs anomaly_detection_config.');
    for (const name of asList(asObject(config).excluded_table_full_names)) getSecurable(state, 'table', String(name));
  },
});
