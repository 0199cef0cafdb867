import * as fs from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { Deployment, succeeded } from '../support/deployment';
import { withProvider } from '../support/needs';
import { ROOT, writeFiles } from '../support/project';
import { splitBy } from '../support/split';
import { run, terraformEnv } from '../support/terraform';

const { jobs } = parse(fs.readFileSync(join(ROOT, 'templates', 'workflow.yml'), 'utf8'));
const SPEC =
  'schemas: {c.x: }\ntables: {c.s.t: {columns: [{name: id, type: int}]}, c.x.t: {columns: [{name: id, type: int}]}}';

withProvider('the shell steps of the CI workflow', () => {
  test('apply every stack, and plan only the one that a change touches', async () => {
    const deployment = await Deployment.start();
    const { root, workspace } = deployment;
    const lakeform = `node ${JSON.stringify(join(ROOT, 'dist', 'cli', 'main.js'))}`;
    writeFiles(root, { 'package.json': JSON.stringify({ scripts: { lakeform } }) });
    const summary = join(root, 'summary.md');
    const env = terraformEnv(workspace, {
      ENVIRONMENT: 'prod',
      GITHUB_STEP_SUMMARY: summary,
      TF_CLI_ARGS: '-no-color',
    });
    const shell = async (script: string) => succeeded(await run('bash', ['-ec', script], { cwd: root, env })).output;
    const job = (name: string) => shell(jobs[name].steps.flatMap((step) => (step.name ? step.run : [])).join('\n'));
    const commit = (spec: string) => {
      deployment.write(spec, splitBy('schema'));
      return shell('git init -q && git add specs && git -c user.name=t -c user.email=t@example.com commit -qm change');
    };

    await commit(SPEC);
    await job('apply');
    expect([...workspace.state.tables.keys()].sort()).toEqual(['c.s.t', 'c.x.t']);

    await commit(SPEC.replace('c.x.t: {', 'c.x.t: {description: New, '));
    await job('review');
    expect(fs.readFileSync(summary, 'utf8')).toContain('### Stacks to plan in prod\n\n- `prod--c--x`');
    workspace.requests.length = 0;
    const plan = await job('plan');
    expect(plan.match(/^Plan: |No changes/gm)).toEqual(['Plan: ']);
    expect(plan).toMatch(/\+ comment += "New"/);
    expect(workspace.requests.filter(({ path }) => path.includes('c.s'))).toEqual([]);
  });
});
