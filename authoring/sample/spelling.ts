import { structFields, typeArguments } from '../../formats/sql/types';
import { baseOf, countsMonths, UNITS, type Value } from './types';

/** What CSV and SQL share in how they write a value. */

/** `INTERVAL '1 02:03' DAY TO MINUTE` */
export function intervalText(value: number, type: string): string {
  const [, first = '', , last = first] = type.split(' ');
  const names = Object.keys(UNITS);
  let rest = Math.abs(value);
  const parts = names.slice(names.indexOf(first), names.indexOf(last) + 1).map((unit, index) => {
    const amount = Math.floor(rest / (UNITS[unit] ?? 1));
    rest %= UNITS[unit] ?? 1;
    if (index === 0) return String(amount);
    return countsMonths(type) ? `-${amount}` : (unit === 'hour' ? ' ' : ':') + String(amount).padStart(2, '0');
  });
  return `INTERVAL '${value < 0 ? '-' : ''}${parts.join('')}' ${type.slice('interval '.length).toUpperCase()}`;
}

export interface Part {
  value: Value;
  type: string;
}

/** The items of an array, or the keys and values of a map or struct in turn. Undefined for other types. */
export function partsOf(value: Value, type: string): Part[] | undefined {
  if (!Array.isArray(value)) return undefined;
  const fields = structFields(type);
  if (fields) {
    return fields.flatMap((field, index) => [
      { value: field.name, type: 'string' },
      { value: value[index] ?? null, type: field.type },
    ]);
  }
  const types = typeArguments(type);
  const values = baseOf(type) === 'map' ? value.flat() : value;
  return values.map((item, index) => ({ value: item, type: types[index % types.length] ?? '' }));
}
