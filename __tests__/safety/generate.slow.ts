import { EDIT_NAMES, generate } from './generate';
import { intentOf } from './goal';

const pairs = Array.from({ length: 150 }, (_, index) => generate(index + 1));

test('a seed always gives the same pair', () => {
  expect(generate(7)).toEqual(pairs[6]);
  expect(new Set(pairs.map(({ after }) => after['a.yaml'])).size).toBe(pairs.length);
});

test('few pairs are discarded', () => {
  expect(pairs.flatMap(({ discarded }) => discarded).slice(7)).toEqual([]);
});

test('the pairs have every edit and every kind of object, and some are plain', () => {
  expect(new Set(pairs.flatMap(({ edits }) => edits))).toEqual(new Set(EDIT_NAMES));
  const text = pairs.flatMap(({ before }) => Object.values(before)).join();
  const wanted = ['split: schema', 'split: catalog', 'pipeline:', 'raw.s.t', 'additive', 'owner:', 'when:', 'except:'];
  expect(wanted.filter((part) => !text.includes(part))).toEqual([]);
  expect(text).toMatch(/FROM \w+\.\w+\.v\d/);
  expect(pairs.filter(({ plain }) => plain).length).toBeGreaterThan(15);
});

test('a revert renames back what the change renames, and drops the column that it adds', () => {
  for (const { after, revert } of pairs) {
    const back = [...intentOf(after).renamedFrom].map(([name, old]) => [old, name] as const);
    expect(intentOf(revert).renamedFrom).toEqual(new Map(back));
  }
  const { revert } = pairs.find(({ edits }) => edits.join() === 'add a column');
  expect(intentOf(revert).drop).toEqual([expect.stringMatching(/\.extra\d+$/)]);
});
