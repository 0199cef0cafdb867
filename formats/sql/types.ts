import { didYouMean, lookup, quoted } from '../../model/common/text';
import { LIMITS } from '../../model/limits';

/** SQL types in the spelling that the server stores: lower case, no spaces, aliases resolved at every depth. */

const PLAIN =
  'boolean tinyint smallint int bigint float double string binary date timestamp timestamp_ntz variant'.split(' ');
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
const FOREIGN: Record<string, string> = {
  text: 'string',
  bool: 'boolean',
  datetime: 'timestamp',
  json: 'variant',
  number: 'decimal',
};
const COMPOSITE = ['decimal', 'varchar', 'char', 'array', 'map', 'struct', 'interval', 'geography', 'geometry'];
const INTERVAL_UNITS = ['year', 'month', 'day', 'hour', 'minute', 'second'];

export type TypeResult = { type: string } | { message: string; hint?: string };

class BadType extends Error {
  constructor(
    message: string,
    readonly hint?: string,
  ) {
    super(message);
  }
}

const cache = new Map<string, TypeResult>();

export function canonicalType(written: string): TypeResult {
  let result = cache.get(written);
  if (!result) {
    try {
      result = { type: new TypeReader(written).whole() };
    } catch (error) {
      if (!(error instanceof BadType)) throw error;
      result = { message: `${quoted(written)} is not a type: ${error.message}`, hint: error.hint };
    }
    cache.set(written, result);
  }
  return result;
}

class TypeReader {
  private readonly tokens: string[];
  private next = 0;

  constructor(written: string) {
    this.tokens = written.match(/`[^`]*`|[\p{L}\p{M}\p{N}_]+|\S/gu) ?? [];
  }

  whole(): string {
    const type = this.type(0);
    const rest = this.tokens[this.next];
    if (rest === undefined) return type;
    const hint = /^not$/i.test(rest) ? 'write nullable: false beside the type' : undefined;
    throw new BadType(`${quoted(rest)} is left over`, hint);
  }

  private takes(token: string): boolean {
    const found = this.tokens[this.next]?.toLowerCase() === token;
    if (found) this.next++;
    return found;
  }

  private expect(token: string): string {
    if (this.takes(token)) return token;
    const found = this.tokens[this.next];
    const hint = /^(not|comment)$/i.test(found ?? '') ? 'NOT NULL and COMMENT cannot stand inside a type' : undefined;
    throw new BadType(`${token} was expected ${found ? `before ${quoted(found)}` : 'at the end'}`, hint);
  }

  private word(): string {
    return this.tokens[this.next++]?.toLowerCase() ?? '';
  }

  private number(what: string, least: number, most: number): number {
    const token = this.word();
    if (/^\d+$/.test(token) && Number(token) >= least && Number(token) <= most) return Number(token);
    throw new BadType(`the ${what} must be from ${least} to ${most}`);
  }

  private type(depth: number): string {
    if (depth > LIMITS.nesting) throw new BadType(`it is nested more than ${LIMITS.nesting} deep`);
    const word = this.word();
    const name = lookup(ALIASES, word) ?? word;
    const inner = (): string => this.type(depth + 1);
    if (PLAIN.includes(name)) return name;
    switch (name) {
      case 'decimal':
        return this.decimal();
      case 'varchar':
      case 'char':
        return `${name}${this.expect('(')}${this.number('length', 1, 2 ** 31 - 1)}${this.expect(')')}`;
      case 'geography':
      case 'geometry':
        return `${name}${this.expect('(')}${this.takes('any') ? 'any' : this.number('SRID', 0, 999_999)}${this.expect(')')}`;
      case 'array':
        return `array${this.expect('<')}${inner()}${this.expect('>')}`;
      case 'map':
        return `map${this.expect('<')}${inner()}${this.expect(',')}${inner()}${this.expect('>')}`;
      case 'struct':
        return `struct${this.expect('<')}${this.fields(inner)}${this.expect('>')}`;
      case 'interval':
        return `interval ${this.unit()}${this.takes('to') ? ` to ${this.unit()}` : ''}`;
      default:
        throw new BadType(
          `there is no type ${quoted(word)}`,
          didYouMean(lookup(FOREIGN, word) ?? word, [...PLAIN, ...COMPOSITE]),
        );
    }
  }

  private decimal(): string {
    if (!this.takes('(')) return 'decimal(10,0)';
    const precision = this.number('precision', 1, 38);
    const scale = this.takes(',') ? this.number('scale', 0, precision) : 0;
    return `decimal(${precision},${scale}${this.expect(')')}`;
  }

  private unit(): string {
    const unit = this.word();
    if (!INTERVAL_UNITS.includes(unit)) {
      throw new BadType('an interval needs its units', 'write it like: interval day to second');
    }
    return unit;
  }

  private fields(inner: () => string): string {
    const fields = new Map<string, string>();
    do {
      const name = /^(?:`([^`]+)`|([\p{L}\p{M}\p{N}_]+))$/u
        .exec(this.tokens[this.next++] ?? '')
        ?.slice(1)
        .join('');
      if (!name) throw new BadType('a field name was expected');
      if (fields.has(name.toLowerCase())) throw new BadType(`field ${quoted(name)} stands twice`);
      this.takes(':');
      fields.set(name.toLowerCase(), `${/^[A-Za-z_]\w*$/.test(name) ? name : `\`${name}\``}:${inner()}`);
    } while (this.takes(','));
    return [...fields.values()].join(',');
  }
}

/** What stands between the outer `<` and `>`, split at its own commas. */
export function typeArguments(type: string): string[] {
  const parts = [''];
  let depth = 0;
  for (const token of type.slice(type.indexOf('<') + 1, -1).match(/`[^`]*`|[^`]/g) ?? []) {
    if (token === '<' || token === '(') depth++;
    if (token === '>' || token === ')') depth--;
    if (token === ',' && depth === 0) parts.push('');
    else parts[parts.length - 1] += token;
  }
  return parts;
}

export function structFields(type: string): { name: string; type: string }[] | undefined {
  if (!type.startsWith('struct<')) return undefined;
  return typeArguments(type).map((field) => {
    const [, quotedName, name, rest = ''] = /^(?:`([^`]*)`|([^:]*)):(.*)$/s.exec(field) ?? [];
    return { name: quotedName ?? name ?? '', type: rest };
  });
}

/** Whether the name of the column, or of a field in it, needs `delta.columnMapping.mode`. Such a field stands in backticks. */
export function needsColumnMapping(column: string, type: string): boolean {
  return [column, ...(type.match(/`[^`]*`/g) ?? [])].some((name) => /[ ,;{}()\n\t=]/.test(name));
}

export type TypeFamily = 'text' | 'number' | 'time' | 'boolean' | 'other';

export function familyOf(type: string): TypeFamily {
  if (/^(string|varchar|char)\b/.test(type)) return 'text';
  if (/^((tiny|small|big)?int|float|double|decimal)\b/.test(type)) return 'number';
  if (/^(date|timestamp)/.test(type)) return 'time';
  return type === 'boolean' ? 'boolean' : 'other';
}

/** Whether a value passes from one type to the other with no cast. `char` and `varchar` are read as `string`. */
export function sameType(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase() || (familyOf(a) === 'text' && familyOf(b) === 'text');
}
