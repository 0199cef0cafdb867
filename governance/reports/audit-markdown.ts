import { ACTIONS } from '../../model/kinds/assertion';
import type { Cell, Matrix } from '../access/matrix';
import { item, remembered } from '../access/pool';
import type { Audit } from './audit';
import { limitsOf } from './audit-limits';
import { sectionsOf, sheetsOf, stampText } from './audit-sections';
import { code, md, table } from './markdown';
import type { Section } from './page/data';
import { BLANKS, STATEMENT } from './page/signature';

const HEAD = [
  'Object',
  'Kind',
  ...ACTIONS.map((action) => (action === 'manage' ? 'Can grant themselves' : `Can ${action}`)),
  'Indirectly',
];

/** For each column that a cell belongs in, what follows the principal's name there. */
function notesOf({ ways }: Matrix, cell: Cell): (string | undefined)[] {
  const note = (parts: string[]): string => (parts.length > 0 ? ` (${md(parts.join('; '))})` : '');
  const { actions, indirect } = cell;
  const { rows, masked, isFiltered } = limitsOf(cell);
  const limits = [...(isFiltered ? [rows] : []), ...(masked ? [`masked: ${masked}`] : [])];
  return [
    ...ACTIONS.map((action) => (actions.includes(action) ? note(action === 'read' ? limits : []) : undefined)),
    indirect.length > 0 ? note(indirect.map((id) => `through ${item(ways, id).through}`)) : undefined,
  ];
}

function accessTable(matrix: Matrix): string {
  const names = matrix.principals.map(({ name }) => code(name));
  const notes = new Map<number, ReturnType<typeof notesOf>>();
  const rows = matrix.objects.map(({ name, kind, cells }) => {
    const columns = HEAD.slice(2).map((): string[] => []);
    cells.forEach((id, place) =>
      remembered(notes, id, () => notesOf(matrix, item(matrix.cells, id))).forEach((note, column) => {
        if (note !== undefined) item(columns, column).push(item(names, place) + note);
      }),
    );
    return [code(name), md(kind), ...columns.map((entries) => entries.join(', '))];
  });
  return table(HEAD, rows);
}

export function* auditMarkdown({ project, stamp, environments }: Audit): Generator<string> {
  const escaped = new Map<string, string>();
  const listOf = ({ head, rows }: Section<string>): string => {
    const cells = rows.map((row) => row.map((text) => remembered(escaped, text, () => md(text))));
    return rows.length > 0 ? table(head, cells) : 'None.';
  };
  const signature = `${STATEMENT}\n\n${table(BLANKS, [BLANKS.map(() => '&nbsp;')])}`;
  yield `# Access audit of ${md(project)}\n\n${stampText(stamp)}\n`;
  for (const environment of environments) {
    const env = md(environment.env);
    yield `\n## ${env}\n\n### Access\n\n${accessTable(environment.matrix)}\n`;
    for (const section of sectionsOf(environment)) yield `\n### ${section.title}\n\n${listOf(section)}\n`;
    yield '\n### Sign-off\n';
    for (const sheet of sheetsOf(environment)) {
      const about = `Access in ${env} of ${md(project)}. ${stampText(stamp)} ${md(sheet.scope)}`;
      yield `\n#### ${md(sheet.title)}\n\n${about}\n\n${listOf(sheet)}\n\n${signature}\n`;
    }
  }
}
