import fs from 'node:fs';
import path from 'node:path';

import type { Estate } from '../compiler/estate';
import { loadSources } from '../compiler/load';
import { hasErrors, UsageError } from '../compiler/problems';
import { tuneProcessForParser } from '../compiler/sql/parser';
import { problemReport, SpecError, wantsColor } from '../formats/problems';
import type { CheckOptions } from '../governance/check';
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
import { type FromSpecs, Registry } from './registry';
import { Escaper } from './text';
import { checkAll } from './check';
import { terraformJson } from './direct';
import { type Backend as BackendSettings, backendOf } from './remote';
import { planStacks } from './split';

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

/** A stack that writes the resources of its specs by the short cut in `direct.ts`, unless the program could tell. */
class SpecStack extends TerraformStack {
  private overridesResources = false;

  constructor(scope: Construct, id: string) {
    super(scope, id);
    const stock = this.synthesizer;
    this.synthesizer = {
      synthesize: (session) => {
        const registry = Registry.of(this);
        const blocks = this.overridesResources || App.of(this).hclOutput ? undefined : registry.takeBlocks();
        stock.synthesize(session);
        if (!blocks) return;
        const file = path.join(session.outdir, session.manifest.forStack(this).synthesizedStackPath);
        const rest = JSON.parse(fs.readFileSync(file, 'utf8')) as Record<string, unknown>;
        fs.writeFileSync(file, terraformJson(blocks, registry.node.path, rest));
      },
    };
  }

  override addOverride(overridePath: string, value: unknown): void {
    this.overridesResources ||= !/^(terraform|provider)(\.|$)/.test(overridePath);
    super.addOverride(overridePath, value);
  }
}

function addStack(scope: Construct, fromSpecs: FromSpecs): TerraformStack {
  const { estate, plan } = fromSpecs;
  const name = plan?.name ?? estate.environment;
  const stack = new SpecStack(scope, name);
  const escape = new Escaper();
  const { type, settings } = backendOf(estate, name) as BackendSettings;
  if (!estate.backend) new LocalBackend(stack, settings);
  else new Backend(stack, type, settings);
  new DatabricksProvider(stack, 'databricks', { host: escape.text(estate.host), profile: escape.text(estate.profile) });
  stack.addOverride('terraform.required_providers.databricks.version', providerVersions(estate));
  stack.addOverride('terraform.required_version', TERRAFORM_VERSIONS);
  Registry.of(stack).fromSpecs = fromSpecs;
  return stack;
}

function addEnvironment(scope: Construct, fromSpecs: FromSpecs): TerraformStack[] {
  if (!fromSpecs.estate.split) return [addStack(scope, fromSpecs)];
  const plans = planStacks(fromSpecs.estate).stacks;
  const stacks = new Map(plans.map((plan) => [plan.name, addStack(scope, { ...fromSpecs, plan })]));
  // From the last, since cdktf walks every path below each new dependency.
  for (const { name, needs } of [...plans].reverse()) {
    for (const other of needs) stacks.get(name)?.addDependency(stacks.get(other) as TerraformStack);
  }
  return [...stacks.values()];
}

export interface SpecOptions extends CheckOptions {
  /** The folder of `lakeform.yaml`. Default: `specs`. */
  specs?: string;
}

/**
 * One stack for each environment of the specs, named after it, or several in dependency order when it is split.
 * Warnings go to standard error.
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
  const { estates, problems } = checkAll(sources, options);
  if (hasErrors(problems)) throw new SpecError(problems);
  if (problems.length > 0) process.stderr.write(problemReport(problems, wantsColor(process.stderr)));
  return (scope) => estates.flatMap((estate) => addEnvironment(scope, { estate, sources, options }));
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
