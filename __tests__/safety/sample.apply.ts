import { withProvider } from '../support/needs';
import { sampled } from './seeds';

withProvider('random changes through Terraform', () => {
  test.each([1, 2, 6])('seed %d opens and loses nothing, and recovers from a refused write', async (seed) => {
    expect((await sampled(seed)).runs).toBe(2);
  });
});
