import { found, Refusal } from './errors';
import { readFile } from './folders';
import { asObject, asObjects, required } from './json';
import type { Call, Routes } from './routing';
import { dropSecurable } from './securables';
import { refreshTables } from './sql/flows';
import { DEPLOYER, type Pipeline, type State } from './state';

const BASE = '/api/2.0/pipelines';

const getPipeline = ({ state, params }: Call) => found(state.pipelines.get(params.id), `Pipeline ${params.id}`);

/** Ends at once. Only the SQL files that define one table each are read. */
function runUpdate(state: State, pipeline: Pipeline) {
  const update: Pipeline['updates'][0] = {
    update_id: state.nextUuid(),
    state: pipeline.spec.continuous ? 'RUNNING' : 'COMPLETED',
  };
  try {
    const paths = asObjects(pipeline.spec.libraries).map(({ file }) => required(asObject(file), 'path'));
    const sources = paths.map((path) => readFile(state, path).content);
    refreshTables(
      state,
      pipeline.pipeline_id,
      sources.filter((text) => text.startsWith('CREATE OR REFRESH')),
    );
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    Object.assign(update, { state: 'FAILED', error: error.message });
  }
  pipeline.updates.unshift(update);
  return update;
}

function save(state: State, pipeline: Pipeline) {
  state.pipelines.set(pipeline.pipeline_id, pipeline);
  if (pipeline.spec.continuous) runUpdate(state, pipeline);
  return { pipeline_id: pipeline.pipeline_id };
}

export const pipelineRoutes: Routes = {
  [`POST ${BASE}`]: ({ state, body }) => save(state, { pipeline_id: state.nextUuid(), spec: body, updates: [] }),
  [`PUT ${BASE}/:id`]: (call) => save(call.state, { ...getPipeline(call), spec: call.body }),
  [`GET ${BASE}/:id`]: (call) => {
    const { pipeline_id, spec, updates } = getPipeline(call);
    const state = spec.continuous ? 'RUNNING' : 'IDLE';
    return { pipeline_id, spec, run_as: spec.run_as, state, creator_user_name: DEPLOYER, latest_updates: updates };
  },
  [`DELETE ${BASE}/:id`]: (call) => {
    const { state, params } = call;
    state.pipelines.delete(getPipeline(call).pipeline_id);
    for (const table of state.tables.values()) {
      if (table.pipeline_id === params.id) dropSecurable(state, 'table', table.full_name);
    }
  },
  [`POST ${BASE}/:id/updates`]: (call) => runUpdate(call.state, getPipeline(call)),
  [`GET ${BASE}/:id/updates/:key`]: (call) => ({
    update: getPipeline(call).updates.find(({ update_id }) => update_id === call.params.key),
  }),
  [`POST ${BASE}/:id/stop`]: (call) => {
    for (const update of getPipeline(call).updates) if (update.state === 'RUNNING') update.state = 'CANCELED';
  },
  [`GET ${BASE}/:id/events`]: (call) => ({
    events: getPipeline(call).updates.flatMap(({ update_id, error }) =>
      error
        ? {
            level: 'ERROR',
            message: `Update ${update_id.slice(0, 6)} is FAILED.`,
            error: { exceptions: [{ message: error }] },
            origin: { update_id },
          }
        : [],
    ),
  }),
};
