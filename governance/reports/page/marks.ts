import { h } from './dom';
import type { Cell } from './model';

/** Each has a sign of its own, so that colour is never all that tells two apart. */
const MARKS: Record<string, [sign: string, meaning: string]> = {
  read: ['R', 'read'],
  limited: ['R*', 'read, filtered or masked'],
  write: ['W', 'write'],
  create: ['C', 'create'],
  manage: ['G', 'can grant themselves'],
  indirect: ['↪', 'indirect'],
  unknown: ['?', 'unknown'],
};

const described = (name: string): [string, string] => MARKS[name] ?? [name.charAt(0).toUpperCase(), name];

export const meaning = (name: string): string => described(name)[1];

export const mark = (name: string): HTMLElement =>
  h('span', { className: `mark ${name}`, ariaHidden: 'true' }, described(name)[0]);

export const explained = (name: string): HTMLElement =>
  h('span', { className: 'explained' }, mark(name), meaning(name));

export const legend = (): HTMLElement => h('span', { className: 'legend' }, ...Object.keys(MARKS).map(explained));

export function marksOf({ actions, isLimited, ways, doubts }: Cell): string[] {
  const direct = actions.map((action) => (action === 'read' && isLimited ? 'limited' : action));
  const isUnknown = doubts.some(({ general }) => !general);
  return [...direct, ...(ways.length > 0 ? ['indirect'] : []), ...(isUnknown ? ['unknown'] : [])];
}
