import type { Severity } from '../../model/codes';
import { plural } from '../../model/common/text';
import type { Problem } from '../../model/problems';
import { place } from '../../model/source/file';

/** Problems as people, programs and GitHub read them. */

const COLORS: Record<Severity, number> = { error: 31, warning: 33, info: 36 };

export function wantsColor(stream: { isTTY?: boolean }): boolean {
  return stream.isTTY === true && !process.env.NO_COLOR;
}

/** Control characters in a spec could otherwise rewrite a terminal, or start a workflow command. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u202A-\u202E\u2066-\u2069]/gu, (character) => (character === '\t' ? ' ' : '\uFFFD'));
}

export function problemText(problem: Problem, color = false, showEnvironments = false): string {
  const paint = (code: number, text: string): string => (color ? `\x1b[${code}m${text}\x1b[0m` : text);
  const { severity, code, line, source, environments } = problem;
  const where = showEnvironments && environments.length > 0 ? ` (in ${environments.join(', ')})` : '';
  const gutter = ' '.repeat(String(line).length);
  return [
    `${paint(1, printable(place(problem)))}: ${paint(COLORS[severity], severity)} ${code}: ${printable(problem.message)}${where}`,
    ...(source
      ? [
          `  ${line} | ${printable(source)}`,
          `  ${gutter} | ${' '.repeat(problem.sourceColumn - 1)}${paint(COLORS[severity], '^')}`,
        ]
      : []),
    ...problem.related.map((other) => `  ${printable(`${place(other)}: ${other.message}`)}`),
    `  hint: ${printable(problem.hint)}`,
  ].join('\n');
}

export function problemCounts(problems: readonly Problem[]): string {
  const of = (severity: Severity): number => problems.filter((problem) => problem.severity === severity).length;
  return [
    plural(of('error'), 'error'),
    plural(of('warning'), 'warning'),
    ...(of('info') > 0 ? [plural(of('info'), 'note')] : []),
  ].join(', ');
}

/** @param environments how many there are: a problem that only some of them have says which */
export function problemReport(problems: readonly Problem[], color = false, environments = 0): string {
  const texts = problems.map(
    (problem) => `${problemText(problem, color, problem.environments.length < environments)}\n\n`,
  );
  return `${texts.join('')}${problemCounts(problems)}\n`;
}

export function problemJson({
  severity,
  code,
  message,
  file,
  line,
  column,
  hint,
  source,
  related,
  environments,
}: Problem): object {
  return { severity, code, message, file, line, column, hint, source, related, environments };
}

export function githubAnnotations(problems: readonly Problem[]): string {
  const data = (text: string): string => text.replace(/[%\r\n]/g, encodeURIComponent);
  const property = (text: string): string => text.replace(/[%\r\n:,]/g, encodeURIComponent);
  const lines = problems.map(({ severity, file, line, column, code, message, hint, related }) => {
    const text = [message, ...related.map((other) => `${place(other)}: ${other.message}`), `hint: ${hint}`].join('\n');
    return `::${severity === 'info' ? 'notice' : severity} file=${property(file)},line=${line},col=${column},title=${property(code)}::${data(text)}\n`;
  });
  return lines.join('');
}

export function sarif(problems: readonly Problem[], version: string): object {
  const location = ({ file, line, column }: Pick<Problem, 'file' | 'line' | 'column'>): object => ({
    physicalLocation: {
      artifactLocation: { uri: file.split('/').map(encodeURIComponent).join('/') },
      region: { startLine: line, startColumn: column },
    },
  });
  const rules = [...new Set(problems.map(({ code }) => code))].sort().map((id) => ({ id }));
  const results = problems.map((problem) => ({
    ruleId: problem.code,
    level: problem.severity === 'info' ? 'note' : problem.severity,
    message: { text: `${problem.message}\nhint: ${problem.hint}` },
    locations: [location(problem)],
    relatedLocations: problem.related.map((other, id) => ({
      id,
      ...location(other),
      message: { text: other.message },
    })),
  }));
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [{ tool: { driver: { name: 'lakeform', version, rules } }, results }],
  };
}

/** The specs, or a construct's props, have errors. Its message is the whole report. */
export class SpecError extends Error {
  constructor(readonly problems: readonly Problem[]) {
    super(problemReport(problems));
    this.name = 'SpecError';
  }
}
