import { lakeform, project, ROOT } from '../support/project';

const explain = async (name: string) =>
  JSON.parse((await lakeform(['explain', name, '--env', 'prod', '--format', 'json'], { cwd: ROOT })).output).objects;

test('a column shows all that dropping it would break, also through a view', async () => {
  const [{ readBy }] = await explain('trips.minutes');
  expect(readBy.map(({ kind, name, through }) => [kind, name, through])).toEqual([
    ['view', 'pedal.rides.daily_trips', undefined],
    ['Genie space', 'rides', undefined],
    ['dashboard', 'ridership', 'pedal.rides.daily_trips'],
  ]);
});

test('a value shows where it was written, the variables in it, or that it is a default', async () => {
  const [{ values, reads }] = await explain('empty_stations');
  expect(values).toContainEqual({
    key: 'when',
    value: 'empty > 5',
    from: { file: 'specs/rides/insights.yaml', line: 8, column: 11 },
    variables: [{ name: 'empty_station_limit', from: { file: 'specs/lakeform.yaml', line: 19, column: 28 } }],
  });
  expect(values).toContainEqual({ key: 'paused', value: 'false', from: 'default', variables: [] });
  expect(reads).toEqual({
    tables: ['pedal.rides.stations'],
    functions: [],
    columns: ['pedal.rides.stations.bikes'],
    unknown: false,
  });
});

test('as text', async () => {
  const cwd = project(
    'views:\n  v: {sql: SELECT a + b AS n FROM far.s.t, grants: {analysts: read}}\n  w: {sql: SELECT n FROM c.s.v}',
  );
  expect((await lakeform(['explain', 'V', '--specs', '.'], { cwd })).output).toMatchSnapshot();
});

test('an unknown name gets a suggestion', async () => {
  expect(await lakeform(['explain', 'trips.minuts'], { cwd: ROOT })).toEqual({
    code: 2,
    output: 'lakeform: nothing is called "trips.minuts"; did you mean "trips.minutes"?\n',
  });
});
