import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import type { Workspace } from './workspace';

type Env = Record<string, string | undefined>;
type Target = Pick<Workspace, 'url' | 'token'>;

export interface Outcome {
  code: number;
  /** Standard output and standard error, in the order they arrived. */
  output: string;
}

const PLUGINS = join(homedir(), '.terraform.d', 'plugins');
const PROVIDER = join('registry.terraform.io', 'databricks', 'databricks');
const PLATFORM = `${process.platform.replace('win32', 'windows')}_${process.arch.replace('x64', 'amd64')}`;
const CACHE = join(__dirname, '..', '..', 'node_modules', '.cache', 'lakeform-tests');

/** Without anything that could lead to a real workspace, or change what Terraform does. TF_LOG stays. */
const baseEnv = (): Env => ({
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(DATABRICKS_|ARM_|GOOGLE_|ACTIONS_ID_TOKEN_|SYSTEM_ACCESSTOKEN|TF_(?!LOG))/.test(name),
    ),
  ),
  CHECKPOINT_DISABLE: '1',
  DISABLE_VERSION_CHECK: 'true',
  TF_IN_AUTOMATION: '1',
  TF_INPUT: '0',
});

/** An apply starts the provider several times and Node once a task, so these spare what each start would pay. */
const QUICK_STARTS: Env = {
  // Go collects garbage less often. Most of it comes from the provider's schema.
  GOGC: '400',
  // Terraform and the provider talk over a local socket without making a certificate first.
  TF_DISABLE_PLUGIN_TLS: '1',
  // Node would parse every certificate, and the loopback workspace needs none.
  NODE_EXTRA_CA_CERTS: undefined,
};

const entriesOf = (folder: string) => (fs.existsSync(folder) ? fs.readdirSync(folder) : []);

/** Newest first. A provider is a folder, or the zip file that `terraform providers mirror` writes. */
function installedProviders(): { version: string; path: string }[] {
  const root = join(PLUGINS, PROVIDER);
  return entriesOf(root)
    .flatMap((entry) => {
      const zipped = new RegExp(`^terraform-provider-databricks_(.+)_${PLATFORM}\\.zip$`).exec(entry);
      if (zipped?.[1]) return [{ version: zipped[1], path: join(root, entry) }];
      const path = join(root, entry, PLATFORM);
      return entriesOf(path).some((file) => file.startsWith('terraform-provider-')) ? [{ version: entry, path }] : [];
    })
    .sort((a, b) => b.version.localeCompare(a.version, 'en', { numeric: true }));
}

const wanted = process.env.LAKEFORM_TEST_PROVIDER;
const provider = installedProviders().find(({ version }) => !wanted || version === wanted);
if (wanted && !provider) throw new Error(`LAKEFORM_TEST_PROVIDER is ${wanted}, which is not in ${PLUGINS}.`);

export const providerVersion: string | undefined = provider?.version;

export const hasTerraform = spawnSync('terraform', ['version'], { env: baseEnv() }).status === 0;

const mirrorConfig = (path: string) =>
  `provider_installation {\n  filesystem_mirror {\n    path = ${JSON.stringify(path)}\n  }\n}\n`;

/** Has Terraform unzip the provider, since Node cannot, and returns the folder that holds it. */
function unzip(version: string, scratch: string): string {
  const config = join(scratch, 'unzip.tfrc');
  const required_providers = { databricks: { source: 'databricks/databricks', version } };
  fs.writeFileSync(config, mirrorConfig(PLUGINS));
  fs.writeFileSync(join(scratch, 'main.tf.json'), JSON.stringify({ terraform: { required_providers } }));
  execFileSync('terraform', ['init'], { cwd: scratch, env: { ...baseEnv(), TF_CLI_CONFIG_FILE: config } });
  return join(scratch, '.terraform', 'providers', PROVIDER, version, PLATFORM);
}

/**
 * A folder with Terraform's settings and a mirror that offers the chosen provider only. The mirror is unpacked, so
 * `init` links to the binary instead of copying it. Test processes share the folder, which appears in one rename.
 */
function settingsFolder(): string {
  const key = createHash('sha256').update(JSON.stringify([CACHE, provider]));
  const folder = join(CACHE, key.digest('hex').slice(0, 16));
  if (fs.existsSync(folder)) return folder;

  fs.mkdirSync(CACHE, { recursive: true });
  const scratch = fs.mkdtempSync(`${folder}-`);
  const draft = join(scratch, 'settings');
  try {
    fs.mkdirSync(join(draft, 'mirror'), { recursive: true });
    fs.writeFileSync(join(draft, 'terraform.tfrc'), mirrorConfig(join(folder, 'mirror')));
    fs.writeFileSync(join(draft, 'databrickscfg'), '');
    if (provider) {
      const target = join(draft, 'mirror', PROVIDER, provider.version, PLATFORM);
      fs.mkdirSync(dirname(target), { recursive: true });
      if (provider.path.endsWith('.zip')) fs.renameSync(unzip(provider.version, scratch), target);
      else fs.symlinkSync(provider.path, target, 'junction');
    }
    fs.renameSync(draft, folder);
  } catch (error) {
    if (!fs.existsSync(folder)) throw error;
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
  return folder;
}

/** An environment in which Terraform asks no registry and reaches only this workspace. `undefined` unsets a name. */
export function terraformEnv(workspace: Target, extra: Env = {}): Record<string, string> {
  const settings = settingsFolder();
  const env: Env = {
    ...baseEnv(),
    ...QUICK_STARTS,
    TF_CLI_CONFIG_FILE: join(settings, 'terraform.tfrc'),
    DATABRICKS_CONFIG_FILE: join(settings, 'databrickscfg'),
    DATABRICKS_HOST: workspace.url,
    DATABRICKS_TOKEN: workspace.token,
    DATABRICKS_RATE_LIMIT: '10000',
    // A runner that outlives its workspace must not outlive the tests.
    LAKEFORM_RETRY_TIMEOUT: '20',
    ...extra,
  };
  return Object.fromEntries(Object.entries(env).filter((entry): entry is [string, string] => entry[1] !== undefined));
}

/** Never blocks, because the workspace answers from this same process. */
export function run(command: string, args: string[], options: { cwd?: string; env?: Env } = {}): Promise<Outcome> {
  return new Promise((resolve, reject) => {
    const child = spawn(command, args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
    let output = '';
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding('utf8').on('data', (text: string) => (output += text));
    }
    child.on('error', reject);
    child.on('close', (code) => resolve({ code: code ?? -1, output }));
  });
}

/** Without them, Terraform does not hash the provider's binary at each start. */
function dropHashes(dir: string) {
  const lock = join(dir, '.terraform.lock.hcl');
  if (fs.existsSync(lock)) fs.writeFileSync(lock, fs.readFileSync(lock, 'utf8').replace(/hashes = \[[^\]]*\]/g, ''));
}

export function terraform(dir: string, workspace: Target, extraEnv: Env = {}) {
  // As variables (with TF_INPUT), the two flags also suit commands that take no -input, such as `state list`.
  const env = terraformEnv(workspace, { TF_CLI_ARGS: '-no-color', ...extraEnv });
  const command = (...args: string[]) => run('terraform', args, { cwd: dir, env });
  return {
    init: (...args: string[]) => command('init', ...args).finally(() => dropHashes(dir)),
    apply: (...args: string[]) => command('apply', '-auto-approve', ...args),
    /** The code is 0 for an empty plan, 2 for changes, 1 for an error. */
    plan: (...args: string[]) => command('plan', '-detailed-exitcode', ...args),
    destroy: (...args: string[]) => command('destroy', '-auto-approve', ...args),
    run: command,
  };
}
