import { ACTIONS } from '../../model/kinds/assertion';
import type { Cell, Matrix } from '../access/matrix';
import { item, remembered } from '../access/pool';
import { maskedText, rowsText } from '../access/visibility';
import type { Audit } from './audit';
import { sectionsOf } from './audit-sections';
import { code, md, table } from './markdown';

const HEAD = [
  'Object',
  'Kind',
  ...ACTIONS.map((action) => (action === 'manage' ? 'Can grant themselves' : `Can ${action}`)),
  'Indirectly',
];

/** For each column that a cell belongs in, what follows the principal's name there. */
function notesOf({ ways }: Matrix, { actions, rows, masked = [], indirect }: Cell): (string | undefined)[] {
  const note = (parts: string[]): string => (parts.length > 0 ? ` (${md(parts.join('; '))})` : '');
  const limits = [
    ...(rows && rows.sees !== 'all' ? [rowsText(rows)] : []),
    ...masked.map((mask) => `masked: ${maskedText(mask)}`),
  ];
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

export function* auditMarkdown({ project, environments }: Audit): Generator<string> {
  yield `# Access audit of ${md(project)}\n`;
  for (const environment of environments) {
    yield `\n## ${md(environment.env)}\n\n### Access\n\n${accessTable(environment.matrix)}\n`;
    for (const { title, head, rows } of sectionsOf(environment)) {
      const escaped = rows.map((row) => row.map(md));
      yield `\n### ${title}\n\n${rows.length > 0 ? table(head, escaped) : 'None.'}\n`;
    }
  }
}
