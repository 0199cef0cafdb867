import { groupBy, listed, plural } from '../../model/common/text';
import type { Location } from '../../model/source/file';
import type { Undecided } from '../access/doubts';
import type { AuditedEnvironment, Stamp } from './audit';
import { SOON_DAYS } from './audit-expiring';
import type { OwnerEntry } from './audit-owners';
import { type ClearGroup, clearGroups } from './audit-sensitive';
import type { Section, Sheet } from './page/data';

/** What the page and the Markdown show besides access, as plain text. */

const NO_OWNER = 'No owner named';

const place = ({ file, line }: Partial<Location>): string => (file === undefined ? '' : `${file}:${line}`);

export function stampText({ date, commit, dirty, live }: Stamp): string {
  const of = commit === undefined ? '' : `, at commit ${commit}${dirty ? ' with uncommitted changes' : ''}`;
  return `As of ${date}${of}${live ? ", with the workspace's own grants" : ''}.`;
}

function readersText(groups: readonly ClearGroup[], answer: ClearGroup['answer']): string {
  return groups
    .filter((group) => group.answer === answer)
    .map(({ principals, through, reason }) => {
      const notes = [through && `through ${through}`, reason].filter(Boolean);
      return `${principals.join(', ')}${notes.length > 0 ? ` (${notes.join('; ')})` : ''}`;
    })
    .join('; ');
}

function undecidedRows(undecided: readonly Undecided[]): string[][] {
  const alike = groupBy(undecided, ({ securable, action, reason }) => `${securable} ${action} ${reason}`);
  return [...alike.values()].map((same) => {
    const first = same[0] as Undecided;
    return [
      first.securable,
      same.map(({ principal }) => principal).join(', '),
      first.action,
      first.reason,
      place(first),
    ];
  });
}

function scopeText({ owner, owns, answersFor }: OwnerEntry): string {
  const others = plural(answersFor.length, 'object');
  if (owner === undefined) return `The specs name no owner for ${others}, nor one above: ${listed(answersFor)}.`;
  const below = answersFor.length > 0 ? `, and answers for ${others} below with no named owner` : '';
  return `${owner} owns ${plural(owns.length, 'object')}${below}.`;
}

export function sheetsOf({ owners }: AuditedEnvironment): Sheet<string>[] {
  return owners.map((entry) => ({
    title: entry.owner ?? NO_OWNER,
    scope: scopeText(entry),
    head: ['Object', 'Who', 'Has', 'Until', 'Reason', 'Where'],
    rows: entry.sheet.map((line) => [
      `${line.securable ?? ''}${line.inherited ? ' (inherited)' : ''}`,
      line.principals.join(', '),
      line.access,
      line.expires ?? '',
      line.reason ?? '',
      place(line),
    ]),
  }));
}

export function sectionsOf(environment: AuditedEnvironment): Section<string>[] {
  const { sensitive, owners, expiring, findings, waivers, undecided, unknown } = environment;
  return [
    {
      title: 'Sensitive columns',
      head: ['Column', 'Tags', 'Mask', 'Read unmasked by', 'Possibly by', 'Flows into', 'Where'],
      rows: sensitive.map((entry) => {
        const groups = clearGroups(entry.securable, entry.readers);
        return [
          `${entry.securable}.${entry.name}`,
          entry.tags.join(', '),
          entry.mask ?? 'none',
          readersText(groups, 'can'),
          readersText(groups, 'unknown'),
          entry.reaches.map(({ object, possibly }) => (possibly ? `${object} (possibly)` : object)).join(', '),
          place(entry),
        ];
      }),
    },
    {
      title: 'Owners',
      head: ['Owner', 'Kind', 'Owns', 'Also answers for'],
      rows: owners.map(({ owner = NO_OWNER, kind = '', owns, answersFor }) => [
        owner,
        kind,
        owns.join(', '),
        listed(answersFor),
      ]),
    },
    {
      title: `Expires within ${SOON_DAYS} days`,
      head: ['Last day', 'Days left', 'What', 'On', 'Reason', 'Where'],
      rows: expiring.map((entry) => [
        entry.expires,
        String(entry.daysLeft),
        entry.kind === 'grant' ? `${entry.privileges?.join(', ')} for ${entry.principal}` : `waiver of ${entry.rule}`,
        entry.objects.join(', '),
        entry.reason ?? '',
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
    { title: 'Unknown answers', head: ['Object', 'Who', 'May', 'Because', 'Where'], rows: undecidedRows(undecided) },
    { title: 'What the specs cannot know', head: ['Limit of this audit'], rows: unknown.map((note) => [note]) },
  ];
}
