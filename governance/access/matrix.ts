import { sortedBy, unique } from '../../model/common/text';
import type { DataObject } from '../../model/estate';
import type { Action } from '../../model/kinds/assertion';
import type { Principal } from '../../model/kinds/principal';
import { guardsOf } from '../../model/kinds/table';
import { targetName } from '../../model/names';
import { type Access, type Source, type Step, stepOf, type Target } from './access';
import { type Answer, denials, pathsByTarget, pathsTaken, pathSteps, seenBy, targetsOf, type Via } from './answers';
import { NOBODY } from './directory';
import type { Path } from './paths';
import { item, Pool, remembered } from './pool';

/**
 * Every answer of one estate. Objects in one schema mostly give a principal the same answer but for their own name and
 * the lines of their own grants, so a cell leaves those out, and is worked out and kept once for all that share it.
 */

/** Text that is cut where the object's name goes. */
export type Template = string[];

export type SharedStep = Omit<Via, 'text'> & { text: Template };

export interface Cell extends Pick<Answer, 'actions' | 'rows' | 'masked'> {
  /** Places in `steps`. A negative number `n` stands for the object's `own[~n]`. */
  via: number[];
  /** Places in `ways`. */
  indirect: number[];
  /** A place in `lacks`. */
  lacks: number;
}

export interface Row {
  name: string;
  kind: string;
  /** The steps that are its own grants, permissions and owner. */
  own: number[];
  /** A place in `cells` for each principal. */
  cells: Int32Array;
}

export interface Matrix {
  principals: { name: string; kind: string }[];
  objects: Row[];
  cells: Cell[];
  steps: SharedStep[];
  ways: { through: string; as: string; via: number[] }[];
  lacks: { action: Action; missing: Template[] }[][];
}

export function isEmpty({ actions, indirect }: Cell): boolean {
  return actions.length === 0 && indirect.length === 0;
}

function sourcesOn(on: Target): Source[] {
  if (!('grants' in on)) {
    return on.permissions.map((permission) => ({ principal: permission.principal, on, permission }));
  }
  const grants = on.grants.map((grant) => ({ principal: grant.principal, on, grant }));
  return on.owner ? [...grants, { principal: on.owner, on }] : grants;
}

/** All that decides an object's answers, other than its own sources and the paths to it. */
function familyOf(access: Access, target: Target): string {
  const parent = 'grants' in target ? access.chain(target)[1] : undefined;
  const object = target as DataObject;
  const policies =
    object.kind === 'table'
      ? guardsOf(object).map(({ use, column, columns, audience }) => [
          use,
          column,
          columns,
          [audience?.to, audience?.except].map((principals) => principals?.map(({ id }) => id)),
        ])
      : [];
  return JSON.stringify([target.kind, (parent ?? target).name, policies]);
}

export function matrixOf(access: Access): Matrix {
  const { directory } = access;
  const { principals } = directory;
  const paths = pathsByTarget(access);
  const outsiders = unique([...paths.values()].flat().flatMap((path) => path.outsiders)).sort();
  const [cells, steps] = [new Pool<Cell>(), new Pool<SharedStep>()];
  const [ways, lacks] = [new Pool<Matrix['ways'][number]>(), new Pool<Matrix['lacks'][number]>()];
  const nothing: Cell = { actions: [], via: [], indirect: [], lacks: lacks.id([]) };
  cells.id(nothing);

  const stepIds = new Map<Step['at'], Map<string, number>>();
  const stepId = ({ text, at }: Step): number =>
    remembered(
      remembered(stepIds, at, () => new Map<string, number>()),
      text,
      () => steps.id({ text: [text], ...at?.location }),
    );
  const wayIds = new Map<Path, Map<Principal | string, number>>();
  const wayId = (path: Path, reader: Principal | string): number =>
    remembered(
      remembered(wayIds, path, () => new Map<Principal | string, number>()),
      reader,
      () => ways.id({ through: path.label, as: path.as, via: pathSteps(access, path, reader).map(stepId) }),
    );
  const places = new Map(principals.map((principal, place) => [principal, place]));
  const members = new Map<string, number[]>();
  const placesIn = (who: bigint): number[] => directory.list(who).map((member) => places.get(member) ?? 0);
  const families = new Map<string, Map<string, number>[]>();

  const rowOf = (target: Target): Row => {
    const sources = sourcesOn(target);
    const own = sources.map(stepOf);
    const held = principals.map(() => '');
    sources.forEach(({ principal, grant, permission }, index) => {
      const key = `${index} ${grant?.privilege ?? permission?.level ?? ''} ${principal.id}\n`;
      for (const place of remembered(members, principal.id, () => placesIn(directory.within(principal)))) {
        held[place] += key;
      }
    });
    const direct = (principal: Principal): number => {
      const actions = access.actions(principal, target);
      const denied = denials(access, principal, target);
      return cells.id({
        actions,
        via: access.via(principal, actions, target).map((step) => {
          const index = own.findIndex(({ text }) => text === step.text);
          return index < 0 ? stepId(step) : ~index;
        }),
        ...seenBy(access, [], principal, target, actions),
        indirect: [],
        lacks: lacks.id(
          denied.map(({ action, missing }) => ({
            action,
            missing: missing.map((text) => text.split(targetName(target))),
          })),
        ),
      });
    };

    const family = remembered(families, familyOf(access, target), () =>
      principals.map(() => new Map<string, number>()),
    );
    const row = new Int32Array(principals.length + outsiders.length);
    principals.forEach((principal, place) => {
      row[place] = remembered(item(family, place), item(held, place), () => direct(principal));
    });

    const leading = paths.get(target) ?? [];
    for (const place of placesIn(leading.reduce((all, { who }) => all | who, NOBODY))) {
      const [principal, cell] = [item(principals, place), item(cells.values, item(row, place))];
      const indirect = pathsTaken(access, leading, principal, target).map((path) => wayId(path, principal));
      if (indirect.length > 0) {
        row[place] = cells.id({ ...cell, ...seenBy(access, leading, principal, target, cell.actions), indirect });
      }
    }
    for (const name of unique(leading.flatMap((path) => path.outsiders))) {
      const indirect = pathsTaken(access, leading, name, target).map((path) => wayId(path, name));
      row[principals.length + outsiders.indexOf(name)] = cells.id({ ...nothing, indirect });
    }
    return {
      name: targetName(target),
      kind: target.kind,
      own: own.map(({ text, at }) => steps.id({ text: text.split(targetName(target)), ...at?.location })),
      cells: row,
    };
  };

  // Each object follows what holds it, and the workspace's objects come last.
  const order = (target: Target): string => `${'grants' in target ? 0 : 1}${targetName(target).replaceAll('.', '\0')}`;
  return {
    principals: [
      ...principals.map(({ name, kind }) => ({ name, kind })),
      ...outsiders.map((name) => ({ name, kind: 'outside reader' })),
    ],
    objects: sortedBy(targetsOf(access), order).map(rowOf),
    cells: cells.values,
    steps: steps.values,
    ways: ways.values,
    lacks: lacks.values,
  };
}

/** A step of a cell, as it reads for one object. */
export function viaAt({ steps }: Matrix, { own, name }: Row, id: number): Via {
  const step = item(steps, id < 0 ? item(own, ~id) : id);
  return { ...step, text: step.text.join(name) };
}
