// Fills Terraform's local plugin folder with the Databricks provider, which the apply tests take from there.
// Usage: npm run provider [-- VERSION]
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const version = process.argv[2] ?? '1.128.0';
const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'lakeform-provider-'));
const terraform = { required_providers: { databricks: { source: 'databricks/databricks', version } } };
fs.writeFileSync(path.join(folder, 'main.tf.json'), JSON.stringify({ terraform }));

const { status, error } = spawnSync(
  'terraform',
  ['providers', 'mirror', path.join(os.homedir(), '.terraform.d', 'plugins')],
  {
    cwd: folder,
    stdio: 'inherit',
    env: { ...process.env, CHECKPOINT_DISABLE: '1' },
  },
);
fs.rmSync(folder, { recursive: true });
if (error) console.error(`terraform could not be run: ${error.message}`);
process.exitCode = status ?? 1;
