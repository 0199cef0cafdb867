import * as fs from 'node:fs';
import { join } from 'node:path';
import { startRunner } from '../support/runner';

const UC = '/api/2.1/unity-catalog';
const TABLE = 'tables: {t: {managed: false}}\nrecipients: {reseller: , sister: }\n';
const shared = (recipients: string) => `${TABLE}shares: {partners: {recipients: [${recipients}], tables: [t]}}`;

/** The share `partners` as an apply leaves it, with the provider's part done by hand. */
async function withShare() {
  const { workspace, runner, plan, folderOf } = await startRunner();
  const makeShare = () => {
    workspace.call('POST', `${UC}/shares`, { name: 'partners' });
    for (const name of ['reseller', 'sister']) workspace.grant('share', 'partners', name, ['SELECT']);
  };
  const run = async (task: object) => expect(await runner(task)).toMatchObject({ code: 0 });
  const outletsTask = (spec: string) => {
    const phase = plan(spec);
    const { resource } = JSON.parse(fs.readFileSync(join(folderOf('prod'), 'cdk.tf.json'), 'utf8'));
    return { ...phase, do: 'outlets', digest: resource.terraform_data.take_readers_away.triggers_replace.specs };
  };
  for (const name of ['reseller', 'sister']) workspace.call('POST', `${UC}/recipients`, { name });
  makeShare();
  await run({ ...outletsTask(shared('reseller, sister')), ids: { 'share partners': 'partners' } });
  const recipients = () => Object.keys(workspace.grants('share', 'partners'));
  return { workspace, plan, run, outletsTask, makeShare, recipients };
}

test('a recipient goes before the provider changes the share, also where no phase runs', async () => {
  const { run, outletsTask, recipients } = await withShare();
  await run(outletsTask(shared('sister')));
  expect(recipients()).toEqual(['sister']);
});

test('a share that has left the specs loses its recipients before the phases', async () => {
  const { run, plan, recipients } = await withShare();
  await run(plan(TABLE));
  expect(recipients()).toEqual([]);
});

test('a recipient that has just been deleted does not keep another on the share', async () => {
  const { workspace, run, plan, recipients } = await withShare();
  workspace.call('DELETE', `${UC}/recipients/reseller`);
  await run(plan(TABLE));
  expect(recipients()).not.toContain('sister');
});

test('a later share of the same name is left alone', async () => {
  const { workspace, run, plan, makeShare, recipients } = await withShare();
  workspace.call('DELETE', `${UC}/shares/partners`);
  makeShare();
  await run(plan(TABLE));
  expect(recipients()).toEqual(['reseller', 'sister']);
});
