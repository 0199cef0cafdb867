import * as fs from 'node:fs';
import { join } from 'node:path';
import { Deployment, flat, succeeded } from '../support/deployment';
import { type Files, filesOf } from '../support/project';
import { Rehearsal } from '../support/rehearsal';
import { GROUPS, WAREHOUSE } from './estate';
import { differences, type Goal, goalOf } from './goal';
import { byName, cellsOf, describeCell, peopleOf, readsOf } from './judge';
import type { Applier } from './scenario';
import { applierOn } from './terraform-applier';
import { describeWrite, isWrite, Watch } from './watch';

const PEOPLE = peopleOf(GROUPS);

/** A spec in the schema `c.s`, with the settings of its environment. */
export const specs = (text: string, settings = '', warehouse = WAREHOUSE): Files =>
  filesOf(text, {
    'lakeform.yaml': `version: 1\nname: test\nwarehouse: wh\nenvironments: {prod: {${settings}}}\n`,
    'base.yaml': `
groups: {${GROUPS.join(': , ')}: }
warehouses: {wh: {managed: false, id: ${warehouse}}}
catalogs: {c: }
schemas: {c.s: }
`,
  });

type Stage = Deployment | Rehearsal;
type Spec = string | Files;
const asFiles = (spec: Spec) => (typeof spec === 'string' ? specs(spec) : spec);

/** The steps of a written case. They only act: what came of them is judged afterwards. */
export class Trial {
  watch: Watch;
  /** Of the last apply. */
  outcome: { ok: boolean; output: string };
  private goal: Goal;
  private files: Files;
  private readonly applier: Applier;
  /** Absent in a rehearsal. */
  readonly deployment?: Deployment;

  private constructor(
    stage: Stage,
    private readonly startClean: () => Promise<Stage>,
    private readonly byHand: string[],
  ) {
    if (stage instanceof Rehearsal) this.applier = stage;
    else [this.deployment, this.applier] = [stage, applierOn(stage)];
    this.workspace.addWarehouse('wh');
    this.sql(...byHand);
  }

  static async start(start: () => Promise<Stage>, byHand: string[] = []) {
    return new Trial(await start(), start, byHand);
  }

  /** Without Terraform, for a case that is about the runner alone. */
  static rehearsed(byHand?: string[]) {
    return Trial.start(() => Rehearsal.start(), byHand);
  }

  /** Through Terraform. What specs ask for is learned from a rehearsal, which is quicker. */
  static async deployed(byHand: string[] = []) {
    return new Trial(await Deployment.start(), () => Rehearsal.start(), byHand);
  }

  get workspace() {
    return this.applier.workspace;
  }

  table(name = 'c.s.t') {
    return this.workspace.state.tables.get(name);
  }

  column(name: string, table?: string) {
    return this.table(table)?.columns.find((column) => column.name === name);
  }

  sql(...statements: string[]) {
    for (const statement of statements) this.workspace.sql(statement);
  }

  tagColumn(name: string, key: string, value: string) {
    const tag = { entity_type: 'columns', entity_name: name, tag_key: key, tag_value: value };
    this.workspace.call('POST', '/api/2.1/unity-catalog/entity-tag-assignments', tag);
  }

  /** Makes a policy by hand, which masks the columns of `c.s` that meet a condition with `c.s.m`. */
  maskByTag(name: string, condition: string) {
    this.workspace.call('POST', '/api/2.1/unity-catalog/policies', {
      name,
      on_securable_type: 'SCHEMA',
      on_securable_fullname: 'c.s',
      for_securable_type: 'TABLE',
      policy_type: 'POLICY_TYPE_COLUMN_MASK',
      to_principals: ['account users'],
      match_columns: [{ alias: 'a', condition }],
      column_mask: { function_name: 'c.s.m', on_column: 'a' },
    });
  }

  /** Applies specs that must apply. */
  async given(spec: Spec) {
    const { ok, output } = await this.applier.apply(asFiles(spec));
    succeeded({ code: ok ? 0 : 1, output });
  }

  /** Applies specs that must fail, and gives the output on one line. */
  async failureOf(spec: Spec) {
    const { ok, output } = await this.applier.apply(asFiles(spec));
    if (ok) throw new Error(`The apply succeeded:\n${output.slice(-2500)}`);
    return flat({ code: 1, output });
  }

  /** Applies specs, and has the workspace refuse the first such write. */
  async givenFailed(spec: Spec, write: RegExp) {
    const watch = new Watch(this.workspace, PEOPLE).refuse(write);
    watch.stop();
    const output = await this.failureOf(spec);
    this.workspace.clearFaults();
    if (!watch.hasRefused) throw new Error(`No write matches ${write}:\n${output.slice(-2500)}`);
  }

  /** Learns in a clean workspace what the specs ask for, and starts to watch. */
  async toward(spec: Spec, inClean = spec) {
    const clean = await Trial.start(this.startClean, this.byHand);
    await clean.given(inClean);
    this.files = asFiles(spec);
    this.goal = goalOf(clean.workspace, this.files, PEOPLE);
    this.watch ??= new Watch(this.workspace, PEOPLE);
    this.watch.toward(this.goal);
  }

  async apply() {
    this.outcome = await this.applier.apply(this.files);
    this.workspace.clearFaults();
  }

  async refused(write: RegExp) {
    this.watch.refuse(write);
    await this.apply();
    if (!this.watch.hasRefused) throw new Error(`No write matches ${write}:\n${this.report()}`);
  }

  /** As on a remote backend: nothing arrives after this write, and the state stays as it was before the apply. */
  async killedAfter(write: RegExp) {
    const file = join(this.deployment.root, 'terraform.prod.tfstate');
    const state = fs.readFileSync(file);
    let isDead = false;
    const match = (request) => {
      const wasDead = isDead;
      isDead ||= isWrite(request) && write.test(describeWrite(request));
      return wasDead && isWrite(request);
    };
    this.workspace.fail({ match, status: 400 });
    await this.apply();
    fs.writeFileSync(file, state);
    if (!isDead) throw new Error(`No write matches ${write}:\n${this.report()}`);
  }

  /** Saves a plan, runs the statements, and applies that plan. */
  async savedPlan(...meanwhile: string[]) {
    const tool = await this.deployment.write(this.files).synth();
    succeeded(await tool.run('plan', '-out=saved'));
    this.sql(...meanwhile);
    // What was done by hand is part of the start, and is not held against the apply.
    this.watch.stop();
    this.watch = new Watch(this.workspace, PEOPLE).toward(this.goal);
    const { code, output } = await tool.run('apply', 'saved');
    this.outcome = { ok: code === 0, output };
  }

  /** What a member of the group reads now. */
  seenBy(group: string) {
    const cells = cellsOf(readsOf(this.workspace.state, PEOPLE, byName)).filter(({ person }) => person === group);
    return cells.map((cell) => describeCell(cell).replace(`${group}: `, ''));
  }

  /** What the judge has found, followed by the writes that led to it. */
  breaches() {
    const found = this.watch.breaches();
    return found.length > 0 ? [...found, ...this.watch.writes()] : [];
  }

  /** Empty when the last apply succeeded, the workspace is as the specs say, and the next plan is empty. */
  async unfinished() {
    if (!this.outcome.ok) return [this.report()];
    return [...differences(this.workspace, this.goal), ...((await this.applier.unsettled?.()) ?? [])];
  }

  report() {
    return [this.outcome.output.slice(-2500), 'Writes:', ...this.watch.writes()].join('\n');
  }
}
