import { codeTokens } from '../../../formats/sql/tokens';
import { canonical, type Json, objectsOf } from '../../../model/common/json';
import { isRecord, listed } from '../../../model/common/text';
import type { Content } from '../../../model/estate';
import type { Alert, Condition } from '../../../model/kinds/alert';
import type { Dashboard } from '../../../model/kinds/dashboard';
import { type Channel, type Destination, recipientName } from '../../../model/kinds/destination';
import type { GenieSpace } from '../../../model/kinds/genie-space';
import type { WorkspaceObject } from '../../../model/parts/workspace-object';
import { documentFacts, type Fact } from '../../objects/facts';
import { type Note, pairs, type Sides } from '../change';
import {
  called,
  each,
  harmless,
  judged,
  type KindMeaning,
  type Meaning,
  type Meanings,
  unjudged,
  widens,
} from '../fields';
import { callsOut, sqlMeaning } from '../meaning';
import { editText, same } from '../values';
import { folder, NAMED, openFolder, runAs, takenOver } from './common';

/** Alerts and their destinations, dashboards and Genie spaces. */

const CONTENT: Meanings<WorkspaceObject & { kind: string }, Content> = {
  ...NAMED,
  title: harmless,
  warehouse: harmless,
  folder,
  permissions: 'by effect',
  adoptId: called(
    'id',
    widens(({ is }) => is && `it now takes over ${is}, which may have other readers`),
  ),
};

const resultsIn = (template = ''): string[] => template.toUpperCase().match(/\bQUERY_RESULT\w*(\.\w+)*/g) ?? [];

/** A template decides which results a notification carries, and a link or an image in it can carry them elsewhere. */
const template = widens<Alert, string | undefined>((edit) => {
  const [had, has] = [resultsIn(edit.was), resultsIn(edit.is)];
  const isMore = has.some((name) => !had.includes(name)) || (has.length > 0 && /\/\/|<\w|\{\{[#^]/.test(edit.is ?? ''));
  // The usual notification carries the value that is compared.
  const isUsual = edit.is === undefined && had.length === 0 && edit.key === 'body';
  return (isMore || isUsual) && `${editText(edit)}, and may send more of the results`;
});

/** The values that a notification names. */
const compared = ({ source, threshold }: Condition): unknown =>
  [source, threshold].map((side) =>
    side && 'column' in side ? `${side.aggregation ?? ''} ${side.column.toLowerCase()}` : '',
  );

function earlierRecipient({ renamed, after }: Sides, name: string): string {
  const destination = after.estate.destinations.get(name);
  return (destination && renamed.get(destination)) ?? name;
}

export const alert: KindMeaning<Alert> = {
  fields: {
    ...CONTENT,
    sql: unjudged,
    when: (edit) => (same(compared(edit.old.condition), compared(edit.now.condition)) ? harmless : unjudged)(edit),
    condition: 'derived',
    severity: harmless,
    schedule: harmless,
    timezone: harmless,
    paused: harmless,
    retriggerSeconds: called('retrigger', harmless),
    notifyOnRecovery: harmless,
    onEmpty: harmless,
    subject: template,
    body: template,
    recipients: (edit) => {
      const entries = (list: Alert['recipients'], rename: (name: string) => string): [string, string][] =>
        list.map((to) => ('user' in to ? [to.user.name, 'by e-mail'] : [rename(to.destination), 'a destination']));
      const [was, is] = [entries(edit.was, String), entries(edit.is, (name) => earlierRecipient(edit.sides, name))];
      const meaning = widens<Alert, string | undefined>(
        (entry) => entry.is && `${editText(entry)}, and gets its results`,
      );
      return judged(each('recipient', meaning), { ...edit, was, is, at: edit.now.at.get('notify') });
    },
    runAs,
  },
  added: (now) => {
    const detail = `it sends its results to ${listed(now.recipients.map(recipientName))}`;
    const sends: Note[] = now.recipients.length > 0 ? [{ change: 'widened', detail }] : [];
    return [...sends, ...openFolder(now), ...takenOver(now)];
  },
  identity: ({ sql }) => sqlMeaning(sql.text),
};

const channel = widens<Destination, Channel | undefined>(({ was, is }) => {
  if (was?.type !== 'email' || is?.type !== 'email') return 'it now sends the results of its alerts somewhere else';
  const more = is.addresses.filter(
    (address) => !was.addresses.some((old) => old.toLowerCase() === address.toLowerCase()),
  );
  return more.length > 0 && `it now sends the results of its alerts to ${listed(more)}`;
});

export const destination: KindMeaning<Destination> = {
  fields: { ...NAMED, title: harmless, channel, id: unjudged },
  identity: (object) => [object.channel, object.id],
};

function isSameFact(a: Fact, b: Fact): boolean {
  const isSql = a.key.startsWith('dataset ');
  return a.detail === b.detail && (a.value === b.value || (isSql && sqlMeaning(a.value) === sqlMeaning(b.value)));
}

/** The parts of a document that differ, in words. */
function partNotes(old: Dashboard | GenieSpace, now: Dashboard | GenieSpace): Note[] {
  return pairs(documentFacts(old), documentFacts(now), ({ key }) => key)
    .filter(({ old: was, now: is }) => !(was && is && isSameFact(was, is)))
    .map(({ old: was, now: is, either: { key } }) => ({
      change: 'changed',
      detail: editText({ key, was: was?.value, is: is?.value }),
      at: is?.at,
    }));
}

/** @param normal the document in a form where equal meanings are equal */
function document<Owner extends Dashboard | GenieSpace>(normal: (owner: Owner) => unknown): Meaning<Owner, unknown> {
  return ({ old, now }) => {
    if (same(normal(old), normal(now))) return [];
    const notes = partNotes(old, now);
    return notes.length > 0 ? notes : [{ change: 'changed', detail: 'its layout or settings are edited' }];
  };
}

function datasetsOf({ document: { datasets: written }, datasets }: Dashboard): { name: string; meaning: string }[] {
  return objectsOf(written).map((json, index) => {
    const parameters = objectsOf(json.parameters).map((parameter) => ({ ...parameter, displayName: undefined }));
    const rest = {
      ...json,
      parameters,
      name: undefined,
      displayName: undefined,
      queryLines: undefined,
      query: undefined,
    };
    const { name = '', sql } = datasets[index] ?? {};
    return { name, meaning: JSON.stringify([sqlMeaning(sql?.text ?? ''), canonical(rest)]) };
  });
}

/** The expressions of widgets that have a query of their own, and so read past their dataset. */
function subqueriesIn(value: Json | undefined): string[] {
  if (Array.isArray(value)) return value.flatMap(subqueriesIn);
  return Object.entries(isRecord(value) ? value : {}).flatMap(([key, item]) => {
    if (key !== 'expression' || typeof item !== 'string') return subqueriesIn(item);
    const tokens = codeTokens(item);
    const calls = tokens.some(({ text }, index) => text === '(' && tokens[index - 2]?.text === '.');
    return calls || callsOut(item) || tokens.some(({ upper }) => ['SELECT', 'FROM', 'TABLE'].includes(upper))
      ? sqlMeaning(item)
      : [];
  });
}

export const dashboard: KindMeaning<Dashboard> = {
  fields: {
    ...CONTENT,
    embedCredentials: (edit) => (edit.is ? unjudged : harmless)(edit),
    datasets: 'derived',
    document: document((owner) => [
      {
        ...owner.document,
        datasets: objectsOf(owner.document.datasets).map(({ name, displayName }) => [name, displayName]),
      },
      datasetsOf(owner),
    ]),
  },
  // With embedded credentials, its viewers can get all that its datasets read.
  effects: ({ old, now }) => {
    if (!old.embedCredentials || !now.embedCredentials) return [];
    const known = [...datasetsOf(old).map(({ meaning }) => meaning), ...subqueriesIn(old.document.pages)];
    const hasSubquery = subqueriesIn(now.document.pages).some((meaning) => !known.includes(meaning));
    return [
      ...datasetsOf(now).flatMap(({ name, meaning }) => (known.includes(meaning) ? [] : `dataset ${name}`)),
      ...(hasSubquery ? ['a widget'] : []),
    ].map((part) => ({
      change: 'widened',
      detail: `${part} has a new query, which runs as the publisher and may show more`,
    }));
  },
  added: (now) => (now.embedCredentials ? [...openFolder(now), ...takenOver(now)] : []),
  identity: (object) => object.datasets.length > 0 && datasetsOf(object).map(({ meaning }) => meaning),
};

/** A space reads with its viewer's own rights. */
export const genieSpace: KindMeaning<GenieSpace> = {
  fields: {
    ...CONTENT,
    tables: 'derived',
    functions: 'derived',
    configured: 'derived',
    queries: 'derived',
    description: harmless,
    document: document((owner) => owner.document),
  },
  identity: ({ tables }) => tables.map(({ name }) => name),
};
