import * as fs from 'node:fs';
import { join } from 'node:path';
import { openWorkspace } from './deployment';
import { type Files, project, ROOT, scratch } from './project';
import { synthInto } from './synth';
import { run } from './terraform';

export const RUNNER = join(ROOT, 'dist', 'runner.cjs');

/** The built runner, started as Terraform starts it, against a workspace that has the table `c.s.t`. */
export async function startRunner() {
  const workspace = await openWorkspace();
  ['CREATE CATALOG c', 'CREATE SCHEMA c.s', 'CREATE TABLE c.s.t (id int, a string)'].forEach(workspace.sql);
  const [home, out] = [scratch(), scratch()];
  // The folder also names the lock, which test processes must not share.
  const record = { folder: `/Shared/.lakeform/${new URL(workspace.url).port}`, key: 'key' };
  workspace.call('POST', '/api/2.0/workspace/mkdirs', { path: record.folder });
  const warehouse = workspace.addWarehouse('wh');
  const folderOf = (stack: string) => join(out, 'stacks', stack);

  const optionsFor = (task, env = {}) => ({
    cwd: task.stack ? folderOf(task.stack) : out,
    env: {
      HOME: home,
      TMPDIR: home,
      LAKEFORM_WAREHOUSE_ID: warehouse,
      DATABRICKS_HOST: workspace.url,
      DATABRICKS_TOKEN: workspace.token,
      LAKEFORM_TASK: JSON.stringify(task),
      ...env,
    },
  });
  const runner = (task: object, env = {}, mode = 'apply') =>
    run(process.execPath, [RUNNER, mode], optionsFor(task, env));

  /** Synthesizes, and gives the task that a plan would hold for the last phase of the stack. */
  const plan = (spec: string, more?: Files, stack = 'prod') => {
    synthInto(out, project(spec, more));
    const { locals } = JSON.parse(fs.readFileSync(join(folderOf(stack), 'cdk.tf.json'), 'utf8'));
    return { do: 'open', stack, first: stack === 'prod' ? undefined : 'prod', digest: locals.wanted_digest, record };
  };
  return { workspace, runner, plan, optionsFor, folderOf, home, warehouse };
}
