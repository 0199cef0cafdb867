import { reachable } from '../../model/common/graph';
import { unique } from '../../model/common/text';
import { allObjects, type DataObject, type Estate, relationOf } from '../../model/estate';
import type { EstateObject } from '../../model/kinds';
import { recipientName } from '../../model/kinds/destination';
import { isGuarded } from '../../model/kinds/table';
import { targetName } from '../../model/names';
import type { Origin } from '../../model/source/origin';
import { kindOf } from '../objects/labels';
import { flowUses, usesOf } from '../objects/uses';
import type { Access, Target } from './access';
import { NOBODY, type Who } from './directory';

/** A way to a table's data that needs no grant on the table. */
export interface Path {
  through: EstateObject;
  /** Such as `view c.s.v`. */
  label: string;
  /** Whose rights the data is read with. */
  as: string;
  who: Who;
  /** Those who get the data and are no principals of this account, such as `destination:oncall`. */
  outsiders: string[];
  /** The declared tables and views that it reads, at any depth. */
  reaches: DataObject[];
  /** The objects whose filters and masks see the path's own reader, because only views and functions lie between. */
  asksAsReader: Set<EstateObject | Target>;
  /** It may read more: some of its SQL cannot be seen into. */
  incomplete: boolean;
  at: Origin;
}

/** The declared tables, views and functions whose data an object is made from. */
export function sourcesOf(estate: Estate, object: EstateObject): DataObject[] {
  // A table's keys and filter do not put other data into it.
  const uses = object.kind === 'table' ? flowUses(object) : usesOf(object);
  return unique([
    ...uses.flatMap(({ tables }) => tables).flatMap((name) => relationOf(estate, name) ?? []),
    ...uses.flatMap(({ functions }) => functions).flatMap((name) => estate.functions.get(name) ?? []),
  ]);
}

/** Whether a path shows no more of a target than reading the target does. */
export function showsNoMore({ through, asksAsReader }: Path, target: Target): boolean {
  const object = target as DataObject;
  const hasGuards = object.kind === 'table' && isGuarded(object);
  return 'grants' in through && (!hasGuards || asksAsReader.has(target));
}

type Audience = Pick<Path, 'as' | 'who' | 'outsiders'>;

/**
 * Who gets data through an object without a grant on its sources, or null if nobody can. There is no default case, and
 * the result cannot be undefined, so a new kind does not compile until it is listed here.
 */
function audience(access: Access, object: EstateObject): Audience | null {
  switch (object.kind) {
    case 'view':
    case 'function':
      return {
        as: `its owner${object.owner ? `, ${object.owner.name}` : ''}`,
        who: access.who('read', object),
        outsiders: [],
      };
    case 'table': {
      const pipeline = object.flow && access.estate.pipelines.get(object.flow.pipeline);
      const as = `whoever runs pipeline ${pipeline?.name}${pipeline?.runAs ? `, ${pipeline.runAs.name}` : ''}`;
      return pipeline ? { as, who: access.who('read', object), outsiders: [] } : null;
    }
    case 'index':
      return { as: 'its creator', who: access.who('read', object), outsiders: [] };
    case 'share':
      return {
        as: `its owner${object.owner ? `, ${object.owner.name}` : ''}`,
        who: NOBODY,
        outsiders: object.recipients.map(({ name }) => targetName({ kind: 'recipient', name })),
      };
    case 'dashboard':
      return object.embedCredentials ? { as: 'its publisher', who: access.who('read', object), outsiders: [] } : null;
    case 'alert':
      return {
        as: object.runAs?.name ?? 'whoever applies',
        who: object.recipients.reduce(
          (who, to) => who | ('user' in to ? access.directory.only(to.user) : NOBODY),
          access.who('read', object),
        ),
        outsiders: object.recipients.flatMap((to) => ('user' in to ? [] : [`destination:${recipientName(to)}`])),
      };
    // A Genie space reads with its viewer's own rights, and what a pipeline reads is on the paths of its tables.
    case 'catalog':
    case 'schema':
    case 'volume':
    case 'model':
    case 'storage credential':
    case 'external location':
    case 'Genie space':
    case 'warehouse':
    case 'destination':
    case 'metastore assignment':
    case 'governed tag':
    case 'policy':
    case 'pipeline':
    case 'job':
    case 'anomaly detection':
    case 'quality checks':
    case 'vector endpoint':
    case 'provider':
    case 'recipient':
      return null;
  }
}

export function indirectPaths(access: Access): Path[] {
  const { estate } = access;
  return allObjects(estate).flatMap((through) => {
    const readers = audience(access, through);
    if (!readers || (readers.who === NOBODY && readers.outsiders.length === 0)) return [];
    const upstream = [...reachable<EstateObject>([through], (object) => sourcesOf(estate, object))];
    const reaches = upstream.filter(
      (object): object is DataObject => object !== through && (object.kind === 'table' || object.kind === 'view'),
    );
    const incomplete = upstream.some((object) => usesOf(object).some((use) => use.incomplete));
    const asksAsReader = reachable<EstateObject>([through], (object) =>
      object.kind === 'view' || object.kind === 'function' ? sourcesOf(estate, object) : [],
    );
    return reaches.length > 0 || incomplete
      ? [
          {
            through,
            label: `${kindOf(through)} ${through.name}`,
            ...readers,
            reaches,
            asksAsReader,
            incomplete,
            at: through.at,
          },
        ]
      : [];
  });
}
