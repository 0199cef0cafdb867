import fs from 'node:fs';
import path from 'node:path';
import { tuneProcessForParser } from '../../formats/sql/parser';
import { SpecError } from '../../governance/reports/problems';
import { UsageError } from '../../model/problems';
import { soundSpecs, type SpecOptions } from '../check';
import type { Backend as BackendSettings } from '../../model/settings';
import { backendOf } from '../stacks/backend';
import { planStacks } from '../stacks/split';
import {
  App,
  type Construct,
  DatabricksProvider,
  DataTerraformRemoteState,
  LocalBackend,
  TerraformBackend,
  type TerraformRemoteState,
  TerraformStack,
} from '../terraform/cdktf';
import { Escaper } from '../terraform/escape';
import { providerVersions, TERRAFORM_VERSIONS } from '../terraform/write-folder';
import { terraformJson } from '../terraform/write-json';
import { type FromSpecs, StackContents } from './stack-contents';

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

/** A stack that writes the resources of its specs by the short cut in `write-json.ts`, unless the program could tell. */
class SpecStack extends TerraformStack {
  private overridesResources = false;

  constructor(scope: Construct, id: string) {
    super(scope, id);
    const stock = this.synthesizer;
    this.synthesizer = {
      synthesize: (session) => {
        const contents = StackContents.of(this);
        const blocks = this.overridesResources || App.of(this).hclOutput ? undefined : contents.takeBlocks();
        stock.synthesize(session);
        if (!blocks) return;
        const file = path.join(session.outdir, session.manifest.forStack(this).synthesizedStackPath);
        const rest = JSON.parse(fs.readFileSync(file, 'utf8')) as Record<string, unknown>;
        fs.writeFileSync(file, terraformJson(blocks, contents.node.path, rest));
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
  StackContents.of(stack).fromSpecs = fromSpecs;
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

/**
 * One stack for each environment of the specs, named after it, or several in dependency order when it is split.
 * Warnings go to standard error.
 *
 * @throws SpecError with every problem, when one of them is an error
 */
export function stacksFromSpecs(scope: Construct, options: SpecOptions = {}): TerraformStack[] {
  const { sources, estates } = soundSpecs(options);
  return estates.flatMap((estate) => addEnvironment(scope, { estate, sources, options }));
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
