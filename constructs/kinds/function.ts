import { createFunction } from '../../formats/sql/function';
import { addressOf } from '../../model/addresses';
import { compare, groupBy, unique } from '../../model/common/text';
import type { Estate } from '../../model/estate';
import type { SqlFunction } from '../../model/kinds/function';
import { attachmentsOf } from '../../model/kinds/table';
import type { FunctionTask, LifetimeTask } from '../../workspace/runner/task';
import { emitGrants } from '../parts/grants';
import { parentAddress, readsOf, schemaTrigger } from '../parts/references';
import { emitLifetime, emitTask, LIFETIMES } from '../parts/runner-tasks';
import type { Emitter } from '../terraform/emitter';

const catalogOf = (name: string): string => name.split('.')[0] ?? '';

/** For each function, the catalogs in which the runner looks for tables that still use it. */
function searchedCatalogs(estate: Estate): (object: SqlFunction) => string[] {
  const uses = [...estate.tables.values()].flatMap((table) =>
    attachmentsOf(table).map(({ use }) => ({ use, table: table.name })),
  );
  const byFunction = groupBy(uses, ({ use }) => use);
  return ({ name, role }) => {
    const tables = byFunction.get(name)?.map(({ table }) => table) ?? [];
    return role === 'function' && tables.length === 0 ? [] : unique([name, ...tables].map(catalogOf)).sort(compare);
  };
}

/** Worked out once for all the stacks of an estate. */
const searches = new WeakMap<Estate, ReturnType<typeof searchedCatalogs>>();

function emitFunction(object: SqlFunction, catalogs: string[], emitter: Emitter): void {
  const { estate } = emitter;
  if (object.managed) {
    const task: FunctionTask = {
      do: 'function',
      function: object.name,
      parameter_types: object.parameters?.map(({ type }) => type) ?? [],
      sql: createFunction(object).split('\n'),
      owner: object.owner?.id,
      catalogs,
    };
    emitTask(emitter, addressOf(object), task, {
      // A schema that is made again is empty.
      triggers: { schema: schemaTrigger(object, emitter) },
      bulky: 'sql',
      // Replacing a function may reset its grants, so they refer to this and are made again.
      output: object.name,
      dependsOn: [LIFETIMES.functions, ...readsOf(estate, [object.sql?.info])],
    });
  }
  emitGrants(object, emitter);
}

export function emitFunctions(all: SqlFunction[], emitter: Emitter): void {
  const { estate } = emitter;
  const catalogsOf = searches.get(estate) ?? searchedCatalogs(estate);
  searches.set(estate, catalogsOf);
  emitter.each(all, (object) => emitFunction(object, catalogsOf(object), emitter));
  // An unmanaged function keeps its key, or handing one over would drop it.
  const tasks = all.map((object): [string, LifetimeTask] => [
    object.name,
    {
      do: 'own function',
      function: object.name,
      managed: object.managed,
      adopt: object.adopt || undefined,
      catalogs: catalogsOf(object),
    },
  ]);
  emitLifetime(
    emitter,
    LIFETIMES.functions,
    new Map(tasks),
    all.map((object) => parentAddress(estate, object)),
  );
}
