import * as fs from 'node:fs';
import { join } from 'node:path';
import { lakeform, readTree, ROOT, scratch } from '../support/project';
import { run } from '../support/terraform';

test('synth needs no Terraform, and writes what cdktf synth writes from the root', async () => {
  const [ours, theirs] = [scratch(), scratch()];
  expect((await lakeform(['synth', '--out', ours], { cwd: ROOT, env: { PATH: '' } })).code).toBe(0);
  const env = { ...process.env, CHECKPOINT_DISABLE: '1', DISABLE_VERSION_CHECK: 'true' };
  expect(await run('npx', ['--no', '--', 'cdktf', 'synth', '--output', theirs], { cwd: ROOT, env })).toMatchObject({
    code: 0,
  });
  const contents = (folder: string) => {
    const tree = readTree(folder);
    // cdktf spreads an empty list of its manifest over two lines.
    return { ...tree, 'manifest.json': JSON.parse(tree['manifest.json']) };
  };
  expect(contents(theirs)).toEqual(contents(ours));
  expect(fs.existsSync(join(ours, 'stacks', 'prod', 'cdk.tf.json'))).toBe(true);
});
