import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { Deployment, openWorkspace, succeeded } from './deployment';
import { needs } from './needs';
import { ROOT, scratch } from './project';
import { run, terraform } from './terraform';
import type { Options } from './workspace';

/** The released Lakeform, built from the git history. It runs on the packages that this checkout has installed. */

const COMMIT = '3dbee389776ea018a95b9d08241818ee1358d11f';

const hasRelease = spawnSync('git', ['cat-file', '-e', `${COMMIT}^{commit}`], { cwd: ROOT }).status === 0;

export const withRelease = needs(`commit ${COMMIT.slice(0, 7)} in the git history (git fetch --unshallow)`, hasRelease);

/** The arguments of esbuild for each part. The runner and the page are built as the release builds them. */
const BUILDS = [
  'cli/main.ts index.ts --platform=node --target=node20 --packages=external --outdir=dist',
  'workspace/runner/main.ts --platform=node --target=node20 --outfile=dist/runner.cjs',
  'governance/reports/page/main.ts governance/reports/page/style.css --target=es2022 --outdir=dist/audit-page',
];

function buildInto(folder: string) {
  const archive = execFileSync('git', ['archive', COMMIT], { cwd: ROOT, maxBuffer: Infinity });
  execFileSync('tar', ['-xf', '-'], { cwd: folder, input: archive });
  const esbuild = join(ROOT, 'node_modules', '.bin', 'esbuild');
  for (const build of BUILDS) {
    const args = [...build.split(' '), '--bundle', '--tsconfig=tsconfig.json', '--log-level=error'];
    execFileSync(esbuild, args, { cwd: folder });
  }
}

/** The release's files, with `dist`. Test processes share the folder, which appears in one rename. Do not write to it. */
export function releaseFolder() {
  const key = createHash('sha256').update(JSON.stringify([COMMIT, BUILDS]));
  const folder = join(ROOT, 'node_modules', '.cache', 'lakeform-release', key.digest('hex').slice(0, 16));
  if (fs.existsSync(folder)) return folder;

  fs.mkdirSync(dirname(folder), { recursive: true });
  const draft = fs.mkdtempSync(`${folder}-`);
  try {
    buildInto(draft);
    fs.renameSync(draft, folder);
  } catch (error) {
    // Another process may have finished first.
    if (!fs.existsSync(folder)) throw error;
  } finally {
    fs.rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}

/** The released command. */
export function releasedLakeform(args: string[], options: Parameters<typeof run>[2] = {}) {
  return run(process.execPath, [join(releaseFolder(), 'dist', 'cli', 'main.js'), ...args], options);
}

/** A `Deployment` whose Terraform and runner come from the release. */
export class ReleasedDeployment extends Deployment {
  static override async start(options?: Options) {
    return new ReleasedDeployment(await openWorkspace(options));
  }

  /** Runs a released command, which must succeed, on this checkout's specs and environment. */
  private async lakeform(...args: string[]) {
    succeeded(await releasedLakeform([...args, '--env', this.env, '--as-of', '2026-01-15'], { cwd: this.root }));
  }

  private async initialized(name: string) {
    const folder = join(this.root, 'cdktf.out', 'stacks', name);
    const tool = terraform(folder, this.workspace, this.extraEnv);
    if (!fs.existsSync(join(folder, '.terraform'))) succeeded(await tool.init());
    return tool;
  }

  override async synth() {
    await this.lakeform('synth');
    const file = join(this.stack, 'cdk.tf.json');
    if (this.rewrite) fs.writeFileSync(file, JSON.stringify(this.rewrite(JSON.parse(fs.readFileSync(file, 'utf8')))));
    return this.initialized(this.env);
  }

  override async stacks() {
    const list = join(scratch(), 'stacks.txt');
    await this.lakeform('synth');
    await this.lakeform('stacks', '--output', list);
    const tools = new Map<string, ReturnType<typeof terraform>>();
    for (const name of fs.readFileSync(list, 'utf8').trim().split('\n')) tools.set(name, await this.initialized(name));
    return tools;
  }

  /** The same workspace, specs and state under today's code. What the release wrote is gone, as in a new checkout. */
  upgrade() {
    const { workspace, root, env, extraEnv } = this;
    fs.rmSync(join(root, 'cdktf.out'), { recursive: true, force: true });
    return Object.assign(new Deployment(workspace), { root, env, extraEnv });
  }
}
