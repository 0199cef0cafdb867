import { Rehearsal } from '../support/rehearsal';
import { scenario } from './scenario';

/** LAKEFORM_SEED and LAKEFORM_COUNT choose other seeds. */
const { LAKEFORM_SEED = '1', LAKEFORM_COUNT = '150' } = process.env;
const seeds = Array.from({ length: Number(LAKEFORM_COUNT) }, (_, index) => Number(LAKEFORM_SEED) + index);

describe("random changes through the runner's planner", () => {
  let runs = 0;
  afterAll(() => process.stderr.write(`${runs} changes from ${seeds.length} seeds were clean.\n`));

  test.each(seeds)('seed %d opens and loses nothing, with each write refused in turn', async (seed) => {
    const refuse = process.env.LAKEFORM_REFUSE === 'none' ? 'none' : 'each';
    const done = await scenario(seed, () => Rehearsal.start(), { refuse, kill: seed % 3 === 0 });
    expect(done.runs).toBe(refuse === 'each' ? 1 + 2 * done.writes : 1);
    runs += done.runs;
  });
});
