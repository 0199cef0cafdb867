import { functionBody, signatureOf } from '../../formats/sql/function';
import { nonEmpty } from '../../model/common/json';
import { compare, groupBy, unique } from '../../model/common/text';
import type { Estate } from '../../model/estate';
import type { SqlFunction } from '../../model/kinds/function';
import { attachmentsOf } from '../../model/kinds/table';
import type { LifetimeTask } from '../../workspace/runner/task';
import { emitGovernance, emitMarker, keysRead } from '../parts/governance';
import { parentAddress } from '../parts/references';
import { emitLifetime, LIFETIMES } from '../parts/runner-tasks';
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

function emitFunction(object: SqlFunction, emitter: Emitter): void {
  if (!object.managed) return emitGovernance(object, emitter);
  const { parameters, returns } = signatureOf(object);
  emitGovernance(object, emitter, {
    comment: object.description,
    parameters: nonEmpty(parameters),
    returns,
    sql: functionBody(object).split('\n'),
    reads: keysRead(object, [object.sql?.info], emitter),
  });
  emitMarker(object, emitter.escape.text(object.name), emitter);
}

export function emitFunctions(all: SqlFunction[], emitter: Emitter): void {
  const { estate } = emitter;
  const catalogsOf = searches.get(estate) ?? searchedCatalogs(estate);
  searches.set(estate, catalogsOf);
  emitter.each(all, emitFunction);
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
