import fs from 'node:fs';
import path from 'node:path';
import { Command } from 'commander';
import { printable } from '../../governance/reports/problems';
import { shellWord } from '../../model/common/shell';
import { UsageError } from '../../model/problems';
import { PACKAGE_ROOT } from '../../package-root';
import { declared } from '../init/package-json';
import { scaffold, textIfThere } from '../init/scaffold';
import { version, write } from '../shared/command';
import { writeNewFiles } from '../shared/new-files';

function shellPath(file: string): string {
  return shellWord(file.replace(/^-/, './-'));
}

/** @param source where package.json takes Lakeform from */
function installSteps(source: string | undefined): string[] {
  if (source !== undefined) return ['npm install'];
  const isClone = fs.existsSync(path.join(PACKAGE_ROOT, 'tsconfig.json'));
  return isClone
    ? [`npm pack ${shellPath(PACKAGE_ROOT)}`, `npm install ./lakeform-${version()}.tgz`]
    : ["npm install <the path of Lakeform's tarball, or its git URL>"];
}

function nextSteps(folder: string, source: string | undefined): string[] {
  const commands = [
    ...(path.resolve(folder) === process.cwd() ? [] : [`cd ${shellPath(folder)}`]),
    ...installSteps(source),
    'npm run -s lakeform -- validate',
    'npm run -s lakeform -- synth',
  ];
  return [
    'Next:',
    ...commands.map((line) => `  ${line}`),
    '',
    'Then put your own groups and tables in specs/. To apply them, set DATABRICKS_HOST and DATABRICKS_TOKEN and run:',
    '  npx --no -- cdktf apply dev',
    '',
    'For CI, commit package-lock.json and see the top of .github/workflows/lakeform.yml.',
    ...(source !== undefined && /^(file:(\.\.|\/)|git\+file:)/.test(source)
      ? [`CI cannot reach ${source}: install Lakeform from a tarball in this repository, or from a hosted git URL.`]
      : []),
  ];
}

function run(folder: string, { force }: { force?: boolean }): void {
  const other = path.join(folder, 'specs', 'lakeform.yml');
  if (fs.existsSync(other)) throw new UsageError(`nothing was written, since ${other} is a project already`);
  const { own, shared, manifest, notes } = scaffold(path.resolve(folder));
  const changes = [...own, ...shared].flatMap(([name, text]) => {
    const file = path.join(folder, name);
    const before = textIfThere(file);
    const verb = before === undefined ? 'wrote' : shared.has(name) ? 'added to' : 'replaced';
    return before === text ? [] : [{ name, file, text, verb }];
  });
  const merges = changes.filter(({ verb }) => verb === 'added to');
  const whole = changes.filter(({ verb }) => verb !== 'added to');
  writeNewFiles(folder, new Map(whole.map(({ name, text }) => [name, text])), force);
  for (const { file, text } of merges) fs.writeFileSync(file, text);
  const done = changes.length > 0 ? changes.map(({ verb, file }) => `${verb} ${file}`) : ['Every file is in place.'];
  const lines = [...done, ...notes, '', ...nextSteps(folder, declared(manifest, 'lakeform'))];
  write({}, `${lines.map(printable).join('\n')}\n`);
}

export const init = new Command('init')
  .description('start a project: specs, a cdktf app, a CI workflow and editor settings')
  .argument('[dir]', 'the folder of the project', '.')
  .option('--force', 'overwrite files that differ; package.json, .gitignore and editor settings are only added to')
  .action(run);
