import type { EstateObject } from '../../model/kinds';
import type { Job } from '../../model/kinds/job';
import type { Pipeline } from '../../model/kinds/pipeline';
import type { Principal } from '../../model/kinds/principal';
import { targetName } from '../../model/names';
import { kindOf } from '../objects/labels';
import type { Access } from './access';
import { NOBODY, type Who } from './directory';
import { editables, editorsOf, sharedSources } from './editors';
import type { Doubt } from './doubt';
import { grantedElsewhere } from './elsewhere';
import { jobSql } from './jobs';
import { once } from './once';
import { indirectPaths } from './paths';
import { identityOf } from './sources';
import { unjudgedDoubts } from './unjudged';

/** Those who may get whatever another identity can read, where the specs cannot say what they do get. */
export interface Proxy extends Doubt {
  through: EstateObject;
  /** Such as `view c.s.v`. */
  label: string;
  /** Undefined where the specs do not name it, so that it may read anything. */
  identity?: Principal;
  /** Filters and masks still test the proxy, as they do behind a view. */
  asksAsReader: boolean;
}

function ofEditables(access: Access): Proxy[] {
  const { estate, directory } = access;
  // A folder is one cause for all that lies in it, so it is given once for each identity.
  const folders = new Set<string>();
  return editables(estate).flatMap((object) => {
    const [identity, shared] = [identityOf(estate, object), sharedSources(object)];
    const runs = `${object.kind} ${object.name} runs as ${identity?.name ?? 'whoever applies'}`;
    const label = `editing ${object.kind} ${object.name}`;
    const common = { through: object, label, identity, asksAsReader: false, general: true, at: object.at };
    const found: Proxy[] = [];
    // Editing what runs as a named identity is a path, and no doubt.
    if (!identity) {
      const reason = `${runs}, and they can edit it`;
      found.push({ ...common, who: editorsOf(access, object), reason, cause: targetName(object) });
    }
    for (const doubt of unjudgedDoubts(access, 'write', object)) {
      found.push({ ...common, ...doubt, general: true, reason: `${runs}, and ${doubt.reason}` });
    }
    for (const place of shared.filter((one) => !folders.has(`${identity?.id} ${one}`))) {
      folders.add(`${identity?.id} ${place}`);
      const reason = `${runs}, and anyone may be able to edit it in ${place}`;
      found.push({ ...common, who: directory.everyone, reason, cause: place });
    }
    return found;
  });
}

function ofOpaqueSql(access: Access): Proxy[] {
  return indirectPaths(access).flatMap(({ through, label, who, unsure, outsiders, opaque, asksAsReader }) =>
    opaque.map((object) => {
      const what = object === through ? label : `${label} reads ${kindOf(object)} ${object.name}, which`;
      return {
        through,
        label,
        identity: identityOf(access.estate, object),
        asksAsReader: asksAsReader.has(object) && (object.kind === 'view' || object.kind === 'function'),
        who: unsure.reduce((all, doubt) => all | doubt.who, who),
        outsiders,
        reason: `${what} has SQL that cannot be seen into`,
        general: true,
        cause: targetName(object.kind === 'table' ? { kind: 'pipeline', name: object.flow?.pipeline ?? '' } : object),
        at: object.at,
      };
    }),
  );
}

/** The SQL of a job that cannot be followed may do anything, and a pipeline's files may make tables in its schema. */
function ofPrograms(access: Access): Proxy[] {
  const { estate, directory } = access;
  const proxy = (through: Job | Pipeline, who: Who, what: string): Proxy => {
    const label = `${through.kind} ${through.name}`;
    const known = { identity: through.runAs, cause: targetName(through), at: through.at };
    return { through, label, who, reason: `${label} has ${what}`, asksAsReader: false, general: true, ...known };
  };
  return [
    ...jobSql(estate).flatMap(({ job, isOpaque }) =>
      isOpaque ? proxy(job, directory.everyone, 'SQL that cannot be followed') : [],
    ),
    ...[...estate.pipelines.values()].flatMap((pipeline) => {
      const schema = pipeline.files.length > 0 && estate.schemas.get(pipeline.schema);
      if (!schema) return [];
      const readers = grantedElsewhere(access, 'read', schema).reduce(
        (all, { who }) => all | who,
        access.who('read', schema),
      );
      return proxy(pipeline, readers, `files that may copy it into ${schema.name}`);
    }),
  ];
}

export const proxiesOf = once((access: Access): Proxy[] =>
  [...ofEditables(access), ...ofOpaqueSql(access), ...ofPrograms(access)].filter(
    ({ who, outsiders = [] }) => who !== NOBODY || outsiders.length > 0,
  ),
);
