import type { Job, JobTask } from '../../compiler/kinds/job';
import { addressOf, label } from '../../formats/address';
import { nonEmpty } from '../../formats/json';
import { emitPermissions, principalField } from '../access';
import { JobResource } from '../bindings';
import type { Emitter } from '../emitter';
import { readsOf, warehouseId } from '../references';
import { reference } from '../text';
import { upload } from '../upload';

function work(task: JobTask, job: Job, emitter: Emitter): object {
  const parameters = emitter.escape.map(task.parameters);
  if ('pipeline' in task) {
    return { pipelineTask: { pipelineId: emitter.attribute({ kind: 'pipeline', name: task.pipeline }, 'id') } };
  }
  if ('notebook' in task) {
    return {
      notebookTask: {
        notebookPath: emitter.escape.text(task.notebook),
        source: 'WORKSPACE',
        baseParameters: parameters,
      },
    };
  }
  const { path } = upload(
    ['job', job.name, task.key],
    `${job.folder}/jobs/${label(job.name)}/${task.key}.sql`,
    task.sql,
    emitter,
  );
  return {
    sqlTask: { warehouseId: warehouseId(emitter, task.warehouse), file: { path, source: 'WORKSPACE' }, parameters },
  };
}

/** A task that names no cluster is serverless. */
export function emitJob(job: Job, emitter: Emitter): void {
  const { escape, estate } = emitter;
  const { schedule } = job;
  const config = {
    name: escape.text(job.title),
    description: escape.text(job.description),
    runAs: job.runAs && principalField(job.runAs, emitter),
    schedule: schedule && {
      quartzCronExpression: schedule.schedule,
      timezoneId: schedule.timezone,
      pauseStatus: schedule.paused ? 'PAUSED' : 'UNPAUSED',
    },
    emailNotifications: nonEmpty(job.notify) && { onFailure: escape.deep(job.notify) },
    task: job.tasks.map((task) => ({
      taskKey: task.key,
      dependsOn: nonEmpty(task.dependsOn.map((taskKey) => ({ taskKey }))),
      ...work(task, job, emitter),
    })),
  };
  emitter.resource(JobResource, addressOf(job), config, { dependsOn: readsOf(estate, [job.reads]) });
  emitPermissions(job, { jobId: reference(`${addressOf(job)}.id`) }, emitter);
}
