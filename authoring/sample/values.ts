import { familyOf, structFields, typeArguments } from '../../formats/sql/types';
import { BIRTH, IDENTIFIER, personalText, plausibleFlag, plausibleNumber, plausibleText, wordsOf } from './plausible';
import { below, faker, favouring, fraction, longTail, skew } from './random';
import {
  baseOf,
  DAY,
  fit,
  isFloating,
  isInteger,
  keyOf,
  lengthOf,
  limitOf,
  rounded,
  scaleOf,
  stepOf,
  textOf,
  type Value,
} from './types';

/** Values of every SQL type. */

export interface Subject {
  type: string;
  /** Its name, in lower case with underscores. */
  words: string;
  /** Its tags, likewise. */
  tagged?: string[];
  /** Midnight in UTC at the start of the sample's date. */
  now: number;
}

export type Draw = () => Value;

const RECENT_DAYS = 90;
/** How many values an id takes that is neither a key nor refers to one. */
const LOOSE_IDS = 200;

/** What its tags say that it holds, or else its name. `customer_email_id` holds no address. */
function knownText({ words, tagged = [] }: Subject): (() => string) | undefined {
  const isId = IDENTIFIER.test(words) && !/national|uid/.test(words);
  return tagged.map(personalText).find(Boolean) ?? (isId ? undefined : plausibleText(words));
}

/** An address is cut at its start, since `example.co` is somebody's. */
export function shortened(text: string, length: number): string {
  if (text.length <= length) return text;
  const domain = /@example\.\w+$/.exec(text)?.[0] ?? '';
  const start = domain && length > domain.length ? text.slice(0, length - domain.length) : undefined;
  if (start) return start.replace(/\W$/, 'x') + domain;
  return (text.includes('example.') ? text.replace(/\W/g, '') : text).slice(0, length).replace(/ $/, 'x');
}

function drawText(subject: Subject): Draw {
  const [known, name] = [knownText(subject), subject.words];
  if (!known && IDENTIFIER.test(name)) return drawId(subject);
  const timeType = /(^|_)date$/.test(name) ? 'date' : /_(at|ts|time|timestamp)$/.test(name) ? 'timestamp' : undefined;
  const time = timeType && drawTime({ ...subject, type: timeType });
  let nouns: string[] | undefined;
  const draw = time
    ? (): string => textOf(time(), timeType)
    : (known ?? ((): string => favouring((nouns ??= Array.from({ length: 20 }, () => faker.word.noun())))));
  const length = lengthOf(subject.type);
  return () => shortened(draw(), length);
}

function drawId(subject: Subject): Draw {
  return () => nth(subject, Math.floor(skew() * LOOSE_IDS)) ?? nth(subject, below(9)) ?? null;
}

function drawNumber(subject: Subject): Draw {
  const { type, now } = subject;
  if (IDENTIFIER.test(subject.words)) return drawId(subject);
  const draw = plausibleNumber(subject.words) ?? ((): number => longTail(isInteger(type) ? 12 : 40));
  const [limit, today] = [limitOf(type), new Date(now)];
  const scale = Math.min(4, isFloating(type) ? 4 : scaleOf(type));
  return () => fit(rounded(draw(today, scale === 0), scale), type) ?? fit(skew() * limit * 0.9, type) ?? 0;
}

function drawTime(subject: Subject): Draw {
  const { type, now } = subject;
  const isBirth = [subject.words, ...(subject.tagged ?? [])].some((words) => BIRTH.test(words));
  return () => {
    const daysAgo = isBirth ? 18.1 * 365 + skew() * 62 * 365 : 1 + skew() * RECENT_DAYS;
    // Most things happen around midday.
    const time = ((fraction() + fraction()) / 2) * DAY;
    return fit(now - Math.floor(daysAgo) * DAY + time, type) ?? now;
  };
}

function drawInterval({ type }: Subject): Draw {
  return () => Math.ceil(longTail(type.includes(' to ') ? 40 : 4)) * stepOf(type);
}

function several(draw: Draw): Value[] {
  return Array.from({ length: 1 + Math.floor(skew() * 3) }, draw);
}

function drawNested(subject: Subject): Draw {
  const { type, words, now } = subject;
  const fields = structFields(type)?.map((field) => drawer({ type: field.type, words: wordsOf(field.name), now }));
  if (fields) return () => fields.map((field) => field());
  const [first = '', second] = typeArguments(type);
  const item = drawer({ ...subject, type: second ?? first, words: words.replace(/s$/, '') });
  // Lists in lists would multiply.
  const some = (draw: Draw): Value[] => (type.split(/array<|map</).length > 4 ? [draw()] : several(draw));
  if (second === undefined) return () => some(item);
  const key = drawer({ type: first, words: '', now });
  return () => [...new Map(some(key).map((name) => [keyOf([name]), [name, item()]])).values()];
}

function drawPoint(): Draw {
  return () => `POINT(${rounded(skew() * 120 - 10, 4)} ${rounded(60 - skew() * 90, 4)})`;
}

const DRAWERS: Record<string, (subject: Subject) => Draw> = {
  text: drawText,
  number: drawNumber,
  time: drawTime,
  boolean: ({ words }) => plausibleFlag(words),
  interval: drawInterval,
  binary: () => () => faker.string.hexadecimal({ length: 16, casing: 'lower', prefix: '' }),
  variant: () => () => JSON.stringify({ name: faker.word.noun(), count: Math.ceil(longTail(5)) }),
  geography: drawPoint,
  geometry: drawPoint,
};

/** Draws values that are never NULL, and likely for the subject. */
export function drawer(subject: Subject): Draw {
  const family = familyOf(subject.type);
  return (DRAWERS[family === 'other' ? baseOf(subject.type) : family] ?? drawNested)(subject);
}

function nthText({ type, words }: Subject, index: number): Value | undefined {
  const prefix = words.replace(/[^a-z]/g, '').slice(0, 3) || 'key';
  const long = `${prefix.toUpperCase()}-${String(index + 1).padStart(5, '0')}`;
  const length = lengthOf(type);
  return fit(long, type) ?? fit(index.toString(36).toUpperCase().padStart(Math.min(length, 9), '0'), type);
}

/** 1, 2, 3 and so on; once those run out, 0 and the negative numbers. A small decimal counts in its last digit. */
function nthNumber({ type }: Subject, index: number): Value | undefined {
  const perUnit = limitOf(type) < 1e6 ? Number(`1e${Math.min(scaleOf(type), 9)}`) : 1;
  const positives = limitOf(type) * perUnit - 1;
  return fit((index < positives ? index + 1 : positives - index) / perUnit, type);
}

/** Counts through the values of a type, for keys. Undefined past the last, and for a type that has no order. */
export function nth(subject: Subject, index: number): Value | undefined {
  const { type, now } = subject;
  const family = familyOf(type);
  if (family === 'text') return nthText(subject, index);
  if (family === 'number') return nthNumber(subject, index);
  if (family === 'time') return fit(now - (index + 1) * (type === 'date' ? DAY : 60_000), type);
  if (family === 'boolean') return [true, false][index];
  return baseOf(type) === 'interval' ? (index + 1) * stepOf(type) : undefined;
}

/** Whether a key of this subject is better counted than drawn. */
export function isCounted(subject: Subject): boolean {
  return familyOf(subject.type) === 'text' ? !knownText(subject) : !subject.type.startsWith('timestamp');
}
