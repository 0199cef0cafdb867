import { addressOf } from '../../model/addresses';
import { compare, groupBy } from '../../model/common/text';
import { relationOf } from '../../model/estate';
import type { LifetimeTask } from '../../workspace/runner/task';
import type { Emitter } from '../terraform/emitter';
import { reference } from '../terraform/escape';
import { nameOf } from './references';
import { emitLifetime } from './runner-tasks';

export const SHARED_TABLES = 'terraform_data.lifetime_of_shared_tables';

/**
 * Databricks does not drop what is in a share, and Terraform drops a table before it updates the share. So each shared
 * table has a key in its own stack, which goes before the table does and takes it out of its shares.
 */
export function emitSharedTables(emitter: Emitter): void {
  const { estate, escape } = emitter;
  const { environment } = estate;
  const uses = [...estate.shares.values()].flatMap(({ name: share, tables }) =>
    tables.map(({ name }) => ({ name, share })),
  );
  const tasks = new Map<string, LifetimeTask>();
  const names: Record<string, string> = {};
  const pipelines: string[] = [];
  for (const [table, own] of groupBy(uses, ({ name }) => name)) {
    const relation = relationOf(estate, table);
    if (!relation || !emitter.holds(relation)) continue;
    const shares = own.map(({ share }) => share).sort(compare);
    tasks.set(table, { do: 'own shared table', table, managed: relation.managed, shares, environment });
    names[escape.key(table)] = nameOf(relation, emitter);
    if (relation.kind === 'table' && relation.flow) {
      pipelines.push(addressOf({ kind: 'pipeline', name: relation.flow.pipeline }));
    }
  }
  emitLifetime(emitter, SHARED_TABLES, tasks, []);
  if (tasks.size > 0) emitter.fragment('local.shared_tables', { locals: { shared_tables: names } });
  // Other lifetimes end last. This one ends first, and also when its table is made again.
  const triggers = { triggers_replace: tasks.size > 0 ? reference('local.shared_tables[each.key]') : undefined };
  emitter.data(
    SHARED_TABLES,
    { ...emitter.resources.get(SHARED_TABLES)?.config, ...triggers },
    { dependsOn: pipelines },
  );
}
