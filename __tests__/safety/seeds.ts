import { type Options, scenario } from './scenario';
import { terraformApplier } from './terraform-applier';

/** One seed through real Terraform: the whole change, and one refused write that the seed chooses. */
export function sampled(seed: number, options: Options = {}) {
  return scenario(seed, terraformApplier, {
    refuse: (writes) => (writes > 0 ? [1 + (Math.floor(seed / 2) % writes)] : []),
    recover: [seed % 2 === 0 ? 'rerun' : 'revert'],
    ...options,
  });
}
