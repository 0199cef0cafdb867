import { type Named, taskAddress } from '../../model/addresses';
import { documentText, type Json } from '../../model/common/json';
import type { FolderTask, GenieTask, LifetimeTask } from '../../workspace/runner/task';
import { plannedMethod } from '../phases/sign-in';
import type { Emitter, Meta } from '../terraform/emitter';
import { reference } from '../terraform/escape';
import { warehouseId } from './references';

/**
 * What the provider has no resource for is done by the runner, through two kinds of `terraform_data`. A task is made
 * again whenever its definition changes, and does nothing when it is destroyed. A lifetime has one key for each object,
 * and undoes the object when the key goes. One resource with both provisioners would undo the object at every
 * change, and would run nothing once its block is deleted.
 */

const COMMAND = 'node lakeform/runner.cjs';

export const LIFETIMES = {
  functions: 'terraform_data.lifetime_of_functions',
  genieSpaces: 'terraform_data.lifetime_of_genie_spaces',
  governedTags: 'terraform_data.lifetime_of_governed_tags',
  metricViews: 'terraform_data.lifetime_of_metric_views',
  schemas: 'terraform_data.lifetime_of_schemas',
};

/** These have work at their start too, and send SQL. */
const OF_SQL_OBJECTS = [LIFETIMES.functions, LIFETIMES.metricViews];

interface TaskOptions extends Meta {
  /** Values whose change runs the task again. */
  triggers?: Record<string, unknown>;
  warehouse?: string;
  /** A field of the task that stands in a file, and that file's name. */
  file?: [field: string, name: string];
}

function provisioner(argument: string, environment: Record<string, string | undefined>, when?: 'destroy'): object {
  return {
    'local-exec': { when, command: `${COMMAND} ${argument}`, working_dir: reference('path.module'), environment },
  };
}

/** Unknown in the plan while the condition holds, which replaces the task. It always turns out empty, so the next plan is quiet. */
export const whenever = (condition: string): string => reference(`${condition} ? substr(timestamp(), 0, 0) : ""`);

/** Runs a task when its resource is created. `task` is an expression. */
export function runs(task: string, emitter: Emitter, more: Record<string, string | undefined> = {}): object[] {
  const { host, profile } = emitter.connection;
  const environment = {
    LAKEFORM_TASK: reference(`jsonencode(${task})`),
    LAKEFORM_HOST: host,
    LAKEFORM_PROFILE: profile,
    LAKEFORM_PLANNED_AUTH_TYPE: plannedMethod(emitter),
  };
  return [provisioner('apply', { ...environment, ...more })];
}

export function emitTask(emitter: Emitter, address: string, task: GenieTask | FolderTask, options: TaskOptions): void {
  const { escape } = emitter;
  const [field = '', name] = options.file ?? [];
  const { [field]: content, ...rest } = task as unknown as Record<string, Json>;
  const path = name && emitter.file(name, documentText(content ?? null));
  const definition = { ...escape.deep(rest), ...(path && { [field]: reference(`jsondecode(file("${path}"))`) }) };
  const encoded = path
    ? `{ for key, value in self.triggers_replace.task : key => value if key != "${field}" }`
    : 'self.triggers_replace.task';
  const environment = {
    LAKEFORM_FILE: name && `${field}=lakeform/${name}`,
    LAKEFORM_WAREHOUSE_ID: task.do === 'folder' ? undefined : warehouseId(emitter, options.warehouse),
  };
  const attributes = {
    triggers_replace: { task: definition, ...options.triggers },
    provisioner: runs(encoded, emitter, environment),
  };
  emitter.data(address, attributes, options);
}

/**
 * Written even when it has no key, since a destroy provisioner runs only while its block exists. With
 * `create_before_destroy`, a removal waits until everything that depended on it has been brought up to date.
 */
export function emitLifetime(
  emitter: Emitter,
  address: string,
  tasks: ReadonlyMap<string, LifetimeTask>,
  dependsOn: Meta['dependsOn'],
): void {
  const { escape, connection } = emitter;
  const needsWarehouse = OF_SQL_OBJECTS.includes(address) && tasks.size > 0;
  const environment = {
    LAKEFORM_TASK: reference('jsonencode(self.input.task)'),
    LAKEFORM_WAREHOUSE_ID: reference('self.input.warehouse_id'),
    LAKEFORM_HOST: reference('self.input.host'),
    LAKEFORM_PROFILE: reference('self.input.profile'),
  };
  // A destroy provisioner can read only its own resource.
  const atStart = { ...environment, LAKEFORM_PLANNED_AUTH_TYPE: plannedMethod(emitter) };
  const attributes = {
    for_each: Object.fromEntries([...tasks].map(([key, task]) => [escape.key(key), escape.deep(task)])),
    input: {
      task: reference('each.value'),
      warehouse_id: needsWarehouse ? warehouseId(emitter) : '',
      host: connection.host ?? '',
      profile: connection.profile ?? '',
    },
    provisioner: [
      ...(OF_SQL_OBJECTS.includes(address) ? [provisioner('apply', atStart)] : []),
      provisioner('remove', environment, 'destroy'),
    ],
  };
  // The setting spreads to what it depends on, and a schema that has it cannot be replaced.
  const goesLast = address !== LIFETIMES.schemas || undefined;
  emitter.data(address, attributes, { dependsOn, lifecycle: { create_before_destroy: goesLast } });
}

/** Makes the folder of an alert or dashboard, and gives the address to wait for. A folder is never deleted. */
export function emitFolder(object: Named & { folder: string }, emitter: Emitter): string {
  const address = taskAddress(`${object.kind}_folder`, object);
  emitTask(emitter, address, { do: 'folder', folder: object.folder }, {});
  return address;
}
