import { CsvError, parse } from 'csv-parse/sync';
import { groupBy, listed, quoted } from '../../model/common/text';
import type { SourceFile } from '../../model/source/file';
import { refuse } from './input';
import { addColumn, type TableInput, tableName } from './table';

/** Tables from a sheet with one row a column, as `information_schema.columns` gives it. */

const DELIMITERS = [',', ';', '\t', '|'];
const HEADERS = [
  'table_catalog',
  'table_schema',
  'table_name',
  'column_name',
  'ordinal_position',
  'full_data_type',
  'data_type',
  'is_nullable',
  'comment',
] as const;

type Header = (typeof HEADERS)[number];
type Row = Partial<Record<Header, string>> & { at: string };

const letters = (cell: string): string => cell.toLowerCase().replace(/[^a-z0-9]/g, '');
const headerOf = (cell: string): Header | undefined => HEADERS.find((header) => letters(header) === letters(cell));
const isHeader = (cells: string[]): boolean =>
  ['table_name', 'column_name'].every((header) => cells.some((cell) => headerOf(cell) === header));

/** The header also tells the delimiter. Titles, blank rows and `sep=` may stand above it. */
function findHeader({ name, text }: SourceFile): { skipped: number; delimiter: string; body: string } {
  const lines = text.split('\n');
  for (const [skipped, line] of lines.entries()) {
    const declared = /^"?sep=(.)/i.exec(text)?.[1] ?? [];
    const delimiter = DELIMITERS.concat(declared).find((mark) => isHeader(line.split(mark)));
    if (delimiter) return { skipped, delimiter, body: lines.slice(skipped).join('\n') };
  }
  return refuse(name, 'no row has the headers table_name and column_name');
}

function readRows(file: SourceFile): Row[] {
  const { skipped, delimiter, body } = findHeader(file);
  const records: { cells: string[]; at: string }[] = [];
  let line = skipped + 1;
  try {
    parse(body, {
      delimiter,
      relax_column_count: true,
      relax_quotes: true,
      ltrim: delimiter !== '\t',
      on_record(cells: string[], { lines }) {
        records.push({ cells: cells.map((cell) => cell.trim()), at: `${file.name}:${line}` });
        line = skipped + lines + 1;
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    refuse(`${file.name}:${line}`, 'a quote in this row is not closed', 'write a quote inside a cell as two');
  }
  const [{ cells: titles, at: top } = { cells: [], at: file.name }, ...rest] = records;
  const headers = titles.map(headerOf);
  const twice = headers.find((header, index) => header && headers.indexOf(header) < index);
  if (twice) refuse(top, `the header ${twice} stands twice`);
  if (!headers.includes('full_data_type') && !headers.includes('data_type')) {
    refuse(top, `there is no header full_data_type or data_type among ${listed(titles.map(quoted))}`);
  }
  const width = titles.findLastIndex(Boolean) + 1;
  return rest
    .filter(({ cells }) => cells.some(Boolean) && !isHeader(cells) && cells.join('') !== '```')
    .map(({ cells, at }) => {
      if (cells.slice(width).some(Boolean)) {
        refuse(
          at,
          'this row has more cells than the header',
          `put quotes around a cell that holds ${quoted(delimiter)}`,
        );
      }
      // Databricks writes null for a value that is missing, but a column may be called that.
      const entries = headers.flatMap((header, index) =>
        header && (header.endsWith('_name') || !/^null$/i.test(cells[index] ?? ''))
          ? [[header, cells[index]] as const]
          : [],
      );
      return { ...Object.fromEntries(entries), at };
    });
}

function inOrder(rows: Row[]): Row[] {
  if (rows.every((row) => !row.ordinal_position)) return rows;
  const position = ({ ordinal_position: given = '', at }: Row): number => {
    const digits = given.normalize('NFKC');
    const number = /^\d+([.,]\d{1,2})?(e\+?\d+)?$/i.test(digits) ? Number(digits.replace(',', '.')) : NaN;
    return Number.isInteger(number) ? number : refuse(at, `ordinal_position ${quoted(given)} is not a whole number`);
  };
  return rows
    .map((row) => ({ row, place: position(row) }))
    .sort((a, b) => a.place - b.place)
    .map(({ row }) => row);
}

export function csvTables(file: SourceFile, scope: readonly string[]): TableInput[] {
  const rows = readRows(file);
  if (rows.length === 0) refuse(file.name, 'there is no row below the header');
  const nameOf = ({ table_catalog: catalog, table_schema: schema, table_name: name, at }: Row): string => {
    const parts = [catalog || scope[0], schema || scope[1]];
    if (!name) refuse(at, 'this row has no table_name', 'repeat it in every row');
    return tableName(name, parts[0] ? parts.flatMap((part) => part ?? []) : [], at);
  };
  const spellings = new Map<string, string>();
  return [...groupBy(rows, nameOf)].map(([name, own]) => {
    const at = own[0]?.at ?? file.name;
    const twin = spellings.get(name.normalize('NFKC'));
    if (twin) refuse(at, `${name} and ${twin} differ only in the width or form of their letters`, 'spell them alike');
    spellings.set(name.normalize('NFKC'), name);
    const table: TableInput = { name, at, columns: [], primaryKey: [], foreignKeys: [], properties: [], notes: [] };
    for (const row of inOrder(own)) {
      const type = row.full_data_type || row.data_type;
      if (!row.full_data_type && /^decimal$/i.test(type ?? '')) {
        table.notes.push(`${row.column_name} is a decimal with no precision, so it holds whole numbers only`);
      }
      addColumn(
        table,
        { name: row.column_name, type, nullable: row.is_nullable, description: row.comment },
        () => row.at,
      );
    }
    return table;
  });
}
