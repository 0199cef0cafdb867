import * as fs from 'node:fs';
import { join } from 'node:path';
import { Deployment, flat, succeeded } from '../support/deployment';
import { against, jsonOf, runPrinted, writesOf } from '../support/live';
import { withProvider } from '../support/needs';
import { ROOT, writeFiles } from '../support/project';
import { ACROSS, splitBy } from '../support/split';

const restack = ({ workspace, root }: Deployment, env = {}, ...flags: string[]) =>
  against(workspace, ['restack', '--env', 'prod', ...flags], { cwd: root, env });

async function expectAllStop(deployment: Deployment) {
  for (const tool of (await deployment.stacks()).values()) expect((await tool.apply()).code).toBe(1);
}

withProvider('a split environment', () => {
  test('applies in order, never opens a table before its filter, and follows a function across stacks', async () => {
    const deployment = await Deployment.start();
    const { workspace } = deployment;
    const breaches = deployment.watch(
      () => !workspace.grants('catalog', 'c').analysts || deployment.table().row_filter,
    );
    await deployment.write(ACROSS, splitBy('schema')).settleStacks();
    expect(deployment.table('c.marts.m').table_constraints).toHaveLength(1);

    const retyped = ACROSS.replace('type: string, allow: {analysts: EU}', 'type: int, allow: {analysts: 1}');
    await deployment.write(retyped.replace('columns: region', 'columns: id'), splitBy('schema')).settleStacks();
    expect(deployment.table().row_filter).toMatchObject({ function_name: 'c.rules.own', input_column_names: ['id'] });
    expect(breaches).toEqual([]);

    workspace.grant('catalog', 'c', 'finance', ['SELECT']);
    workspace.sql('ALTER TABLE c.s.t DROP ROW FILTER');
    for (const { repair } of (await jsonOf(deployment, 'drift')).drift) await runPrinted(deployment, repair);
    expect(await jsonOf(deployment, 'drift')).toMatchObject({ drift: [] });
  });

  test('a schema that leaves the specs stops the plan until it and its tables are under drop', async () => {
    const deployment = await Deployment.start();
    await deployment
      .write('schemas: {c.x: }\ntables: {c.x.t: {columns: [{name: id, type: int}]}}', splitBy('schema'))
      .settleStacks();
    const attempt = async (spec: string, stack: string) =>
      flat(await (await deployment.write(spec, splitBy('schema')).stacks()).get(stack).apply());
    expect(await attempt('', 'prod')).toContain('stacks_unless_listed_under_drop["prod--c--x"]');
    expect(await attempt('drop: [c.x]', 'prod--c--x')).toContain(
      'protected_unless_listed_under_drop_13["table c.x.t"]',
    );
    await deployment.write('drop: [c.x, c.x.t]', splitBy('schema')).settleStacks();
    expect([...deployment.workspace.state.schemas.keys()]).toEqual(['c.s']);
    await deployment.write('', splitBy('schema')).expectEmptyPlans();
  });

  test('a new split stops every apply, even unprotected, and restack moves the state without a call that writes', async () => {
    const deployment = await Deployment.start();
    await deployment.apply(ACROSS, splitBy('none', 'protect: false'));
    const writes = writesOf(deployment.workspace);
    for (const split of ['catalog', 'schema', 'none']) {
      deployment.write(ACROSS, splitBy(split, 'protect: false'));
      await expectAllStop(deployment);
      expect(flat(await deployment.terraform.plan())).toContain('run: lakeform restack --env prod');
      succeeded(await restack(deployment));
      await deployment.expectEmptyPlans();
    }
    expect(writesOf(deployment.workspace)).toBe(writes);
  }, 400_000);

  test('restack moves nothing when it would leave something behind, and can be run again when it is cut off', async () => {
    const deployment = await Deployment.start();
    await deployment.apply(ACROSS);
    const state = () => fs.readFileSync(join(deployment.root, 'terraform.prod.tfstate'), 'utf8');
    const before = state();
    deployment.write(ACROSS, splitBy('catalog'));
    expect(await restack(deployment)).toMatchObject({ code: 2, output: expect.stringContaining('run synth first') });
    await deployment.write(ACROSS.replace(/alerts:.*\n/, ''), splitBy('catalog')).stacks();
    expect((await restack(deployment)).output).toMatch(/nothing was moved: the state holds databricks_alert_v2\.a/);
    await deployment.write(ACROSS, splitBy('catalog')).stacks();
    expect((await restack(deployment, {}, '--dry-run')).output).toMatch(/prod--c: \d+ resources in, 0 out/);
    expect(state()).toBe(before);

    const failing = join(deployment.root, 'failing');
    const script =
      '#!/bin/sh\n[ "$2" = push ] && grep -q prod-content backend.tf.json && exit 1\nexec terraform "$@"\n';
    fs.writeFileSync(failing, script, { mode: 0o755 });
    expect(await restack(deployment, { TERRAFORM_BINARY_NAME: failing })).toMatchObject({ code: 2 });
    await expectAllStop(deployment);
    succeeded(await restack(deployment));
    await deployment.expectEmptyPlans();
  }, 400_000);

  test('the estate in specs/ applies split by schema, and moves back into one stack', async () => {
    const deployment = await Deployment.start();
    fs.cpSync(join(ROOT, 'specs'), deployment.specs, { recursive: true });
    const whole = fs.readFileSync(join(deployment.specs, 'lakeform.yaml'), 'utf8');
    writeFiles(deployment.specs, { 'lakeform.yaml': whole.replace('  prod:\n', '  prod:\n    split: schema\n') });
    await deployment.settleStacks();
    writeFiles(deployment.specs, { 'lakeform.yaml': whole });
    await deployment.synth();
    succeeded(await restack(deployment));
    await deployment.expectEmptyPlans();
  }, 400_000);
});
