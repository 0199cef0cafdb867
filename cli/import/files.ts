import path from 'node:path';
import { planImport, shareText } from '../../authoring/import/plan';
import { Project } from '../../authoring/import/project';
import { readFile } from '../../authoring/import/read';
import { compile, loadSources } from '../../compiler';
import { printable, SpecError } from '../../governance/reports/problems';
import { applyRules } from '../../governance/rules/review';
import { plural, quoted, unique } from '../../model/common/text';
import { fullName } from '../../model/names';
import { UsageError } from '../../model/problems';
import { write } from '../shared/command';
import { writeNewFiles } from '../shared/new-files';

export interface ImportOptions {
  specs: string;
  scope?: string;
  var?: string[];
  force?: boolean;
}

function scopeOf(written: string | undefined): string[] {
  if (written === undefined) return [];
  const result = fullName(written.replaceAll('`', ''), written.includes('.') ? 2 : 1, []);
  if ('name' in result) return result.name.split('.');
  throw new UsageError(`--scope: ${result.message}`);
}

function variableOf(written: string): [string, string] {
  const [, name, value] = /^(?!env=)([A-Za-z_]\w*)=(.+)$/.exec(written) ?? [];
  if (name && value) return [name, value];
  throw new UsageError(`--var ${quoted(written)} is not of the form catalog=NAME`);
}

export function importFiles(names: string[], options: ImportOptions): void {
  const { specs } = options;
  const scope = scopeOf(options.scope);
  const variables = Object.fromEntries((options.var ?? []).map(variableOf));
  const project = new Project(specs, variables);
  const found = unique(names.map((name) => path.normalize(name))).map((name) =>
    readFile(name, scope, project.knownNames),
  );
  const folder = path.resolve(specs);
  const projectName = path.basename(path.basename(folder) === 'specs' ? path.dirname(folder) : folder);
  const { files, remarks, additions } = planImport(found, project, projectName, variables);
  writeNewFiles(specs, files, options.force);

  const lines = [...remarks].flatMap(([file, notes]) => [
    `Wrote ${path.join(specs, file)}`,
    ...notes.map((note) => `  ${note}`),
  ]);
  const shares = found.flatMap(({ pieces }) => pieces.flatMap(({ share }) => share ?? []));
  const total = (key: 'widgets' | 'overridden'): number => shares.reduce((sum, share) => sum + share[key], 0);
  if (shares.length > 1) {
    lines.push(
      `In ${plural(shares.length, 'dashboard')}, ${shareText({ widgets: total('widgets'), overridden: total('overridden') })}.`,
    );
  }
  if (additions) {
    lines.push('', `Add this to ${path.join(specs, project.file ?? '')}:`, '', ...additions.trimEnd().split('\n'));
  }
  write({}, `${lines.map(printable).join('\n')}\n`);
  if (additions) return;
  // An input can be readable and still wrong, such as an alert on a column that its query lacks.
  const errors = applyRules(compile(loadSources(specs), {})).problems.filter(({ severity }) => severity === 'error');
  if (errors.length > 0) throw new SpecError(errors);
}
