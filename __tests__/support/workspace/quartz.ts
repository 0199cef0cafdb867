interface Field {
  min: number;
  max: number;
  /** Words for `min`, `min + 1`, and so on. */
  names?: string[];
  /** Forms that must be the whole field. */
  special?: RegExp;
}

const DAY = '([1-9]|[12]\\d|3[01])';

const FIELDS: Field[] = [
  { min: 0, max: 59 },
  { min: 0, max: 59 },
  { min: 0, max: 23 },
  { min: 1, max: 31, special: new RegExp(`^(\\?|L|LW|L-${DAY}|${DAY}W)$`) },
  { min: 1, max: 12, names: 'JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC'.split(' ') },
  { min: 1, max: 7, names: 'SUN MON TUE WED THU FRI SAT'.split(' '), special: /^(\?|[1-7]?L|[1-7]#[1-5])$/ },
  { min: 1970, max: 2199 },
];

function fits(written: string, { min, max, names = [], special }: Field): boolean {
  const text = names.reduce((rest, name, index) => rest.replaceAll(name, String(min + index)), written);
  if (special?.test(text)) return true;
  return text.split(',').every((item) => {
    const match = /^(?:\*|(\d+)(?:-(\d+))?|(?=\/))(?:\/(\d+))?$/.exec(item);
    if (!match) return false;
    const [, from = min, to = max, step = 1] = match;
    return [from, to].every((value) => Number(value) >= min && Number(value) <= max) && Number(step) <= max;
  });
}

export function isQuartz(expression: string): boolean {
  const fields = expression.trim().toUpperCase().split(/\s+/);
  if (fields.length !== 6 && fields.length !== 7) return false;
  if ((fields[3] === '?') === (fields[5] === '?')) return false;
  return FIELDS.every((field, index) => fits(fields[index] ?? '*', field));
}
