import type { Origin } from '../../model/source/origin';
import { type Note, pairs, type Sides } from './change';
import { editText, same } from './values';

/**
 * The words in which each field of the model says what a change to it means. The Terraform is written from the model
 * alone, and a table of meanings does not compile while it lacks a field, so no change can go unseen.
 */

/** One object before and after. */
export interface Versions<Owner> {
  sides: Sides;
  old: Owner;
  now: Owner;
}

/** A value of an object that differs between the two. */
export interface Edit<Owner, Value> extends Versions<Owner> {
  was: Value;
  is: Value;
  /** What the specs call it. */
  key: string;
  at?: Origin;
}

export type Meaning<Owner, Value> = (edit: Edit<Owner, Value>) => Note[];

/**
 * `derived`: it follows from other fields, or only says where things are written.
 * `by effect`: it is compared by what it lets each principal do, in `privileges.ts` or `policies.ts`.
 */
export type Meanings<Part, Owner = Part> = {
  [Field in keyof Part]-?: Meaning<Owner, Part[Field]> | 'derived' | 'by effect';
};

/** Says why an edit matters, if it does. */
type Test<Owner, Value> = (edit: Edit<Owner, Value>) => string | false | undefined;

export const harmless: Meaning<unknown, unknown> = (edit) => [{ change: 'changed', detail: editText(edit) }];

/** It cannot be shown to be harmless. */
export const unjudged: Meaning<unknown, unknown> = (edit) => [
  { change: 'widened', detail: `${editText(edit)}, and may show more` },
];

function when(change: Note['change']) {
  return <Owner, Value>(test: Test<Owner, Value>): Meaning<Owner, Value> =>
    (edit) => {
      const detail = test(edit);
      return detail ? [{ change, detail }] : harmless(edit);
    };
}

export const widens = when('widened');
export const weakens = when('weakened');
export const deletes = when('dropped');

/** The verdicts of several meanings. The edit is harmless only if all find it so. */
export function all<Owner, Value>(...meanings: Meaning<Owner, Value>[]): Meaning<Owner, Value> {
  return (edit) => {
    const notes = meanings.flatMap((meaning) => meaning(edit));
    const grave = notes.filter(({ change }) => change !== 'changed');
    return grave.length > 0 ? grave : notes.slice(0, 1);
  };
}

export function judged<Owner, Value>(meaning: Meaning<Owner, Value>, edit: Edit<Owner, Value>): Note[] {
  return same(edit.was, edit.is) ? [] : meaning(edit).map((note) => ({ ...note, at: note.at ?? edit.at }));
}

/** For a field that the specs call otherwise. */
export function called<Owner extends { at: Origin }, Value>(
  key: string,
  meaning: Meaning<Owner, Value>,
): Meaning<Owner, Value> {
  return (edit) => judged(meaning, { ...edit, key, at: edit.now.at.get(key) });
}

/** For a field of which only a part, or a normal form, counts. */
export function seenAs<Owner, Value, Seen>(
  see: (value: Value, owner: Owner) => Seen,
  meaning: Meaning<Owner, Seen>,
): Meaning<Owner, Value> {
  return (edit) => judged(meaning, { ...edit, was: see(edit.was, edit.old), is: see(edit.is, edit.now) });
}

/** Judges the entries of a map one by one. Each is called by the word and its own name, which is also its `item`. */
export function each<Owner, Value>(
  word: string,
  meaning: (edit: Edit<Owner, Value | undefined> & { item: string }) => Note[],
): Meaning<Owner, Iterable<readonly [name: string, value: Value, at?: Origin]> | undefined> {
  return (edit) =>
    pairs(edit.was ?? [], edit.is ?? [], ([name]) => name).flatMap(({ old, now, either: [item] }) =>
      judged((entry) => meaning({ ...entry, item }), {
        ...edit,
        was: old?.[1],
        is: now?.[1],
        key: `${word} ${item}`.trim(),
        at: now?.[2] ?? edit.at?.get(item),
      }),
    );
}

const keyOf = (field: string): string => field.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

/** Judges each field in which two versions of an object, or of a part of it, differ. */
export function fieldNotes<Part, Owner>(
  meanings: Meanings<Part, Owner>,
  { sides, old, now, was, is, key: prefix, at }: Edit<Owner, Part>,
): Note[] {
  const notes: Note[] = [];
  for (const field in meanings) {
    const meaning = meanings[field] as Meaning<Owner, Part[typeof field]> | string;
    if (typeof meaning === 'string' || same(was[field], is[field])) continue;
    const key = keyOf(field);
    const edit = { sides, old, now, was: was[field], is: is[field], key: `${prefix} ${key}`.trim(), at: at?.get(key) };
    for (const note of meaning(edit)) notes.push({ ...note, at: note.at ?? edit.at });
  }
  return notes;
}

/** What it means that an object of a kind is edited, made or removed. */
export interface KindMeaning<Owner> {
  fields: Meanings<Owner>;
  /** What other edits do to it, even when none of its own fields differs. */
  effects?: (versions: Versions<Owner>) => Note[];
  /** What a new one may do, besides the access that is granted on it. */
  added?: (now: Owner, sides: Sides) => Note[];
  /** In place of the usual words for a removal. */
  removed?: (old: Owner, sides: Sides) => Note[] | undefined;
  /** What it is, whatever it is called. One that goes and one that comes with the same are one that is renamed. */
  identity?: (object: Owner) => unknown;
}
