import { addressOf, taskAddress } from '../../model/addresses';
import { withoutWorkspacePrefix } from '../../workspace/client/api';
import { unfinishedNote } from '../../workspace/runner/record';
import { outputName } from '../stacks/backend';
import { DirectoryResource } from '../terraform/bindings';
import { type Emitter, remoteState } from '../terraform/emitter';
import { hclString, reference } from '../terraform/escape';

/** The folder that holds the runner's memory, and the key that seals it. The first stack chooses both, once. */

const RECORD = 'terraform_data.record';
export const RECORD_VALUE = `${RECORD}.input`;
const FOLDER = 'databricks_directory.record';
const NOTES = 'data.databricks_notebook_paths.record';

/** Its input is null in a state from the release that kept no memory, whose resource it takes over. */
export const STATE_FORMAT = 'terraform_data.state_format';
const RELEASED_RESOURCE = 'terraform_data.filters_and_masks_are_set';
export const IS_INHERITED = `${STATE_FORMAT}.input == null`;

export function emitStateFormat(emitter: Emitter): void {
  emitter.data(STATE_FORMAT, { input: '2' }, { lifecycle: { ignore_changes: ['input'] } });
  emitter.fragment('moved format', { moved: [{ from: RELEASED_RESOURCE, to: STATE_FORMAT }] });
}

/** Takes over the task by which that release updated a pipeline. Its triggers say what the last update ran. */
export function releasedUpdateOf(pipeline: string): string {
  return taskAddress('released_update', { kind: 'pipeline', name: pipeline });
}

/** Terraform expressions. */
export interface RecordValues {
  /** The `record` of a task. */
  place: string;
  /** False in the plan that makes the record, when there may be no metastore to read yet. */
  exists: string;
  /** The last apply of a stack did not finish. It may have been killed before the state was saved. */
  isUnfinished(stack: string): string;
}

function emitOwnRecord(emitter: Emitter): Pick<RecordValues, 'exists'> & { value: string } {
  const { estate, escape } = emitter;
  const parent = escape.text(withoutWorkspacePrefix(estate.folder)?.replace(/\/$/, '') ?? '');
  const input = {
    folder: `${parent}/.lakeform/${reference('substr(uuid(), 0, 8)')}`,
    key: reference('uuid()'),
    since: reference('plantimestamp()'),
  };
  const dependsOn = [...estate.metastoreAssignments.values()].map(addressOf);
  emitter.data(RECORD, { input }, { dependsOn, lifecycle: { ignore_changes: ['input'] } });
  const config = { path: reference(`${RECORD_VALUE}.folder`), deleteRecursive: true };
  emitter.resource(DirectoryResource, FOLDER, config, { lifecycle: { ignore_changes: ['path'] } });
  emitter.dataSource(NOTES, { count: 1, path: reference(`${FOLDER}.id`), recursive: false });
  return { value: RECORD_VALUE, exists: `${RECORD_VALUE}.since != plantimestamp()` };
}

function emitBorrowedRecord(emitter: Emitter): ReturnType<typeof emitOwnRecord> {
  const { environment } = emitter.estate;
  emitter.imports.set(RECORD_VALUE, environment);
  const stored = `${remoteState(environment, emitter)}.${outputName(RECORD_VALUE)}`;
  emitter.fragment('local.record', { locals: { record: reference(`try(${stored}, { folder = "", key = "" })`) } });
  const exists = 'local.record.key != ""';
  emitter.dataSource(NOTES, {
    count: reference(`${exists} ? 1 : 0`),
    path: reference('local.record.folder'),
    recursive: false,
  });
  return { value: 'local.record', exists };
}

export function emitRecord(emitter: Emitter): RecordValues {
  const { estate, part } = emitter;
  const { value, exists } = part.name === estate.environment ? emitOwnRecord(emitter) : emitBorrowedRecord(emitter);
  const notes = `[for note in flatten(${NOTES}[*].notebook_path_list) : basename(note.path)]`;
  return {
    place: `{ folder = ${value}.folder, key = ${value}.key }`,
    exists,
    isUnfinished: (stack) => `contains(${notes}, ${hclString(unfinishedNote(stack))})`,
  };
}
