import { lookup } from '../../model/common/text';

/** Times are milliseconds in UTC, so that no time zone changes a page. */

const DAY = 86_400_000;

/** `letter` is its unit in a relative date, and `points` how many of it a chart shows. */
export const PERIODS = {
  YEAR: { letter: 'y', months: 12, span: 365 * DAY, points: 5, pattern: 'YYYY' },
  QUARTER: { letter: 'Q', months: 3, span: 91 * DAY, points: 8, pattern: '[Q]Q YYYY' },
  MONTH: { letter: 'M', months: 1, span: 30 * DAY, points: 12, pattern: 'MMM YYYY' },
  WEEK: { letter: 'w', months: 0, span: 7 * DAY, points: 12, pattern: 'YYYY-MM-DD' },
  DAY: { letter: 'd', months: 0, span: DAY, points: 21, pattern: 'YYYY-MM-DD' },
  HOUR: { letter: 'h', months: 0, span: 3_600_000, points: 24, pattern: 'YYYY-MM-DD HH:mm' },
  MINUTE: { letter: 'm', months: 0, span: 60_000, points: 20, pattern: 'YYYY-MM-DD HH:mm' },
  SECOND: { letter: 's', months: 0, span: 1000, points: 20, pattern: 'YYYY-MM-DD HH:mm:ss' },
};

export type Period = (typeof PERIODS)[keyof typeof PERIODS];

/** 5 January 1970. Weeks start on a Monday, and every shorter period divides a week. */
const MONDAY = 4 * DAY;

export function startOf(time: number, { months, span }: Period): number {
  if (months === 0) return Math.floor((time - MONDAY) / span) * span + MONDAY;
  const date = new Date(time);
  return Date.UTC(date.getUTCFullYear(), date.getUTCMonth() - (date.getUTCMonth() % months));
}

export function shifted(time: number, { months, span }: Period, steps: number): number {
  if (months === 0) return time + steps * span;
  const date = new Date(time);
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + steps * months);
  // A month before 31 March is the end of February.
  return date.getUTCDate() === day ? date.getTime() : date.setUTCDate(0);
}

/** An ISO time, or a relative one such as `now-30d/d`. The end of a range is rounded up. */
export function parseTime(text: string, now: number, isEnd = false): number | undefined {
  const [isRelative, steps = '0', unit = 'd', rounding] = /^now(?:([+-]\d{1,5})(\w))?(?:\/(\w))?$/.exec(text) ?? [];
  const [step, whole] = [unit, rounding].map((given) => Object.values(PERIODS).find(({ letter }) => letter === given));
  if (isRelative && step) {
    const time = shifted(now, step, Number(steps));
    return !whole ? time : isEnd ? shifted(startOf(time, whole), whole, 1) - 1 : startOf(time, whole);
  }
  const [, day, clock = '00:00'] = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d)?))?/.exec(text) ?? [];
  const time = Date.parse(`${day}T${clock}Z`);
  return day === undefined || Number.isNaN(time) ? undefined : time;
}

/** With the common tokens of a moment.js pattern. */
export function timeText(time: number, pattern: string): string {
  const date = new Date(time);
  const word = (options: Intl.DateTimeFormatOptions): string =>
    date.toLocaleDateString('en-US', { ...options, timeZone: 'UTC' });
  const hour = date.getUTCHours();
  const numbers = {
    M: date.getUTCMonth() + 1,
    Q: Math.floor(date.getUTCMonth() / 3) + 1,
    D: date.getUTCDate(),
    H: hour,
    h: hour % 12 || 12,
    m: date.getUTCMinutes(),
    s: date.getUTCSeconds(),
    S: date.getUTCMilliseconds(),
  };
  const words: Record<string, () => string> = {
    YYYY: () => String(date.getUTCFullYear()),
    YY: () => String(date.getUTCFullYear()).slice(-2),
    MMMM: () => word({ month: 'long' }),
    MMM: () => word({ month: 'short' }),
    dddd: () => word({ weekday: 'long' }),
    ddd: () => word({ weekday: 'short' }),
    A: () => (hour < 12 ? 'AM' : 'PM'),
    a: () => (hour < 12 ? 'am' : 'pm'),
  };
  return pattern.replace(
    /\[([^[\]]*)\]|YYYY|YY|M{1,4}|d{3,4}|DD?|HH?|hh?|mm?|ss?|S{1,3}|[QAa]/g,
    (token, literal?: string) =>
      literal ?? lookup(words, token)?.() ?? String(lookup(numbers, token.charAt(0))).padStart(token.length, '0'),
  );
}
