import { withProvider } from '../support/needs';
import { ReleasedDeployment, withRelease } from '../support/release';
import { CASES } from './cases';
import { Trial } from './trial';

const KNOWN_FAULTS = Object.values(CASES)
  .flatMap((cases) => Object.entries(cases))
  .filter(([, { released }]) => released);

withProvider('the judge', () =>
  withRelease('catches the release', () => {
    test.each(KNOWN_FAULTS)('when %s', async (_, { byHand, steps, released }) => {
      const trial = await Trial.start(() => ReleasedDeployment.start(), byHand);
      await steps(trial);
      expect(trial.watch.breaches()).toContainEqual(expect.stringMatching(released));
    });
  }),
);
