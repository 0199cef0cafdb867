import * as fs from 'node:fs';
import { join } from 'node:path';
import { hasTerraform, providerVersion } from './terraform';

/** A suite that needs a tool: skipped loudly where the tool is missing, and failed in CI unless it is `optional`. */
export function needs(what: string, present: boolean, optional = false) {
  return (name: string, body: () => void) => {
    if (present) describe(name, body);
    else if (process.env.CI === 'true' && !optional) {
      test(name, () => {
        throw new Error(`CI needs ${what}`);
      });
    } else describe.skip(`${name} [needs ${what}]`, body);
  };
}

export const withTerraform = needs('terraform on the PATH', hasTerraform);

export const withProvider = hasTerraform
  ? needs('the Databricks provider (npm run provider)', providerVersion !== undefined, true)
  : withTerraform;

/** Other people's files, which their licences keep out of this repository. */
export const SAMPLES = process.env.LAKEFORM_SAMPLES ?? join(__dirname, '..', '..', '..', 'shared');

export const withSamples = needs('sample files (LAKEFORM_SAMPLES)', fs.existsSync(join(SAMPLES, 'corpus')), true);

export function samples(folder: string) {
  const path = join(SAMPLES, 'corpus', folder);
  return fs.existsSync(path) ? fs.readdirSync(path).map((name) => join(path, name)) : [];
}
