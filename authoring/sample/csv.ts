import { familyOf } from '../../formats/sql/types';
import { csvField } from '../../governance/reports/csv';
import { listed } from '../../model/common/text';
import type { Sample } from '.';
import { intervalText, type Part, partsOf } from './spelling';
import { baseOf, textOf } from './types';

/** A spreadsheet can do no harm with `+33 1 23` or `-`, and a loader needs them as they are. */
const HARMLESS = /^[-+][\d ().-]*$/;

function plainText(part: Part): string {
  const { value, type } = part;
  if (Array.isArray(value)) return jsonText(part);
  if (type === 'binary') return Buffer.from(String(value), 'hex').toString('base64');
  if (baseOf(type) === 'interval') return intervalText(Number(value), type);
  const text = textOf(value, type);
  return type.startsWith('timestamp') ? text.replace(' ', 'T') + (type === 'timestamp' ? 'Z' : '') : text;
}

function isBare(type: string): boolean {
  return familyOf(type) === 'number' || type === 'boolean';
}

function jsonText(part: Part): string {
  const { value, type } = part;
  const parts = partsOf(value, type);
  if (value === null) return 'null';
  if (!parts) return isBare(type) || type === 'variant' ? plainText(part) : JSON.stringify(plainText(part));
  if (baseOf(type) === 'array') return `[${parts.map(jsonText).join(',')}]`;
  const members = parts.map((item, index) =>
    index % 2 === 0 ? `,${JSON.stringify(plainText(item))}` : `:${jsonText(item)}`,
  );
  return `{${members.join('').slice(1)}}`;
}

/** NULL is an empty field, and empty text `""`. */
export function sampleCsv({ columns, rows }: Sample): { text: string; notes: string[] } {
  const changed = new Set<string>();
  const quote = (text: string, column: string, type = 'string'): string => {
    const exact = `"${text.replaceAll('"', '""')}"`;
    if (/^\w([\w .:@/-]*\w)?$/.test(text)) return text;
    if (type === 'binary' || HARMLESS.test(text) || csvField(text) === exact) return exact;
    changed.add(column);
    return csvField(text);
  };
  const lines = rows.map((row) =>
    columns
      .map(({ name, type }, index) => {
        const value = row[index] ?? null;
        const text = value === null ? '' : plainText({ value, type });
        return value === null || isBare(type) ? text : quote(text, name, type);
      })
      .join(','),
  );
  const header = columns.map(({ name }) => quote(name, name)).join(',');
  const note = `text in ${listed([...changed])} that a spreadsheet would run got an apostrophe first; --format sql keeps it exact`;
  return { text: `${[header, ...lines].join('\n')}\n`, notes: changed.size > 0 ? [note] : [] };
}
