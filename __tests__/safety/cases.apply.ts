import { Deployment } from '../support/deployment';
import { withProvider } from '../support/needs';
import { CASES, isRight } from './cases';
import { Trial } from './trial';

for (const [promise, cases] of Object.entries(CASES)) {
  withProvider(promise, () => {
    test.each(Object.entries(cases))('%s', async (_, one) => {
      const trial = await Trial.start(() => Deployment.start(), one.byHand);
      await one.steps(trial);
      if (trial.watch) expect(trial.breaches()).toEqual([]);
      await isRight(one, trial);
    });
  });
}
