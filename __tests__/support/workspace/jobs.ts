import { found, invalid } from './errors';
import { readFile } from './folders';
import { asObject, asObjects, type Json, required } from './json';
import type { Call, Routes } from './routing';
import { DEPLOYER, type State } from './state';

const BASE = '/api/2.2/jobs';

function checked(state: State, settings: Json): Json {
  const tasks = asObjects(settings.tasks);
  for (const { depends_on, pipeline_task, sql_task } of tasks) {
    for (const { task_key } of asObjects(depends_on)) {
      if (!tasks.some((task) => task.task_key === task_key)) throw invalid(`There is no task ${String(task_key)}.`);
    }
    if (pipeline_task) found(state.pipelines.get(required(asObject(pipeline_task), 'pipeline_id')), 'The pipeline');
    if (sql_task) readFile(state, required(asObject(asObject(sql_task).file), 'path'));
  }
  return settings;
}

function getJob({ state, query, body }: Call): Json {
  const id = String(query.job_id ?? body.job_id);
  return found(state.jobs.get(id), `Job ${id}`);
}

export const jobRoutes: Routes = {
  [`POST ${BASE}/create`]: ({ state, body }) => {
    const job_id = state.nextNumber();
    state.jobs.set(String(job_id), { job_id, creator_user_name: DEPLOYER, settings: checked(state, body) });
    return { job_id };
  },
  [`GET ${BASE}/get`]: getJob,
  [`POST ${BASE}/reset`]: (call) =>
    void (getJob(call).settings = checked(call.state, asObject(call.body.new_settings))),
  [`POST ${BASE}/delete`]: (call) => void call.state.jobs.delete(String(getJob(call).job_id)),
};
