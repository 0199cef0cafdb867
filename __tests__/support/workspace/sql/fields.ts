import { sqlError } from '../errors';
import { Parser } from './parser';
import { fieldText, readType } from './types';

export interface Field {
  name: string;
  type: string;
}

const PLACES: Record<string, string[]> = { array: ['element'], map: ['key', 'value'] };

/** The fields of a struct, the element of an array, or the key and value of a map. Other types have none. */
export function fieldsOf(type: string): Field[] {
  const parser = new Parser(type);
  const places = PLACES[parser.take('word')]?.slice();
  if (!parser.accept('<')) return [];
  return parser.separated(() => {
    const name = places?.shift() ?? parser.identifier();
    parser.accept(':');
    return { name, type: readType(parser) };
  });
}

export const allFieldsOf = (type: string): Field[] =>
  fieldsOf(type).flatMap((field) => [field, ...allFieldsOf(field.type)]);

export function getField<T extends { name: string }>(fields: T[], name: string): T {
  const field = fields.find((other) => other.name.toLowerCase() === name.toLowerCase());
  if (!field) throw sqlError('UNRESOLVED_COLUMN', `The column or field \`${name}\` does not exist.`);
  return field;
}

/** The type, with the fields at the end of the path edited. Only those of a struct can be added or moved. */
export function editFields(type: string, path: string[], edit: (fields: Field[]) => Field[]): string {
  const [kind = ''] = type.split('<');
  const [next, ...rest] = path;
  const old = fieldsOf(type);
  const fields = next === undefined ? edit([...old]) : old;
  if (next !== undefined) getField(old, next).type = editFields(getField(old, next).type, rest, edit);
  if (kind === 'struct') return `struct<${fields.map(({ name, type }) => fieldText(name, type)).join()}>`;
  if (fields.some((field, index) => field !== old[index]))
    throw sqlError('INVALID_FIELD_NAME', `${type} is no struct.`);
  return `${kind}<${fields.map((field) => field.type).join()}>`;
}
