import { unique } from '../../model/common/text';
import type { Estate } from '../../model/estate';
import type { Alert } from '../../model/kinds/alert';
import type { Job } from '../../model/kinds/job';
import type { Pipeline } from '../../model/kinds/pipeline';
import type { Access } from './access';
import type { Who } from './directory';
import { normal } from './files';

/** What goes on running as another identity after an edit. A dashboard that is published again runs as its editor. */
export type Editable = Job | Pipeline | Alert;

export function editables({ jobs, pipelines, alerts }: Estate): Editable[] {
  return [...jobs.values(), ...pipelines.values(), ...alerts.values()];
}

export function editorsOf(access: Access, object: Editable): Who {
  return access.who('write', object);
}

/** Everyone in a workspace can edit what is below /Shared, unless an admin has changed that. */
export function isShared(path: string): boolean {
  return /^(workspace\/)?shared(\/|$)/.test(normal(path));
}

/** The folders and notebooks below /Shared that hold what it runs. */
export function sharedSources(object: Editable): string[] {
  const places =
    object.kind === 'job'
      ? object.tasks.flatMap((task) => ('notebook' in task ? task.notebook : 'sql' in task ? object.folder : []))
      : [object.folder];
  return unique(places.filter(isShared));
}
