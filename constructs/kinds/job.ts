import { addressOf, label } from '../../model/addresses';
import { nonEmpty } from '../../model/common/json';
import type { Job, JobTask } from '../../model/kinds/job';
import { emitPermissions, principalField } from '../parts/permissions';
import { readsOf, warehouseId } from '../parts/references';
import { upload } from '../parts/upload';
import { JobResource } from '../terraform/bindings';
import type { Emitter } from '../terraform/emitter';
import { reference } from '../terraform/escape';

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
  const { escape } = emitter;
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
  emitter.resource(JobResource, addressOf(job), config, { dependsOn: readsOf(job, [job.reads], emitter) });
  emitPermissions(job, { jobId: reference(`${addressOf(job)}.id`) }, emitter);
}
