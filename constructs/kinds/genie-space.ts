import { accessEntry, spaceKey } from '../../formats/genie';
import { addressOf, label } from '../../model/addresses';
import type { GenieSpace } from '../../model/kinds/genie-space';
import type { GenieTask, LifetimeTask } from '../../workspace/runner/task';
import { readsOf, warehouseId } from '../parts/references';
import { emitLifetime, emitTask, LIFETIMES } from '../parts/runner-tasks';
import type { Emitter } from '../terraform/emitter';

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
    file: ['space', `genie/${label(space.name)}.geniespace.json`],
    dependsOn: [
      LIFETIMES.genieSpaces,
      ...readsOf(space, [{ tables: names(space.tables), functions: names(space.functions) }], emitter),
    ],
  });
}

export function emitGenieSpaces(spaces: GenieSpace[], emitter: Emitter): void {
  const { estate } = emitter;
  emitter.each(spaces, emitGenieSpace);
  const tasks = spaces.map((space): [string, LifetimeTask] => {
    const key = spaceKey(estate, space);
    return [key, { do: 'own genie space', key, folder: space.folder }];
  });
  emitLifetime(emitter, LIFETIMES.genieSpaces, new Map(tasks), []);
}
