import { printable } from './problems';

/** Users' text in GitHub's Markdown: no markup, HTML, link, mention or emoji comes of it. */

function oneLine(text: string): string {
  return printable(text.replace(/\s*[\r\n]\s*/g, ' '));
}

export function md(text: string): string {
  return (
    oneLine(text)
      .replace(/[\\`*_[\]<>|~&$!#]/g, '\\$&')
      .replace(/^(\s*\d*)([-+=.)])/, '$1\\$2')
      // GitHub finds mentions, links and emoji after it has read the escapes.
      .replace(/@|:(?=\S)|(?<=www)\./gi, '$&&#8203;')
  );
}

export function code(text: string): string {
  const line = oneLine(text);
  const fence = '`'.repeat(Math.max(0, ...(line.match(/`+/g) ?? []).map((run) => run.length)) + 1);
  return line.includes('`') ? `${fence} ${line} ${fence}` : `${fence}${line || ' '}${fence}`;
}

/** The cells are Markdown already. A bar ends a cell even inside code, unless it is escaped. */
export function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replace(/(?<!\\)\|/g, '\\|')).join(' | ')} |`;
  return [head, head.map(() => '---'), ...rows].map(line).join('\n');
}
