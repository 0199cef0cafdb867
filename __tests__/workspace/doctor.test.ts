import * as fs from 'node:fs';
import { join } from 'node:path';
import { Deployment } from '../support/deployment';
import { against, jsonOf } from '../support/live';
import { withTerraform } from '../support/needs';
import { scratch, writeFiles } from '../support/project';

const codes = ({ checks }, wanted: string) => checks.filter(({ status }) => status === wanted).map(({ code }) => code);

withTerraform('doctor', () => {
  test('each failure has a code, a place and a fix', async () => {
    const deployment = await Deployment.start({ groups: { Analysts: [], finance: [], 'admins-of-data': [] } });
    const { workspace } = deployment;
    workspace.addWarehouse('wh');
    ['CREATE CATALOG raw', 'CREATE TABLE raw.default.t (id int, region string)'].forEach(workspace.sql);
    deployment.write(`
warehouses: {other: {managed: false}}
catalogs: {raw: {managed: false}}
schemas: {raw.default: {managed: false}}
tables:
  raw.default.t: {managed: false, columns: [{name: id, type: bigint}, {name: regoin, type: string}]}
  raw.default.gone: {managed: false}
  ours: {columns: [{name: id, type: int}]}
views:
  good: {sql: SELECT id FROM raw.default.t}
  bad: {sql: SELECT id FROM raw.default.nowhere}
  later: {sql: SELECT id FROM c.s.ours}`);
    const result = await jsonOf(deployment, 'doctor');
    expect([result.code, codes(result, 'skipped')]).toEqual([1, ['query']]);
    expect(codes(result, 'failed')).toEqual([
      'warehouse-missing',
      'principal-missing',
      'principal-missing',
      'object-missing',
      'column-type',
      'column-missing',
      'query-failed',
    ]);
    expect(result.checks.filter(({ status, fix, line }) => status === 'failed' && !(fix && line))).toEqual([]);
    expect(workspace.statements.sort()).toEqual([
      'EXPLAIN SELECT id FROM raw.default.nowhere',
      'EXPLAIN SELECT id FROM raw.default.t',
    ]);
  });

  test('a user who is in the account and not in the workspace exists', async () => {
    const deployment = await Deployment.start({ groups: {}, users: ['ann@example.com'] });
    deployment
      .write('groups: {team: {members: [ann@example.com]}}')
      .workspace.fail({ match: /preview.scim.v2.Users/, status: 404 });
    const { checks } = await jsonOf(deployment, 'doctor');
    expect(checks).toContainEqual(expect.objectContaining({ status: 'ok', message: 'user ann@example.com exists' }));
  });

  test('an old Terraform and a wrong token', async () => {
    const { workspace, root } = (await Deployment.start()).write('');
    const old = join(writeFiles(scratch(), { terraform: '#!/bin/sh\necho Terraform v1.5.7' }), 'terraform');
    fs.chmodSync(old, 0o755);
    const { code, output } = await against(workspace, ['doctor'], {
      cwd: root,
      env: { TERRAFORM_BINARY_NAME: old, DATABRICKS_TOKEN: 'wrong' },
    });
    expect([code, output]).toEqual([
      1,
      expect.stringMatching(
        /failed terraform-too-old: Terraform 1.5.7.*\n {2}fix: .*\nfailed sign-in-failed in prod: .*401/,
      ),
    ]);
  });
});
