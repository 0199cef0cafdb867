import { sqlError } from '../errors';
import type { Parser } from './parser';

const INTEGERS = ['tinyint', 'smallint', 'int', 'bigint'];
const PLAIN = [...INTEGERS, ...'boolean float double string binary date timestamp timestamp_ntz variant'.split(' ')];
const INTERVAL_UNITS = ['YEAR', 'MONTH', 'DAY', 'HOUR', 'MINUTE', 'SECOND'];

const ALIASES: Record<string, string> = {
  integer: 'int',
  long: 'bigint',
  short: 'smallint',
  byte: 'tinyint',
  real: 'float',
  dec: 'decimal',
  numeric: 'decimal',
  timestamp_ltz: 'timestamp',
};

const numbers = (parser: Parser) => parser.bracketed(() => Number(parser.take('number')));

function decimal(parser: Parser): string {
  const [precision = 10, scale = 0] = parser.at('(') ? numbers(parser) : [];
  if (precision < 1 || precision > 38 || scale > precision) {
    throw sqlError('DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION', `decimal(${precision},${scale}) is not a valid type.`);
  }
  return `(${precision},${scale})`;
}

export const fieldText = (name: string, type: string) => `${/^\w+$/.test(name) ? name : `\`${name}\``}:${type}`;

function structField(parser: Parser): string {
  const name = parser.identifier();
  parser.accept(':');
  const type = readType(parser);
  parser.clauses({ 'NOT NULL': () => undefined, COMMENT: () => parser.string() });
  return fieldText(name, type);
}

function angled(parser: Parser, item: (parser: Parser) => string, count?: number): string {
  parser.expect('<');
  const items = parser.separated(() => item(parser));
  if (count && items.length !== count) throw parser.unexpected(`${count} type(s)`);
  parser.expect('>');
  return `<${items.join(',')}>`;
}

function interval(parser: Parser): string {
  const unit = () => parser.choose(Object.fromEntries(INTERVAL_UNITS.map((name) => [name, name.toLowerCase()])));
  return ` ${parser.separated(unit, 'TO').join(' to ')}`;
}

const length = (parser: Parser) => `(${numbers(parser).join()})`;
const srid = (parser: Parser) => `(${parser.bracketed(() => parser.source().toLowerCase()).join()})`;

/** Each reads what follows the name of the type. */
const PARAMETERS: Record<string, (parser: Parser) => string> = {
  decimal,
  interval,
  char: length,
  varchar: length,
  geography: srid,
  geometry: srid,
  array: (parser) => angled(parser, readType, 1),
  map: (parser) => angled(parser, readType, 2),
  struct: (parser) => angled(parser, structField),
};

/** Reads a type and returns it in the server's spelling. */
export function readType(parser: Parser): string {
  const written = parser.take('word').toLowerCase();
  const name = ALIASES[written] ?? written;
  if (PLAIN.includes(name)) return name;
  const readParameters = PARAMETERS[name];
  if (readParameters) return name + readParameters(parser);
  throw sqlError('UNSUPPORTED_DATATYPE', `Unsupported data type "${written.toUpperCase()}".`);
}

const REST_NAMES: Record<string, string> = { tinyint: 'BYTE', smallint: 'SHORT', bigint: 'LONG', varchar: 'STRING' };

export function typeFields(type_text: string) {
  const [name = ''] = type_text.split(/\W/);
  return { type_text, type_name: REST_NAMES[name] ?? name.toUpperCase() };
}

const WIDER: Record<string, string[]> = {
  tinyint: ['smallint', 'int', 'bigint', 'double'],
  smallint: ['int', 'bigint', 'double'],
  int: ['bigint', 'double'],
  float: ['double'],
  date: ['timestamp_ntz'],
};

function digits(type: string) {
  if (INTEGERS.includes(type)) return { whole: type === 'bigint' ? 20 : 10, scale: 0 };
  const match = /^decimal\((\d+),(\d+)\)$/.exec(type);
  return match && { whole: Number(match[1]) - Number(match[2]), scale: Number(match[2]) };
}

/** Whether Delta can change the one to the other once delta.enableTypeWidening is on. */
export function widens(from: string, to: string): boolean {
  if (WIDER[from]?.includes(to)) return true;
  const [before, after] = [digits(from), digits(to)];
  return to.startsWith('decimal') && !!before && !!after && after.whole >= before.whole && after.scale >= before.scale;
}

/** Whether text may pass from the one to the other, which needs no property. */
export function lengthens(from: string, to: string): boolean {
  const [before, after] = [/^(?:var)?char\((\d+)/.exec(from), /^varchar\((\d+)/.exec(to)];
  return !!before && (to === 'string' || Number(after?.[1]) >= Number(before[1]));
}
