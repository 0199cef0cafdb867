import { join } from 'node:path';
import { type Deployment, succeeded } from './deployment';
import { lakeform, ROOT } from './project';
import { run, terraformEnv } from './terraform';
import type { Workspace } from './workspace';

export function against(workspace: Workspace, args: string[], options: { cwd?: string; env?: object } = {}) {
  return lakeform(args, { cwd: options.cwd, env: terraformEnv(workspace, { ...options.env }) });
}

/** The exit code, and what the command wrote with `--format json`. */
export async function jsonOf({ workspace, root }: Pick<Deployment, 'workspace' | 'root'>, ...args: string[]) {
  const { code, output } = await against(workspace, [...args, '--format', 'json'], { cwd: root });
  if (!output.includes('{\n')) throw new Error(output);
  return { code, ...JSON.parse(output.slice(output.indexOf('{\n'), output.lastIndexOf('}') + 1)) };
}

/** Runs a printed command in a shell, as a person would who answers yes. */
export async function runPrinted({ workspace, root, extraEnv }: Deployment, command: string) {
  const define = `lakeform() { node ${JSON.stringify(join(ROOT, 'dist', 'cli', 'main.js'))} "$@"; }`;
  const env = terraformEnv(workspace, { ...extraEnv, TF_CLI_ARGS_apply: '-auto-approve -no-color' });
  return succeeded(await run('sh', ['-c', `${define}\n${command}`], { cwd: root, env }));
}

export const writesOf = ({ requests }: Workspace) => requests.filter(({ method }) => method !== 'GET').length;

export const importInto = ({ workspace, root }: Deployment, ...args: string[]) =>
  against(workspace, ['import', 'workspace', ...args], { cwd: root });
