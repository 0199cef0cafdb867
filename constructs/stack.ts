import fs from 'node:fs';

import type { Estate } from '../compiler/estate';
import { loadSources, type Sources } from '../compiler/load';
import { hasErrors, UsageError } from '../compiler/problems';
import { tuneProcessForParser } from '../compiler/sql/parser';
import { objectOf } from '../formats/json';
import { problemReport, SpecError, wantsColor } from '../formats/problems';
import { check, type CheckOptions } from '../governance/check';
import {
  App,
  type Construct,
  DatabricksProvider,
  DataTerraformRemoteState,
  LocalBackend,
  TerraformBackend,
  type TerraformRemoteState,
  TerraformStack,
} from './cdktf';
import { Registry } from './registry';
import { Escaper } from './text';

/** `removed` blocks came in 1.7. */
const TERRAFORM_VERSIONS = '>= 1.7.0';

/** Any backend, with its settings as Terraform spells them. */
class Backend extends TerraformBackend {
  constructor(
    scope: Construct,
    private readonly type: string,
    private readonly settings: Record<string, unknown>,
  ) {
    super(scope, 'backend', type);
  }

  getRemoteStateDataSource(scope: Construct, name: string): TerraformRemoteState {
    const state = new DataTerraformRemoteState(scope, name, { organization: '', workspaces: { name: '' } });
    state.addOverride('backend', this.type);
    state.addOverride('config', { organization: undefined, workspaces: undefined, ...this.settings });
    return state;
  }

  protected override synthesizeAttributes(): Record<string, unknown> {
    return this.settings;
  }
}

function providerVersions({ providerVersion, monitors }: Estate): string {
  const excludesTables = [...monitors.values()].some(({ excluded }) => excluded.length > 0);
  return excludesTables ? `${providerVersion}, >= 1.102.0` : providerVersion;
}

function addStack(scope: Construct, estate: Estate, sources: Sources, options: CheckOptions): TerraformStack {
  const stack = new TerraformStack(scope, estate.environment);
  const escape = new Escaper();
  const [backend] = Object.entries(estate.backend ?? {});
  // cdktf's own default is an absolute path, which would differ from one checkout to the next.
  if (!backend) new LocalBackend(stack, { path: `../../../terraform.${estate.environment}.tfstate` });
  else new Backend(stack, backend[0], objectOf(backend[1]));
  new DatabricksProvider(stack, 'databricks', { host: escape.text(estate.host), profile: escape.text(estate.profile) });
  stack.addOverride('terraform.required_providers.databricks.version', providerVersions(estate));
  stack.addOverride('terraform.required_version', TERRAFORM_VERSIONS);
  Registry.of(stack).fromSpecs = { sources, options, estate };
  return stack;
}

export interface SpecOptions extends CheckOptions {
  /** The folder of `lakeform.yaml`. Default: `specs`. */
  specs?: string;
}

/**
 * One stack for each environment of the specs, named after it. Warnings go to standard error.
 *
 * @throws SpecError with every problem, when one of them is an error
 */
export function stacksFromSpecs(scope: Construct, options: SpecOptions = {}): TerraformStack[] {
  return checkedSpecs(options)(scope);
}

/** Writes the stacks into a folder, which is left alone when the specs have an error. Gives the stacks' names. */
export function synthSpecs(outdir: string, options: SpecOptions): string[] {
  const addStacks = checkedSpecs(options);
  fs.mkdirSync(outdir, { recursive: true });
  const app = new App({ outdir });
  const stacks = addStacks(app);
  app.synth();
  return stacks.map((stack) => stack.node.id);
}

function checkedSpecs(options: SpecOptions): (scope: Construct) => TerraformStack[] {
  const sources = loadSources(options.specs ?? 'specs');
  const { estates, problems } = check(sources, options);
  if (hasErrors(problems)) throw new SpecError(problems);
  if (problems.length > 0) process.stderr.write(problemReport(problems, wantsColor(process.stderr)));
  return (scope) => estates.map((estate) => addStack(scope, estate, sources, options));
}

/** Runs a cdktf app. A mistake in its specs or props ends it with a report, and not a stack trace. */
export function synthApp(build: (app: App) => void): void {
  tuneProcessForParser();
  try {
    const app = new App();
    build(app);
    app.synth();
  } catch (error) {
    if (!(error instanceof SpecError || error instanceof UsageError)) throw error;
    process.stderr.write(`${error.message.trimEnd()}\n`);
    process.exitCode = error instanceof SpecError ? 1 : 2;
  }
}
