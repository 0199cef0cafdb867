import { groupBy } from '../../model/common/text';
import type { Table } from '../../model/kinds/table';
import { splitColumnKey } from '../../model/names';
import { defineRule, type Finding } from './rule';

/** Why a table has deletion vectors or column mapping. An apply turns the mapping on to rename or drop a column. */
function featureOf({ properties, columns, managed }: Table, dropsColumn: boolean): string | undefined {
  const setting = (key: string): string | undefined =>
    [...properties].find(([name]) => name.toLowerCase() === key.toLowerCase())?.[1].toLowerCase();
  if (setting('delta.enableDeletionVectors') === 'true') return 'has deletion vectors';
  if ((setting('delta.columnMapping.mode') ?? 'none') !== 'none') return 'has column mapping';
  if (columns?.some(({ renamedFrom }) => renamedFrom !== undefined)) return 'gets column mapping to rename a column';
  return managed && dropsColumn ? 'gets column mapping to drop a column' : undefined;
}

export const shareNeedsHistory = defineRule({
  id: 'share-needs-history',
  why: 'Databricks shares a table that has deletion vectors or column mapping only with its history.',
  check({ estate }) {
    const columns = [...estate.drops.keys()].filter((name) => name.split('.').length > 3);
    const dropping = groupBy(columns, (name) => splitColumnKey(name).table);
    return [...estate.shares.values()].flatMap((share) =>
      share.tables.flatMap(({ name, at, history }): Finding[] => {
        const table = estate.tables.get(name);
        const feature = table && !table.flow && !history && featureOf(table, dropping.has(name));
        if (!feature) return [];
        const message = `${name} ${feature}, so share ${share.name} cannot hold it without history`;
        const hint = 'set history: true, which also shows its deleted rows to recipients, or share a view of it';
        return [{ at, object: name, message, hint }];
      }),
    );
  },
});
