import type { Part, Section } from './sections';

/** Chooses the lines that fit in a comment. */

const FIRST_SERVED: Part[] = ['risky', 'notable', 'full', 'harmless'];
/** The marks around a heading, and a last line that counts what is cut. */
const SECTION_BYTES = 50;
const LINE_BYTES = 3;

/** The lines to show of each section. A part gets no room until those before it have had theirs. */
export function fitted(sections: readonly Section[], bytes: number): Map<Section, string[]> {
  const shown = new Map(sections.map((section) => [section, new Set<number>()]));
  let room = bytes;
  const fill = (section: Section, share: number): void => {
    const [taken = new Set<number>(), floor] = [shown.get(section), room - share];
    section.lines.forEach((line, index) => {
      const heading = taken.size === 0 ? Buffer.byteLength(section.title) + SECTION_BYTES : 0;
      const size = heading + Buffer.byteLength(line) + LINE_BYTES;
      if (taken.has(index) || room - size < floor) return;
      taken.add(index);
      room -= size;
    });
  };
  for (const part of FIRST_SERVED) {
    const same = sections.filter((section) => section.part === part);
    // Each has a share first, so that no one section crowds out the others of its part.
    const share = room / (2 * same.length);
    for (const section of same) fill(section, share);
    for (const section of same) fill(section, room);
  }
  return new Map([...shown].map(([section, taken]) => [section, section.lines.filter((_, n) => taken.has(n))]));
}
