import { withProvider } from '../support/needs';
import { sampled } from './seeds';

/**
 * `npm run test:long` takes LAKEFORM_COUNT seeds from LAKEFORM_SEED on, or those that LAKEFORM_SEEDS lists. With
 * LAKEFORM_REFUSE set to `each`, `none` or the number of a write, a refusal is followed by a rerun and by a revert.
 */
const { LAKEFORM_SEED = '1', LAKEFORM_COUNT = '50', LAKEFORM_SEEDS, LAKEFORM_REFUSE } = process.env;

const seeds =
  LAKEFORM_SEEDS?.split(',').map(Number) ??
  Array.from({ length: Number(LAKEFORM_COUNT) }, (_, index) => Number(LAKEFORM_SEED) + index);

const refuse = (['each', 'none'] as const).find((word) => word === LAKEFORM_REFUSE) ?? Number(LAKEFORM_REFUSE);
if (!seeds.every(Number.isInteger) || (LAKEFORM_REFUSE && !refuse)) {
  throw new Error('Seeds are whole numbers, and LAKEFORM_REFUSE is each, none or a number from 1.');
}

withProvider('random changes through Terraform', () => {
  const clean = { seeds: 0, runs: 0 };
  const say = (line: string) => process.stderr.write(`${line}\n`);
  afterAll(() => say(`${clean.seeds} of ${seeds.length} seeds were clean, with ${clean.runs} changes between them.`));

  test.each(seeds)(
    'seed %d',
    async (seed) => {
      // Jest reports only when the file ends, and a long run is often cut short.
      const { runs } = await sampled(seed, refuse ? { refuse, recover: ['rerun', 'revert'] } : {}).catch((error) => {
        say(error.message);
        throw error;
      });
      say(`Seed ${seed} is clean. So far: ${++clean.seeds} seeds, ${(clean.runs += runs)} changes.`);
    },
    4 * 3_600_000,
  );
});
