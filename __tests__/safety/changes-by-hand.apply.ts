import * as fs from 'node:fs';
import { join } from 'node:path';
import { withProvider } from '../support/needs';
import { EMAIL, entry, MASK, READ, table, tables, TAGGED, text, WITH_MASK } from './spec-parts';
import { specs, Trial } from './trial';

const TWO_READERS = 'grants: {analysts: read, contractors: read}';

withProvider('nothing opens', () => {
  test("when a new external table has a tag that someone else's policy matches", async () => {
    const trial = await Trial.deployed();
    const other = entry('u', [], READ);
    await trial.given(MASK + tables(other));
    trial.workspace.call('POST', '/api/2.1/tag-policies', { tag_key: 'pii', values: [{ name: 'email' }] });
    trial.maskByTag('theirs', "hasTag('pii')");
    const open = trial.deployment.watch(() => !trial.seenBy('analysts').includes('c.s.t.email clear'));
    await trial.given(MASK + tables(other, entry('t', [text('email', TAGGED)], `${READ}, location: "s3://b/t"`)));
    expect(open).toEqual([]);
    expect(trial.seenBy('analysts')).toContain('c.s.t.id clear');
  });

  test('when a later stack adopts a table, and an earlier one loosens its mask', async () => {
    const spec = (method: string, ...more: string[]) =>
      specs(
        `schemas: {c.r: }\ncolumn_masks: {c.r.m: {type: string, method: ${method}}}\n` +
          tables(entry('u', [text('x', 'mask: c.r.m')], TWO_READERS), ...more),
        'split: schema',
      );
    const after = (more: string) => spec('last4', entry('t', [text('email', 'mask: c.r.m')], `${READ}, ${more}`));
    const trial = await Trial.deployed();
    await trial.given(spec('redact'));
    trial.sql('CREATE TABLE c.s.t (id int, email string)', 'ALTER TABLE c.s.t ALTER COLUMN email SET MASK c.r.m');
    trial.workspace.grant('table', 'c.s.t', 'contractors', ['SELECT']);
    await trial.toward(after('adopt: true'), after(''));
    await trial.given(after('adopt: true'));
    expect(trial.breaches()).toEqual([]);
  });

  test('when the record is deleted, and a mask is loosened as a reader leaves', async () => {
    const trial = await Trial.deployed();
    await trial.given(MASK + table([EMAIL], TWO_READERS));
    const { resources } = JSON.parse(fs.readFileSync(join(trial.deployment.root, 'terraform.prod.tfstate'), 'utf8'));
    const { path } = resources.find(({ type }) => type === 'databricks_directory').instances[0].attributes;
    trial.workspace.call('POST', '/api/2.0/workspace/delete', { path, recursive: true });
    const after = WITH_MASK.replace('redact', 'last4');
    await trial.toward(after);
    expect(await trial.failureOf(after)).toContain(
      'its record was deleted: first apply the specs that were applied last',
    );
    expect(trial.breaches()).toEqual([]);
  });
});

withProvider('a plan', () => {
  test('sees that a column is missing, though another has taken its place', async () => {
    const trial = await Trial.deployed();
    const spec = specs(table([text('a')], 'properties: {delta.columnMapping.mode: name}'), 'protect: false');
    await trial.given(spec);
    trial.sql('ALTER TABLE c.s.t RENAME COLUMN a TO b');
    await trial.given(spec);
    expect(trial.table().columns.map(({ name }) => name)).toEqual(expect.arrayContaining(['a', 'b']));
  });

  test("sees that a space is missing from a literal in a function's body", async () => {
    const trial = await Trial.deployed();
    const spec = `functions: {f: {parameters: [{name: n, type: string}], returns: boolean, sql: "n = 'New York'"}}`;
    await trial.given(spec);
    trial.sql("CREATE OR REPLACE FUNCTION c.s.f(n string) RETURNS boolean RETURN n = 'NewYork'");
    await trial.given(spec);
    expect(trial.workspace.state.functions.get('c.s.f').routine_definition).toContain('New York');
  });

  test('sees no change in masks on columns whose names Terraform lowers in its own way', async () => {
    const trial = await Trial.deployed();
    await trial.given(MASK + table([text('ΟΔΟΣ', 'mask: m'), text('İl', 'mask: m')]));
    expect(await trial.deployment.terraform.plan()).toMatchObject({ code: 0 });
  });
});
