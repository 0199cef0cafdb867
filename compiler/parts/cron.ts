import { lookup, plural, quoted, withArticle } from '../../model/common/text';

/** Schedules, from Unix cron or Quartz to the Quartz that Databricks takes. */

export type Schedule = { quartz: string } | { message: string; hint?: string };

interface Field {
  name: string;
  least: number;
  most: number;
  /** Names of the values, from `least` up. */
  words?: string[];
  /** Forms that only this field takes. The first group, if any, is a value of the field. */
  special?: RegExp;
}

const DAYS = ['SUN', 'MON', 'TUE', 'WED', 'THU', 'FRI', 'SAT'];
const MINUTE: Field = { name: 'minute', least: 0, most: 59 };
const HOUR: Field = { name: 'hour', least: 0, most: 23 };
const DAY: Field = { name: 'day of month', least: 1, most: 31 };
const MONTH: Field = {
  name: 'month',
  least: 1,
  most: 12,
  words: 'JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC'.split(' '),
};
const UNIX_WEEKDAY: Field = { name: 'day of week', least: 0, most: 7, words: DAYS };
const QUARTZ: Field[] = [
  { ...MINUTE, name: 'second' },
  MINUTE,
  HOUR,
  { ...DAY, special: /^(?:\?|LW?|L-(\d+)|(\d+)W)$/ },
  MONTH,
  { name: 'day of week', least: 1, most: 7, words: DAYS, special: /^(?:\?|L|(\w+?)(?:L|#[1-5]))$/ },
  { name: 'year', least: 1970, most: 2199 },
];
const MACROS: Record<string, string> = {
  '@HOURLY': '0 * * * *',
  '@DAILY': '0 0 * * *',
  '@MIDNIGHT': '0 0 * * *',
  '@WEEKLY': '0 0 * * 0',
  '@MONTHLY': '0 0 1 * *',
  '@YEARLY': '0 0 1 1 *',
  '@ANNUALLY': '0 0 1 1 *',
};

class BadSchedule extends Error {
  constructor(
    message: string,
    readonly hint?: string,
  ) {
    super(message);
  }
}

function valueOf(word: string, { name, least, most, words }: Field): number {
  const byName = words?.includes(word) ? words.indexOf(word) + least : NaN;
  const value = /^\d+$/.test(word) ? Number(word) : byName;
  if (value >= least && value <= most) return value;
  throw new BadSchedule(
    `${quoted(word)} is not ${withArticle(name)}`,
    `use ${least} to ${most}${words ? `, or ${words[0]} to ${words.at(-1)}` : ''}`,
  );
}

/** The values that a field stands for. */
function expand(text: string, field: Field): number[] {
  const special = field.special?.exec(text);
  if (special) return special.slice(1).flatMap((word) => (word ? [valueOf(word, field)] : []));
  const span = field.most - field.least + 1;
  return text.split(',').flatMap((item) => {
    const [, from = item, to, step] = /^(\*|\w+)(?:-(\w+))?(?:\/(\d+))?$/.exec(item) ?? [];
    const first = from === '*' && !to ? field.least : valueOf(from, field);
    // With no end given, `*` and `5/10` run to the field's last value, and `5` stands alone.
    const impliedLast = from === '*' || step ? field.most : first;
    const last = to ? valueOf(to, field) : impliedLast;
    if (step && (Number(step) < 1 || Number(step) > field.most)) {
      throw new BadSchedule(`a step of ${step} does not fit the ${field.name}`, `use 1 to ${field.most}`);
    }
    const length = Math.floor(((last - first + span) % span) / Number(step ?? 1)) + 1;
    return Array.from(
      { length },
      (_, index) => ((first - field.least + index * Number(step ?? 1)) % span) + field.least,
    );
  });
}

/** Unix counts Sunday as 0 or 7 and Quartz as 1, so weekdays are written by name. */
function weekdayNames(values: number[]): string {
  const chosen = DAYS.map((_, day) => values.some((value) => value % 7 === day));
  return DAYS.flatMap((name, day) => {
    if (!chosen[day] || chosen[day - 1]) return [];
    const gap = chosen.indexOf(false, day);
    const last = (gap < 0 ? 7 : gap) - 1;
    return last === day ? [name] : [`${name}${last === day + 1 ? ',' : '-'}${DAYS[last]}`];
  }).join(',');
}

function fromUnix([minute = '', hour = '', day = '', month = '', weekday = '']: string[]): string[] {
  const weekdays = weekdayNames(expand(weekday, UNIX_WEEKDAY));
  expand(day, DAY);
  if (weekday === '*') return ['0', minute, hour, day, month, '?'];
  if (day === '*') return ['0', minute, hour, '?', month, weekdays];
  throw new BadSchedule('Quartz cannot take both a day of month and a day of week', 'set one of them to *');
}

function checkQuartz(fields: string[]): void {
  const values = fields.map((text, index) => expand(text, QUARTZ[index] as Field));
  if ((fields[3] === '?') === (fields[5] === '?')) {
    throw new BadSchedule(
      'in Quartz exactly one of day of month and day of week is ?',
      'write it like: 0 0 8 ? * MON-FRI',
    );
  }
  const [days = [], months = []] = values.slice(3);
  const longest = Math.max(...months.map((month) => new Date(Date.UTC(2024, month, 0)).getUTCDate()));
  if (days.length > 0 && Math.min(...days) > longest) {
    throw new BadSchedule('that month has no such day, so this would never run');
  }
}

export function toQuartz(written: string): Schedule {
  const text = written.trim().toUpperCase();
  const given = (lookup(MACROS, text) ?? text).split(/\s+/);
  try {
    if (given.length < 5 || given.length > 7) {
      throw new BadSchedule(`it has ${plural(given.length, 'field')}; Unix cron has 5, and Quartz 6 or 7`);
    }
    const fields = given.length === 5 ? fromUnix(given) : given;
    checkQuartz(fields);
    return { quartz: fields.join(' ') };
  } catch (error) {
    if (!(error instanceof BadSchedule)) throw error;
    return { message: `schedule ${quoted(written)} cannot be used: ${error.message}`, hint: error.hint };
  }
}

let usualZones: ReadonlySet<string> | undefined;

/** Whether Java knows the zone. It minds the case, and JavaScript does not. */
export function isTimeZone(name: string): boolean {
  // The list lacks aliases, but is ready much sooner than a formatter.
  usualZones ??= new Set(Intl.supportedValuesOf('timeZone'));
  if (usualZones.has(name)) return true;
  try {
    const known = new Intl.DateTimeFormat('en-US', { timeZone: name }).resolvedOptions().timeZone;
    const isAlias = known.toLowerCase() !== name.toLowerCase();
    return isAlias ? /^(UTC|GMT|CET|EET|WET|[A-Z][\w+-]*(\/[A-Z][\w+-]*)+|[A-Z][a-z]+)$/.test(name) : known === name;
  } catch {
    return false;
  }
}
