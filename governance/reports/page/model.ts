import { item } from '../../access/pool';
import type { Environment } from './data';

export interface Cell {
  actions: string[];
  via: number[];
  ways: Environment['ways'];
  lacks: Environment['lacks'][number];
  rows: string;
  masked: string;
  /** The actions that are unknown. A general doubt holds for many objects, and gets no mark. */
  doubts: Environment['doubts'];
  isLimited: boolean;
  isEmpty: boolean;
}

export interface Model extends Pick<Environment, 'principals' | 'objects' | 'steps'> {
  cell(object: number, principal: number): Cell;
}

export function modelOf(environment: Environment): Model {
  const { principals, objects, steps, cells, ways, lacks, doubts, texts } = environment;
  const crowds = environment.crowds.map((places) => new Set(places));
  const width = principals.length;
  const ids = new Int32Array(objects.length * width);
  objects.forEach(({ changes }, object) => {
    if (object > 0) ids.copyWithin(object * width, (object - 1) * width, object * width);
    for (let at = 0; at < changes.length; at += 2) ids[object * width + item(changes, at)] = item(changes, at + 1);
  });
  const unpacked = cells.map(([actions, via, indirect, lacking, rows, masked, isLimited]): Cell => ({
    actions: item(texts, actions).split(' ').filter(Boolean),
    via,
    ways: indirect.map((id) => item(ways, id)),
    lacks: item(lacks, lacking),
    rows: item(texts, rows),
    masked: item(texts, masked),
    doubts: [],
    isLimited: isLimited === 1,
    isEmpty: item(texts, actions) === '' && indirect.length === 0,
  }));
  return {
    principals,
    objects,
    steps,
    cell(object, principal) {
      const cell = item(unpacked, item(ids, object * width + principal));
      const open = item(objects, object)
        .doubts?.map((id) => item(doubts, id))
        .filter(({ crowd }) => item(crowds, crowd).has(principal));
      return open?.length
        ? { ...cell, doubts: open, isEmpty: cell.isEmpty && open.every(({ general }) => general) }
        : cell;
    },
  };
}
