import { identifier, identifierList, literal, objectName } from '../../formats/sql/clauses';
import { familyOf } from '../../formats/sql/types';
import type { Sample } from '.';
import { intervalText, type Part, partsOf } from './spelling';
import { baseOf, isFloating, textOf } from './types';

const ROWS_IN_A_STATEMENT = 1000;

const CONSTRUCTORS: Record<string, string> = { array: 'array', map: 'map', struct: 'named_struct' };

function sqlValue({ value, type }: Part): string {
  const base = baseOf(type);
  const parts = partsOf(value, type);
  if (value === null) return 'NULL';
  if (parts) return `${CONSTRUCTORS[base]}(${parts.map(sqlValue).join(', ')})`;
  if (base === 'interval') return intervalText(Number(value), type);
  const text = textOf(value, type);
  if (isFloating(type)) return text + (type === 'float' ? 'F' : 'D');
  if (familyOf(type) === 'time') return `${type.toUpperCase()} '${text}${type === 'timestamp' ? 'Z' : ''}'`;
  if (base === 'binary') return `X'${text}'`;
  if (base === 'variant') return `parse_json(${literal(text)})`;
  if (base === 'geography') return `st_geogfromtext(${literal(text)})`;
  if (base === 'geometry') return `st_geomfromtext(${literal(text)}, ${/\d+/.exec(type)?.[0] ?? 4326})`;
  return familyOf(type) === 'text' ? literal(text) : text;
}

interface Place {
  sample: Sample;
  column: number;
}

/** The column that a column's values come from, if Databricks numbers that one itself. */
function numberedSource(start: Place, samples: ReadonlyMap<string, Sample>): Place | undefined {
  const places = [start];
  for (const { sample, column } of places) {
    if (sample.columns[column]?.identity === 'always') return { sample, column };
    for (const { columns, parent, parentColumns } of sample.references) {
      const next = { sample: samples.get(parent), column: parentColumns[columns.indexOf(column)] };
      const isNew = !places.some((place) => place.sample === next.sample && place.column === next.column);
      if (next.sample && next.column !== undefined && isNew) places.push(next as Place);
    }
  }
  return undefined;
}

/** @param samples all of them, parents first */
export function sampleSql(sample: Sample, samples: ReadonlyMap<string, Sample>): { text: string; notes: string[] } {
  const { table, rows } = sample;
  const notes = [
    ...(table.flow ? ['a pipeline makes this table, so run its INSERT on a plain table with the same columns'] : []),
    ...(table.managed ? [] : ['something else makes this table (managed: false), and the SQL inserts into it']),
  ];
  const given = [...sample.columns.entries()].filter(([, { identity }]) => identity !== 'always');
  if (given.length === 0) {
    return { text: '', notes: ['Databricks numbers its only column, so there is nothing to insert'] };
  }
  // An identity may have gaps, so the sample's 3 stands for the third number that the parent was given.
  const lookups = given.map(([column, { name }]) => {
    const source = numberedSource({ sample, column }, samples);
    if (!source) return undefined;
    const [parent, order] = [source.sample.table.name, [...samples.keys()]];
    const id = identifier(source.sample.columns[source.column]?.name ?? '');
    if (order.indexOf(parent) < order.indexOf(table.name)) {
      const numbers = `(SELECT sort_array(collect_list(${id})) FROM ${objectName(parent)})`;
      // A number past the last stays one that no parent has.
      return `coalesce(get(${numbers}, CAST(${identifier(name)} AS int) - 1), -abs(${identifier(name)}))`;
    }
    notes.push(`${name} is valid only if Databricks numbers the rows of ${parent} from 1 with no gaps`);
    return undefined;
  });
  const names = given.map(([, { name }]) => name);
  const selected = names.map((name, index) => lookups[index] ?? identifier(name));
  const [opening, closing] = lookups.some(Boolean)
    ? [`SELECT ${selected.join(', ')}\nFROM VALUES`, `\nAS sample ${identifierList(names)}`]
    : ['VALUES', ''];
  let text = '';
  for (let start = 0; start < rows.length; start += ROWS_IN_A_STATEMENT) {
    const lines = rows
      .slice(start, start + ROWS_IN_A_STATEMENT)
      .map(
        (row) => `  (${given.map(([index, { type }]) => sqlValue({ value: row[index] ?? null, type })).join(', ')})`,
      );
    text += `INSERT INTO ${objectName(table.name)} ${identifierList(names)}\n${opening}\n${lines.join(',\n')}${closing};\n`;
  }
  return { text, notes };
}
