import { quoted } from '../../../model/common/text';
import { emailAddress, webAddress } from '../plausible';
import { anyOf, below, chance } from '../random';
import { otherText } from './compare';
import { applied, comesNaturally, steer, type Term, Unreadable } from './term';

/** Regular expressions and LIKE. Faker's own generator knows neither groups nor `\d`. */

const PIECE =
  /\\[pP]\{\w+\}|\\u\w{4}|\\x\w\w|\\.|\[(?:\\.|[^\]\\])*\]|\((?:\?(?:[:=!]|<[=!]|<\w+>))?|\{\d+(?:,\d*)?\}|./gsu;
/** What Java reads otherwise than JavaScript does. */
const JAVA_ONLY = /^\\[QEGhHRXVae]$|^\[.*(&&|(?<!\\)\[|\\[QEh])|^\\[pP]\{(?![LNPSZM][a-z]?\})/s;
const ANCHORS: Record<string, string> = { '\\A': '^', '\\z': '$', '\\Z': '$' };
const REPEATS: Record<string, number[]> = { '?': [0, 1], '*': [0, 6], '+': [1, 8] };
const PRINTABLE = Array.from({ length: 95 }, (_, index) => String.fromCharCode(32 + index));
const LONGEST = 10_000;

type Maker = () => string;

function characterMaker(piece: string, flags: string): Maker {
  if (/^(\^|\$|\\[bB1-9k])$/.test(piece)) return () => '';
  if (!/^[\\[.]/.test(piece)) return () => piece;
  const pattern = new RegExp(piece, flags);
  const coded = /^\\[ux](\w+)$/.exec(piece)?.[1];
  const own = coded ? [String.fromCharCode(parseInt(coded, 16))] : [...piece, '\t', '\n'];
  const fitting = [...new Set([...PRINTABLE, ...own])].filter((character) => pattern.test(character));
  const plain = fitting.filter((character) => /[\p{L}\d]/u.test(character));
  return () => anyOf(plain.length > 0 && chance(0.97) ? plain : fitting) ?? '';
}

function repeated(make: Maker, piece: string): Maker {
  const [from = '', to = from] = piece.slice(1, -1).split(',');
  const [least = 0, most = 0] = REPEATS[piece] ?? [Number(from), to === '' ? Number(from) + 6 : Number(to)];
  return () => {
    let text = '';
    const times = Math.min(LONGEST, least + below(Math.min(most - least, 16) + 1));
    for (let done = 0; done < times && text.length < LONGEST; done++) text += make();
    return text;
  };
}

/** Takes pieces up to the end of a group. What it makes is only likely to match, since it skips lookarounds. */
function groupMaker(pieces: string[], flags: string): Maker {
  const options: Maker[][] = [[]];
  let followsRepeat = false;
  for (let piece = pieces.shift(); piece !== undefined && piece !== ')'; piece = pieces.shift()) {
    const parts = options.at(-1) as Maker[];
    const isRepeat = /^([?*+]|\{\d.*)$/.test(piece);
    if (piece === '|') options.push([]);
    else if (piece.startsWith('(')) {
      const inner = groupMaker(pieces, flags);
      parts.push(/[=!]$/.test(piece) ? () => '' : inner);
    } else if (!isRepeat) parts.push(characterMaker(piece, flags));
    else if (!followsRepeat) parts.push(repeated(parts.pop() as Maker, piece));
    followsRepeat = isRepeat;
  }
  return () =>
    anyOf(options)
      .map((make) => make())
      .join('');
}

function compiled(java: string): { pattern: RegExp; make: Maker } {
  const [, given = '', source = ''] = /^(?:\(\?([is]+)\))?(.*)$/s.exec(java) ?? [];
  const pieces = (source.match(PIECE) ?? []).map((piece) => ANCHORS[piece] ?? piece);
  const flags = given + (/\\[pP]\{/.test(source) ? 'u' : '');
  try {
    if (!pieces.some((piece) => JAVA_ONLY.test(piece))) {
      return { pattern: new RegExp(pieces.join(''), flags), make: groupMaker(pieces, flags) };
    }
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
  throw new Unreadable(`the pattern ${quoted(java)}`);
}

export function matches(text: Term, java: string): Term {
  const { pattern, make } = compiled(java);
  const address = java.includes('@') ? emailAddress : java.includes('http') ? webAddress : undefined;
  const term = applied('boolean', [text], ([value]) => pattern.test(String(value)));
  term.aim = (wanted, draft) => {
    const odd = otherText(draft);
    if (!wanted && draft.isCorrupt && !pattern.test(odd)) return steer(text, odd, draft);
    if (comesNaturally(term, wanted, draft)) return;
    if (!wanted) return steer(text, odd, draft);
    // An address that is made from the pattern alone could be somebody's.
    const made = make();
    const safe = [address?.(), address && made.replace(/@.*/s, '@example.com')];
    steer(text, safe.find((option) => option && pattern.test(option)) ?? made, draft);
  };
  return term;
}

export function escaped(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

export function likePattern(like: string, ignoresCase: boolean): string {
  const source = like.replace(/\\(.)|./gsu, (piece, plain?: string) =>
    piece === '%' ? '.*' : piece === '_' ? '.' : escaped(plain ?? piece),
  );
  return `(?s${ignoresCase ? 'i' : ''})^${source}$`;
}
