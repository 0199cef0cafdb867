import type { GenieSpace } from '../../compiler/kinds/genie-space';
import { addressOf, label } from '../../formats/address';
import { accessEntry, spaceKey } from '../../formats/genie';
import type { GenieTask, LifetimeTask } from '../../workspace/runner/task';
import type { Emitter } from '../emitter';
import { readsOf, warehouseId } from '../references';
import { emitLifetime, emitTask, LIFETIMES } from '../runner';

function emitGenieSpace(space: GenieSpace, emitter: Emitter): void {
  const { estate } = emitter;
  const names = (items: { name: string }[]): string[] => items.map(({ name }) => name);
  const task: GenieTask = {
    do: 'genie space',
    key: spaceKey(estate, space),
    title: space.title,
    description: space.description,
    folder: space.folder,
    adopt_id: space.adoptId,
    permissions:
      space.adoptId !== undefined && space.permissions.length === 0 ? undefined : space.permissions.map(accessEntry),
    space: space.document,
  };
  emitTask(emitter, addressOf(space), task, {
    triggers: { warehouse_id: warehouseId(emitter, space.warehouse) },
    warehouse: space.warehouse,
    bulky: 'space',
    file: `genie/${label(space.name)}.geniespace.json`,
    dependsOn: [
      LIFETIMES.genieSpaces,
      ...readsOf(estate, [{ tables: names(space.tables), functions: names(space.functions) }]),
    ],
  });
}

export function emitGenieSpaces(emitter: Emitter): void {
  const { estate } = emitter;
  const spaces = [...emitter.part.own.genieSpaces.values()];
  emitter.each(spaces, emitGenieSpace);
  const tasks = spaces.map((space): [string, LifetimeTask] => {
    const key = spaceKey(estate, space);
    return [key, { do: 'own genie space', key, folder: space.folder }];
  });
  emitLifetime(emitter, LIFETIMES.genieSpaces, new Map(tasks), []);
}
