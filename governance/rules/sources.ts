import { targetName } from '../../model/names';
import { isShared } from '../access/editors';
import { defineRule } from './rule';

export const sourceInSharedFolder = defineRule({
  id: 'source-in-shared-folder',
  why: 'Everyone in a workspace can edit what is below /Shared, and a pipeline or job runs it with its own rights.',
  check({ estate }) {
    const uploaders = [
      ...estate.pipelines.values(),
      ...[...estate.jobs.values()].filter(({ tasks }) => tasks.some((task) => 'sql' in task)),
    ];
    return uploaders
      .filter(({ folder }) => isShared(folder))
      .map(({ kind, name, folder, runAs, at }) => ({
        at,
        object: targetName({ kind, name }),
        message: `anyone can edit the source of ${kind} ${name} in ${folder}, and have it run as ${runAs?.name ?? 'whoever applies'}`,
        hint: 'set folder, here or in lakeform.yaml, to one outside /Shared',
      }));
  },
});
