import { groupBy, sortedBy, unique } from '../../model/common/text';
import type { DataObject } from '../../model/estate';
import { type Action, ACTIONS } from '../../model/kinds/assertion';
import type { Principal } from '../../model/kinds/principal';
import { guardsOf } from '../../model/kinds/table';
import type { View } from '../../model/kinds/view';
import { targetName } from '../../model/names';
import { type Access, type Source, type Step, stepOf, type Target } from './access';
import { type Answer, denials, pathsByTarget, pathsTaken, pathSteps, seenBy, targetsOf, type Via } from './answers';
import { type Behind, guardsBehind } from './behind';
import { NOBODY, type Who } from './directory';
import { doubtsOn } from './doubts';
import { indirectPaths, type Path } from './paths';
import { item, Pool, remembered } from './pool';
import type { Masked, Rows } from './visibility';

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
  /** For a reader of a view: what they see of each table whose filter or mask reaches it. */
  behind?: { table: string; rows: Rows; masked: Masked[] }[];
}

/** An action that the specs neither give nor rule out. */
export interface SharedDoubt {
  action: Action;
  reason: string;
  /** The same holds for many objects. */
  general: boolean;
  /** A place in `crowds`. */
  crowd: number;
}

export interface Row {
  name: string;
  kind: string;
  /** The steps that are its own grants, permissions and owner. */
  own: number[];
  /** A place in `cells` for each principal. */
  cells: Int32Array;
  /** Places in `doubts`. */
  doubts: number[];
}

export interface Matrix {
  principals: { name: string; kind: string }[];
  objects: Row[];
  cells: Cell[];
  steps: SharedStep[];
  ways: { through: string; as: string; via: number[] }[];
  lacks: { action: Action; missing: Template[] }[][];
  doubts: SharedDoubt[];
  /** Lists of places in `principals`. */
  crowds: number[][];
  behind: Behind[];
}

export function isEmpty({ actions, indirect }: Cell): boolean {
  return actions.length === 0 && indirect.length === 0;
}

/** An object's own grants, permissions and owner. */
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

/** The cells that the objects of one family have in common. */
interface Family {
  /** For each principal, on an object where they hold nothing. Negative until it is needed. */
  bare: Int32Array;
  /** For all who can do nothing, by the privileges that they hold above it. */
  idle: Map<string, number>;
  /** By the principal, and what they hold on the object. */
  holding: Map<string, number>;
}

export function matrixOf(access: Access): Matrix {
  const { directory } = access;
  const { principals } = directory;
  const paths = pathsByTarget(access);
  const outsiders = unique(indirectPaths(access).flatMap((path) => path.outsiders)).sort();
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
  const placesIn = (who: Who): number[] => directory.list(who).map((member) => places.get(member) ?? 0);
  const placesWithin = (group: Principal): number[] =>
    remembered(members, group.id, () => placesIn(directory.within(group)));
  const families = new Map<string, Family>();

  const privileges = new Map<Target, string[]>();
  const privilegesOn = (level: Target): string[] =>
    remembered(privileges, level, () => {
      const held = principals.map(() => new Set<string>());
      for (const { principal, grant } of sourcesOn(level)) {
        for (const place of placesWithin(principal)) item(held, place).add(grant?.privilege ?? 'owner');
      }
      return held.map((own) => [...own].join());
    });

  const [doubts, crowds, crowdIds] = [new Pool<SharedDoubt>(), new Pool<number[]>(), new Map<string, number>()];
  const doubtIds = (target: Target): number[] =>
    ACTIONS.flatMap((action) =>
      doubtsOn(access, action, target).map(({ reason, general, who, outsiders: others = [] }) => {
        const crowd = remembered(crowdIds, [who.toString(32), ...others].join('\n'), () =>
          crowds.id([...placesIn(who), ...others.map((name) => principals.length + outsiders.indexOf(name))]),
        );
        return doubts.id({ action, reason, general, crowd });
      }),
    );

  const behind: Behind[] = [];
  const named = groupBy(principals.keys(), (place) => item(principals, place).name);
  const addGuardsBehind = (view: View, row: Int32Array): void => {
    for (const entry of guardsBehind(access, view)) {
      if (entry.readers.length > 0) behind.push(entry);
      for (const { principal, rows, masked } of entry.readers) {
        for (const place of named.get(principal) ?? []) {
          const cell = item(cells.values, item(row, place));
          if (!cell.actions.includes('read')) continue;
          row[place] = cells.id({ ...cell, behind: [...(cell.behind ?? []), { table: entry.table, rows, masked }] });
        }
      }
    }
  };

  const rowOf = (target: Target): Row => {
    const sources = sourcesOn(target);
    const own = sources.map(stepOf);
    const held = new Map<number, string>();
    sources.forEach(({ principal, grant, permission }, index) => {
      const key = `${index} ${grant?.privilege ?? permission?.level ?? ''} ${principal.id}\n`;
      for (const place of placesWithin(principal)) held.set(place, (held.get(place) ?? `${place}\n`) + key);
    });
    const able = ACTIONS.map((action) => access.who(action, target));
    const actionsOf = (principal: Principal): Action[] =>
      ACTIONS.filter((_, index) => directory.has(item(able, index), principal));
    const direct = (principal: Principal): number => {
      const actions = actionsOf(principal);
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

    const { bare, idle, holding } = remembered(families, familyOf(access, target), (): Family => ({
      bare: new Int32Array(principals.length).fill(-1),
      idle: new Map(),
      holding: new Map(),
    }));
    const above = 'grants' in target ? access.chain(target).slice(1).map(privilegesOn) : [];
    const anyAble = able.reduce((all, who) => all | who);
    for (let place = bare.indexOf(-1); place >= 0; place = bare.indexOf(-1, place + 1)) {
      if (held.has(place)) continue;
      const principal = item(principals, place);
      bare[place] = directory.has(anyAble, principal)
        ? direct(principal)
        : remembered(idle, above.map((level) => level[place]).join('\n'), () => direct(principal));
    }
    const row = new Int32Array(principals.length + outsiders.length);
    row.set(bare);
    for (const [place, key] of held) row[place] = remembered(holding, key, () => direct(item(principals, place)));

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
    if (target.kind === 'view') addGuardsBehind(target as View, row);
    return {
      name: targetName(target),
      kind: target.kind,
      own: own.map(({ text, at }) => steps.id({ text: text.split(targetName(target)), ...at?.location })),
      cells: row,
      doubts: doubtIds(target),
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
    doubts: doubts.values,
    crowds: crowds.values,
    behind,
  };
}

/** A step of a cell, as it reads for one object. */
export function viaAt({ steps }: Matrix, { own, name }: Row, id: number): Via {
  const step = item(steps, id < 0 ? item(own, ~id) : id);
  return { ...step, text: step.text.join(name) };
}
