import fs from 'node:fs';
import { Client } from '../client/client';
import { WorkspaceError } from '../client/errors';
import { converge } from './converge';
import { applyGenieSpace, trashGenieSpace } from './genie';
import {
  claimFunction,
  claimMetricView,
  dropFunction,
  dropMetricView,
  releaseGovernedTag,
  releaseSchema,
  unshare,
} from './lifetimes';
import { inTurn } from './lock';
import { runOutletsTask } from './outlets';
import { Session } from './session';
import { runSettingsTask } from './settings';
import type { PhaseTask, Task } from './task';
import { type Environment, environmentOf } from './wanted';
import { outletsOf, readEnvironment, readOutlets, readSettings, wantedIn } from './wanted-files';

function withRecord(
  { record, first }: Pick<PhaseTask, 'record' | 'first'>,
  session: Session,
  action: () => Promise<void>,
): Promise<void> {
  if (!record.key) throw new WorkspaceError(`this plan was made before ${first} was applied. Plan again.`);
  return first === undefined ? action() : inTurn(record.folder, action, session.log);
}

const ownStack = (): Environment => environmentOf(new Map([['', wantedIn('.')]]));

/** Every task can be run twice with the same result. */
async function perform(task: Task, isRemoval: boolean, session: Session): Promise<void> {
  switch (task.do) {
    case 'close':
    case 'change':
    case 'open':
      return withRecord(task, session, () =>
        converge(task, readEnvironment(task, '.'), readOutlets(task.first, '.'), session),
      );
    case 'outlets':
      return withRecord(task, session, () => runOutletsTask(task, readOutlets(task.first, '.', task.digest), session));
    case 'settings':
      return withRecord(task, session, () => runSettingsTask(task, readSettings(task, '.'), session));
    case 'genie space':
      return applyGenieSpace(task, session);
    case 'own metric view':
      if (task.managed && isRemoval) await dropMetricView(task.view, session);
      else if (task.managed && !task.adopt) await claimMetricView(task.view, session);
      return;
    case 'folder':
      return session.makeFolder(task.folder);
    case 'own function':
      if (task.managed && isRemoval) {
        await dropFunction(task.function, task.catalogs, ownStack(), session);
      } else if (task.managed && !task.adopt) await claimFunction(task.function, session);
      return;
    case 'own governed tag':
      return task.managed ? releaseGovernedTag(task.tag, task.catalogs, session) : undefined;
    case 'own schema':
      return task.managed ? releaseSchema(task.schema, session) : undefined;
    case 'own shared table':
      if (task.managed) await unshare(task.table, task.shares, ownStack(), outletsOf(task.environment, '.'), session);
      return;
    case 'own genie space':
      return trashGenieSpace(task.key, task.folder, session);
    default:
      throw new WorkspaceError('this task comes from a later Lakeform; synthesize again with that release');
  }
}

/**
 * Runs the task in `LAKEFORM_TASK`. `LAKEFORM_FILE` is `field=path`, for a field of the task that is too large for an
 * environment variable. Nothing travels in the command, so no shell ever sees a user's text.
 */
export async function run(isRemoval: boolean, env: NodeJS.ProcessEnv, log: (line: string) => void): Promise<void> {
  if (!env.LAKEFORM_TASK) throw new WorkspaceError('Terraform runs this script; it has nothing to do by itself');
  const task = JSON.parse(env.LAKEFORM_TASK) as Task;
  const [, field, file] = /^(\w+)=(.+)$/s.exec(env.LAKEFORM_FILE ?? '') ?? [];
  if (field && file) Object.assign(task, { [field]: JSON.parse(fs.readFileSync(file, 'utf8')) as unknown });
  const client = new Client({ host: env.LAKEFORM_HOST, profile: env.LAKEFORM_PROFILE }, env);
  await perform(task, isRemoval, new Session(client, env.LAKEFORM_WAREHOUSE_ID ?? '', log));
}
