import { reachable } from '../../model/common/graph';
import { allObjects, type DataObject, parentsOf, relationOf } from '../../model/estate';
import type { EstateObject } from '../../model/kinds';
import { targetName } from '../../model/names';
import { kindOf } from '../objects/labels';
import type { Access, Target } from './access';
import { pathsByTarget } from './answers';
import { NOBODY } from './directory';
import type { Doubt } from './doubt';
import { grantedElsewhere } from './elsewhere';
import { volumeAt } from './files';
import { jobSql } from './jobs';
import { once } from './once';
import { audience } from './paths';
import { remembered } from './pool';
import { dataUses, sourcesOf } from './sources';

/** Data that may get out where no path leads: by the SQL of a job, or from an object that the specs do not declare. */

/** All who get the data of an object, or may. */
function reachedBy(access: Access, object: EstateObject): Pick<Doubt, 'who' | 'outsiders'> {
  const own = audience(access, object);
  const isData = 'grants' in object;
  const ways = [...(own ? [own] : []), ...((isData && pathsByTarget(access).get(object)) || [])];
  const direct = isData ? [{ who: access.who('read', object) }, ...grantedElsewhere(access, 'read', object)] : [];
  return {
    who: [...direct, ...ways, ...ways.flatMap(({ unsure }) => unsure)].reduce((all, { who }) => all | who, NOBODY),
    outsiders: ways.flatMap(({ outsiders }) => outsiders),
  };
}

function ofJobs(access: Access): [Target, Doubt][] {
  const { estate } = access;
  const jobs = jobSql(estate).map((sql) => ({
    ...sql,
    behind: reachable<DataObject>(sql.reads, (object) => sourcesOf(estate, object)),
  }));
  return jobs.flatMap(({ job, behind, writes }) => {
    // Another job may copy the copy.
    const copies = reachable(writes, (copy) => jobs.flatMap((other) => (other.behind.has(copy) ? other.writes : [])));
    return [...copies].flatMap((copy) => {
      const reason = `the SQL of job ${job.name} may copy it, and the copy may reach ${copy.name}`;
      const doubt = { ...reachedBy(access, copy), reason, general: false, cause: targetName(job), at: job.at };
      return [...behind].flatMap((source): [Target, Doubt][] => (source === copy ? [] : [[source, doubt]]));
    });
  });
}

/** What is read from a schema or catalog counts for it, whether or not the specs declare it. */
function ofUndeclared(access: Access): [Target, Doubt][] {
  const { estate } = access;
  return allObjects(estate).flatMap((object) =>
    dataUses(object)
      .flatMap(({ tables, paths }) => [
        ...tables.filter((name) => !relationOf(estate, name) && name.split('.')[1] !== 'information_schema'),
        ...paths.flatMap((path) => volumeAt(path) ?? []).filter((name) => !estate.volumes.has(name)),
      ])
      .flatMap((name) =>
        parentsOf(estate, { name }).map((parent): [Target, Doubt] => [
          parent,
          {
            ...reachedBy(access, object),
            reason: `${kindOf(object)} ${object.name} reads ${name}, which the specs do not declare`,
            general: false,
            cause: targetName(object),
            at: object.at,
          },
        ]),
      ),
  );
}

export const copiesOf = once((access: Access): Map<Target, Doubt[]> => {
  const byTarget = new Map<Target, Doubt[]>();
  for (const [target, doubt] of [...ofJobs(access), ...ofUndeclared(access)]) {
    remembered(byTarget, target, () => []).push(doubt);
  }
  return byTarget;
});
