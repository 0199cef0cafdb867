import { count, groupBy, listed, plural } from '../../model/common/text';
import type { Diff } from '../diff';
import { code, md } from './markdown';
import { printable } from './problems';
import { fitted } from './summary/fit';
import { type Part, type Section, sectionsOf, verdict } from './summary/sections';

/** GitHub takes 65,536 characters in a comment. */
const LONGEST_COMMENT = 60_000;
/** For the verdict, the notice of a cut and the folds. */
const FRAME = 1000;
const LONGEST_TEXT = 2000;

const FULL_LIST = 'The full list of what is counted above';

export function diffText(diff: Diff): string {
  const parts = groupBy(sectionsOf(diff, { name: printable, text: printable }), ({ part }) => part === 'full');
  const written = (sections: Section[] = []): string[] =>
    sections.flatMap(({ title, lines }) => ['', title, ...lines.map((line) => `  ${line}`)]);
  const full = parts.has(true) ? ['', `${FULL_LIST}:`, ...written(parts.get(true))] : [];
  return `${[`${verdict(diff)}.`, ...written(parts.get(false)), ...full].join('\n')}\n`;
}

/** What is risky comes first, and gets the room first. */
export function diffMarkdown(diff: Diff): string {
  const clipped = new Set<string>();
  const clip = (text: string): string => {
    if (text.length <= LONGEST_TEXT) return text;
    clipped.add(text);
    return `${text.slice(0, LONGEST_TEXT).replace(/[\ud800-\udbff]$/, '')}…`;
  };
  const sections = sectionsOf(diff, { name: (text) => code(clip(text)), text: (text) => md(clip(text)) });
  const shown = fitted(sections, LONGEST_COMMENT - FRAME);
  const lacking = (section: Section): number => section.lines.length - (shown.get(section)?.length ?? 0);

  const blocks = (...parts: Part[]): string[] =>
    [...shown].flatMap(([section, lines]) => {
      if (!parts.includes(section.part) || lines.length === 0) return [];
      const rest = lacking(section) > 0 ? [`…and ${plural(lacking(section), 'more line')}`] : [];
      return `### ${section.title}\n\n${[...lines, ...rest].map((line) => `- ${line}`).join('\n')}`;
    });
  const folded = (title: string, part: Part): string[] => {
    const inside = blocks(part);
    return inside.length > 0 ? [`<details><summary>${title}</summary>`, ...inside, '</details>'] : [];
  };
  const cuts = [...groupBy(sections, ({ topic }) => topic)].flatMap(([topic, same]) => {
    const lines = same.reduce((sum, section) => sum + lacking(section), 0);
    return lines > 0 ? `${plural(lines, 'line')} of "${topic}"` : [];
  });
  if (clipped.size > 0) {
    cuts.push(`the end of ${clipped.size === 1 ? 'a long text' : `${count(clipped.size)} long texts`}`);
  }
  const notice = `**This summary is cut to fit a comment.** It lacks ${listed(cuts)}. \`--format text\` has all.`;
  return `${[
    `## Lakeform: ${verdict(diff)}`,
    ...(cuts.length > 0 ? [notice] : []),
    ...blocks('risky', 'notable'),
    ...folded('Changes that widen, delete and weaken nothing', 'harmless'),
    ...folded(FULL_LIST, 'full'),
  ].join('\n\n')}\n`;
}
