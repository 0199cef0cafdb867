import { groupBy, listed, plural, unique } from '../../model/common/text';
import { parentName } from '../../model/names';
import type { Diff, ReportedChange, TouchedStack } from '../diff';
import { isDestructive, isWidening } from '../diff/change';
import { code, md } from './markdown';
import { printable } from './problems';

/** GitHub takes 65,536 characters in a comment. */
const LONGEST_COMMENT = 60_000;
const LONGEST_LINE = 2000;
const MOST_NAMED = 3;

const SECTIONS: [title: string, holds: (change: ReportedChange) => boolean][] = [
  ['Data is lost', isDestructive],
  ['May show more', ({ change }) => change === 'widened'],
  ['Access gained', ({ change }) => change === 'gained'],
  ['Access lost', ({ change }) => change === 'lost'],
  ['Other changes', () => true],
];

interface Style {
  name: (text: string) => string;
  text: (text: string) => string;
}

function objectsText(changes: readonly ReportedChange[], { name }: Style): string {
  const kinds = [...groupBy(changes, ({ kind }) => kind)].map(([kind, same]) => {
    const names = same.map(({ securable }) => (securable.includes('.') ? securable : securable.replace(/^\w+:/, '')));
    if (names.length <= MOST_NAMED) return `${names.length > 1 ? `${kind}s` : kind} ${listed(names.map(name))}`;
    const parents = unique(names.map(parentName)).filter(Boolean);
    const place =
      parents.length > 0 && parents.length <= MOST_NAMED
        ? `in ${listed(parents.map(name))}`
        : `such as ${name(names[0] ?? '')}`;
    return `${plural(names.length, kind)} ${place}`;
  });
  return listed(kinds);
}

/** One line for all the principals to whom the same thing happens on the same objects. */
function linesOf(changes: readonly ReportedChange[], style: Style): string[] {
  return [...groupBy(changes, ({ change, detail }) => `${change} ${detail}`).values()].flatMap((alike) => {
    const byPrincipal = [...groupBy(alike, ({ principal }) => principal).values()];
    return [
      ...groupBy(
        byPrincipal,
        (own) => `${own[0]?.principal === undefined} ${own.map(({ securable }) => securable).join(' ')}`,
      ).values(),
    ].map((group) => {
      const own = group[0] ?? [];
      const { change, detail, actions } = own[0] as ReportedChange;
      const names = group.flatMap(([first]) => first?.principal ?? []);
      // When everyone gains it, that says it all.
      const who = listed((names.includes('account users') ? ['account users'] : names).map(style.name), 'and', 20);
      const objects = objectsText(own, style);
      if (change !== 'gained' && change !== 'lost') return `${objects}: ${style.text(detail)}${who ? ` (${who})` : ''}`;
      const verb = `${change === 'gained' ? 'gain' : 'lose'}${names.length === 1 ? 's' : ''}`;
      return `${who} ${verb} ${style.text(detail)} ${actions ? 'on' : 'in'} ${objects}`;
    });
  });
}

/** An environment that is one stack needs no word on it. */
function stackSections(stacks: readonly TouchedStack[], { name, text }: Style): { title: string; lines: string[] }[] {
  return [...groupBy(stacks, ({ env }) => env)]
    .filter(([env, same]) => same.some((stack) => stack.name !== env))
    .map(([env, same]) => ({
      title: `Stacks to plan in ${text(env)}`,
      lines: same.map((stack) =>
        stack.gone ? `${name(stack.name)} is gone: list what it held under drop, or run restack` : name(stack.name),
      ),
    }));
}

function sectionsOf({ changes, stacks = [] }: Diff, style: Style): { title: string; lines: string[] }[] {
  const bySection = groupBy(changes, (change) => SECTIONS.find(([, holds]) => holds(change))?.[0]);
  const sections = SECTIONS.flatMap(([title]) =>
    [...groupBy(bySection.get(title) ?? [], ({ env }) => env)].map(([env, same]) => ({
      title: `${title} in ${style.text(env)}`,
      lines: linesOf(same, style),
    })),
  );
  return [...sections, ...stackSections(stacks, style)];
}

function verdict({ changes, widened, destructive }: Diff): string {
  if (changes.length === 0) return 'No change to access or data';
  const gainers = unique(changes.filter(isWidening).flatMap(({ principal }) => principal ?? [])).length;
  const access = widened ? `widens access${gainers > 0 ? ` for ${plural(gainers, 'principal')}` : ''}` : '';
  return widened || destructive
    ? `This change ${listed([destructive ? 'deletes data' : '', access].filter(Boolean))}`
    : 'This change widens no access and deletes no data';
}

export function diffText(diff: Diff): string {
  const sections = sectionsOf(diff, { name: printable, text: printable }).flatMap(({ title, lines }) => [
    '',
    title,
    ...lines.map((line) => `  ${line}`),
  ]);
  return `${[`${verdict(diff)}.`, ...sections].join('\n')}\n`;
}

/** What is risky comes first, and gets the room first. Every section keeps its heading and its count. */
export function diffMarkdown(diff: Diff): string {
  const clip = (text: string): string =>
    text.length > LONGEST_LINE / 10 ? `${text.slice(0, LONGEST_LINE / 10)}…` : text;
  const sections = sectionsOf(diff, {
    name: (text) => code(clip(text)),
    text: (text) => md(text.slice(0, LONGEST_LINE)),
  });
  let room = LONGEST_COMMENT - sections.reduce((sum, { title }) => sum + title.length + 80, 0);
  const blocks = sections.map(({ title, lines }, index) => {
    // No one section may crowd out all that follow.
    let share = index === sections.length - 1 ? room : room / 2;
    const shown = lines.filter((line) => (share -= Buffer.byteLength(line) + 3) >= 0).map((line) => `- ${line}`);
    room -= Buffer.byteLength(shown.join('\n'));
    const rest =
      lines.length > shown.length
        ? [`- …and ${plural(lines.length - shown.length, 'more line')}; \`--format text\` has all`]
        : [];
    return [`### ${title}`, '', ...shown, ...rest].join('\n');
  });
  return `${[`## Lakeform: ${verdict(diff)}`, ...blocks].join('\n\n')}\n`;
}
