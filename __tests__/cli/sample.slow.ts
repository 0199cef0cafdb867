import * as fs from 'node:fs';
import { join } from 'node:path';
import { lakeform, project, readTree, ROOT, scratch } from '../support/project';
import { EVENTS, KEYS } from '../support/sampled';

const sample = (args: string[], env = {}) =>
  lakeform(['sample', '--as-of', '2026-01-15', ...args], { cwd: ROOT, env: { ...process.env, ...env } });

test('it writes a file for each table, parents first, and says what it left out', async () => {
  const folder = scratch();
  const { code, output } = await sample(['--format', 'sql', '-o', folder, '--rows', '3', '--rows', 'trips=7']);
  expect(code).toBe(0);
  expect(output).toContain('sampling the environment dev; pass --env for another');
  expect(output).toContain('pedal_dev.raw.dock_events: gets no rows, since its columns are not declared');
  const sizes = Object.entries(readTree(folder)).map(([name, text]) => [name, text.match(/^ {2}\(/gm)?.length]);
  expect(sizes.filter(([name]) => String(name).includes('.rides.'))).toEqual([
    ['01-pedal_dev.rides.riders.sql', 3],
    ['01-pedal_dev.rides.stations.sql', 3],
    ['02-pedal_dev.rides.trips.sql', 7],
  ]);
});

test('the bytes are the same in any time zone and locale', async () => {
  const args = ['--specs', project(EVENTS), '--corrupt', '20%'];
  const here = await sample(args, { TZ: 'UTC', LC_ALL: 'C' });
  expect(here.output).toContain('a check is broken in 20 of 100 rows');
  const there = await sample(args, { TZ: 'Pacific/Chatham', LC_ALL: 'tr_TR.UTF-8' });
  expect(there.output.split('\n').sort()).toEqual(here.output.split('\n').sort());
});

test('other content is overwritten only with --force', async () => {
  const folder = scratch();
  const args = ['rides.*', '--env', 'prod', '-o', folder];
  fs.writeFileSync(join(folder, 'pedal.rides.trips.csv'), 'mine');
  expect(await sample(args)).toEqual({ code: 2, output: expect.stringContaining('pass --force') });
  expect(readTree(folder)).toEqual({ 'pedal.rides.trips.csv': 'mine' });
  expect((await sample([...args, '--force'])).code).toBe(0);
  expect(readTree(folder)['pedal.rides.trips.csv']).toMatch(/^trip_id,rider_id,/);
});

test.each([
  [[], 'a CSV holds one table, and there are 9; name one, or pass -o FOLDER or --format sql'],
  [['peple'], 'no table is called "peple"; did you mean "people"?'],
  [['tiny', '--rows', 'tyni=4'], 'no table is called "tyni"'],
  [['tiny', '--rows', '-1'], 'Write a whole number'],
  [['tiny', '--rows', '999999999'], 'ask for fewer rows or tables'],
  [['tiny', '--corrupt', '5'], 'Write a share from 0 to 1'],
])('%j is refused', async (args, message) => {
  expect(await sample(['--specs', project(KEYS), ...args])).toEqual({
    code: 2,
    output: expect.stringContaining(message),
  });
});
