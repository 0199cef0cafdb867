import fs from 'node:fs';
import path from 'node:path';
import type { Estate } from '../../model/estate';
import { PACKAGE_ROOT } from '../../package-root';
import { soundSpecs, type SpecOptions } from '../check';
import type { Backend } from '../../model/settings';
import { backendOf } from '../stacks/backend';
import { planStacks } from '../stacks/split';
import { Escaper } from './escape';
import { terraformJson } from './write-json';

/** The output folder of `cdktf synth`, written without loading cdktf. The tests hold the two to the same content. */

/** `removed` blocks came in 1.7. */
export const TERRAFORM_VERSIONS = '>= 1.7.0';
/** The folder in a stack, and the construct, that hold what is Lakeform's. */
export const OWN = 'lakeform';
/** Of cdktf's manifest and metadata. */
const FORMAT = '0.21.0';

export function providerVersions({ providerVersion, monitors }: Estate): string {
  const excludesTables = [...monitors.values()].some(({ excluded }) => excluded.length > 0);
  return excludesTables ? `${providerVersion}, >= 1.102.0` : providerVersion;
}

export function writeOwnFiles(stackFolder: string, files: ReadonlyMap<string, string>): void {
  const folder = path.join(stackFolder, OWN);
  fs.rmSync(folder, { recursive: true, force: true });
  const runner = fs.readFileSync(path.join(PACKAGE_ROOT, 'dist', 'runner.cjs'), 'utf8');
  for (const [name, content] of [['runner.cjs', runner] as const, ...files]) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), content);
  }
}

/** What a stack holds besides its blocks. */
function frameOf(estate: Estate, stackName: string): Record<string, unknown> {
  const { type, settings } = backendOf(estate, stackName) as Backend;
  return {
    '//': { metadata: { backend: type, overrides: { stack: ['terraform'] }, stackName, version: FORMAT }, outputs: {} },
    provider: { databricks: [new Escaper().deep({ host: estate.host, profile: estate.profile })] },
    terraform: {
      backend: { [type]: settings },
      required_providers: { databricks: { source: 'databricks/databricks', version: providerVersions(estate) } },
      required_version: TERRAFORM_VERSIONS,
    },
  };
}

/** Writes the stacks into a folder, which is left alone when the specs have an error. Gives the stacks' names. */
export function synthSpecs(outdir: string, options: SpecOptions): string[] {
  const plans = soundSpecs(options).estates.flatMap((estate) =>
    planStacks(estate).stacks.map((plan) => ({ estate, plan })),
  );
  const entries = plans.map(({ estate, plan }) => {
    const { name, needs, files } = plan;
    const workingDirectory = `stacks/${name}`;
    const synthesizedStackPath = `${workingDirectory}/cdk.tf.json`;
    writeOwnFiles(path.join(outdir, workingDirectory), files);
    fs.writeFileSync(
      path.join(outdir, synthesizedStackPath),
      terraformJson(plan, `${name}/${OWN}`, frameOf(estate, name)),
    );
    const stackMetadataPath = `${workingDirectory}/metadata.json`;
    const paths = { stackMetadataPath, synthesizedStackPath, workingDirectory };
    return [name, { annotations: [], constructPath: name, dependencies: needs, name, ...paths }] as const;
  });
  const manifest = { stacks: Object.fromEntries(entries), version: FORMAT };
  fs.writeFileSync(path.join(outdir, 'manifest.json'), JSON.stringify(manifest, undefined, 2));
  return entries.map(([name]) => name);
}
