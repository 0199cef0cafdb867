import type { AuditedEnvironment } from './audit';
import type { Section } from './page/data';

const place = ({ file, line }: { file: string; line: number }): string => `${file}:${line}`;

/** What the page and the Markdown show besides access, as plain text. */
export function sectionsOf({ sensitive, findings, waivers, unknown }: AuditedEnvironment): Section<string>[] {
  return [
    {
      title: 'Sensitive columns',
      head: ['Column', 'Tags', 'Mask', 'Read unmasked by', 'Flows into', 'Where'],
      rows: sensitive.map((entry) => [
        `${entry.securable}.${entry.name}`,
        entry.tags.join(', '),
        entry.mask ?? 'none',
        [...entry.unmaskedFor, ...entry.possiblyUnmaskedFor.map((name) => `${name} (possibly)`)].join(', '),
        entry.reaches.map(({ object, possibly }) => (possibly ? `${object} (possibly)` : object)).join(', '),
        place(entry),
      ]),
    },
    {
      title: 'Findings',
      head: ['Level', 'Rule', 'Finding', 'Advice', 'Where'],
      rows: findings.map((found) => [found.severity, found.code, found.message, found.hint, place(found)]),
    },
    {
      title: 'Waivers',
      head: ['Rule', 'Reason', 'Expires', 'Covers', 'Where'],
      rows: waivers.map((waiver) => [
        waiver.rule,
        waiver.reason,
        `${waiver.expires ?? 'never'}${waiver.expired ? ' (expired)' : ''}`,
        waiver.covers.map(({ message }) => message).join('; ') || 'nothing',
        place(waiver),
      ]),
    },
    { title: 'What the specs cannot know', head: ['Limit of this audit'], rows: unknown.map((note) => [note]) },
  ];
}
