import * as fs from 'node:fs';
import { join } from 'node:path';
import { planStacks } from '../../constructs/stacks/split';
import { atEnd } from './cleanup';
import { compileFolder, type Files, filesOf, scratch, writeFiles } from './project';
import { synthInto } from './synth';
import { type Outcome, terraform } from './terraform';
import { type Options, startWorkspace, type Workspace } from './workspace';

/** Terraform wraps its messages and draws a bar beside them. */
export const flat = ({ output }: Outcome) => output.replace(/[\s│]+/g, ' ');

export function succeeded(outcome: Outcome) {
  if (outcome.code !== 0) throw new Error(`exit code ${outcome.code}:\n${outcome.output.slice(-6000)}`);
  return outcome;
}

export async function openWorkspace(options?: Options) {
  const workspace = await startWorkspace(options);
  atEnd(() => workspace.close());
  return workspace;
}

/** A checkout with its Terraform state, against one loopback workspace. */
export class Deployment {
  root = scratch();
  env = 'prod';
  extraEnv: Record<string, string | undefined> = {};
  /** Changes `cdk.tf.json` after each synth. */
  rewrite?: (json) => unknown;

  constructor(readonly workspace: Workspace) {}

  static async start(options?: Options) {
    return new Deployment(await openWorkspace(options));
  }

  get specs() {
    return join(this.root, 'specs');
  }

  get stack() {
    return join(this.root, 'cdktf.out', 'stacks', this.env);
  }

  get terraform() {
    return terraform(this.stack, this.workspace, this.extraEnv);
  }

  write(spec: string | Files, more?: Files) {
    fs.rmSync(this.specs, { recursive: true, force: true });
    writeFiles(this.specs, filesOf(spec, more));
    return this;
  }

  async synth() {
    synthInto(join(this.root, 'cdktf.out'), this.specs);
    const file = join(this.stack, 'cdk.tf.json');
    if (this.rewrite) fs.writeFileSync(file, JSON.stringify(this.rewrite(JSON.parse(fs.readFileSync(file, 'utf8')))));
    if (!fs.existsSync(join(this.stack, '.terraform'))) succeeded(await this.terraform.init());
    return this.terraform;
  }

  async attempt(spec: string | Files, more?: Files) {
    return (await this.write(spec, more).synth()).apply();
  }

  /** Applies, and requires that a second plan is empty. */
  async apply(spec: string | Files, more?: Files) {
    this.write(spec, more);
    return this.settle();
  }

  async settle(...args: string[]) {
    const tool = await this.synth();
    const applied = succeeded(await tool.apply(...args));
    const second = succeeded(await tool.plan());
    expect(applied.output + second.output).not.toContain('Warning:');
    expect(this.workspace.unknownRoutes).toEqual([]);
    return applied;
  }

  /** Synthesizes, and gives Terraform for each stack of the environment, in order. */
  async stacks() {
    synthInto(join(this.root, 'cdktf.out'), this.specs);
    const [estate] = compileFolder(this.specs, { env: this.env }).estates;
    const tools = new Map<string, ReturnType<typeof terraform>>();
    for (const { name } of planStacks(estate).stacks) {
      const folder = join(this.root, 'cdktf.out', 'stacks', name);
      const tool = terraform(folder, this.workspace, this.extraEnv);
      if (!fs.existsSync(join(folder, '.terraform'))) succeeded(await tool.init());
      tools.set(name, tool);
    }
    return tools;
  }

  async expectEmptyPlans() {
    for (const tool of (await this.stacks()).values())
      expect(succeeded(await tool.plan()).output).not.toContain('Warning');
  }

  async settleStacks() {
    for (const tool of (await this.stacks()).values()) succeeded(await tool.apply());
    await this.expectEmptyPlans();
  }

  /** Keeps the state, and nothing else. */
  checkOutAgain() {
    const state = `terraform.${this.env}.tfstate`;
    const earlier = this.root;
    this.root = scratch();
    fs.copyFileSync(join(earlier, state), join(this.root, state));
  }

  table(name = 'c.s.t') {
    return this.workspace.state.tables.get(name);
  }

  /** Collects each moment at which `holds` is false. */
  watch(holds: () => unknown) {
    const breaches: string[] = [];
    this.workspace.onChange(({ method, path, body }) => {
      if (!holds()) breaches.push(`${method} ${path} ${JSON.stringify(body)}`);
    });
    return breaches;
  }

  /** The statements that `action` runs, without their backticks. */
  async statementsOf(action: () => Promise<unknown>) {
    const before = this.workspace.statements.length;
    await action();
    return this.workspace.statements.slice(before).map((statement) => statement.replaceAll('`', ''));
  }
}
