/** What the audit page holds: a `Matrix` for each environment, packed. Numbers are places in its lists. */

export interface Section<Text> {
  title: string;
  head: string[];
  rows: Text[][];
}

/** What one owner signs off. The title is their name. */
export interface Sheet<Text> extends Section<Text> {
  scope: string;
}

export type PackedCell = [
  actions: number,
  via: number[],
  ways: number[],
  lacks: number,
  rows: number,
  masked: number,
  isLimited: 0 | 1,
];

export interface Environment {
  name: string;
  principals: { name: string; kind: string }[];
  /** `changes` has a principal and a cell, in turn, wherever an object differs from the one before it. */
  objects: { name: string; kind: string; own: number[]; changes: number[]; doubts?: number[] }[];
  cells: PackedCell[];
  steps: [text: string[], place: string][];
  ways: { through: string; as: string; via: number[] }[];
  lacks: { action: string; missing: string[][] }[][];
  doubts: { action: string; reason: string; general: boolean; crowd: number }[];
  crowds: number[][];
  sections: Section<number>[];
  sheets: Sheet<number>[];
  texts: string[];
}

export interface PageData {
  project: string;
  /** Its date and commit, in a sentence. */
  stamp: string;
  environments: Environment[];
}
