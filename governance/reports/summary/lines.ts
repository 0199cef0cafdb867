import { count, groupBy, listed } from '../../../model/common/text';
import { targetName } from '../../../model/names';
import type { ReportedChange } from '../../diff';
import { chunks, type Statement } from './statements';

/** A statement in words. */

/** How a format writes users' text. */
export interface Style {
  name: (text: string) => string;
  text: (text: string) => string;
}

/** In one schema. More are counted. */
const MOST_NAMED = 3;
const MOST_MEMBERS = 8;
/** A longer statement goes on in another line, which reads by itself. */
const MOST_IN_A_LINE = 40;

/** An object by its name, or several by their schema. */
interface Mention {
  kind: string;
  name: string;
  amount?: number;
  isMarked?: boolean;
}

const all = (items: readonly string[]): string => listed(items, 'and', Infinity);

function kinds(kind: string): string {
  return kind.endsWith('s') ? kind : `${kind.replace(/(?<![aeiou])y$/, 'ie').replace(/x$/, 'xe')}s`;
}

function nameOf({ kind, securable }: ReportedChange): string {
  const prefix = targetName({ kind, name: '' });
  return securable.startsWith(prefix) ? securable.slice(prefix.length) : securable;
}

function schemaOf({ securable }: ReportedChange): string | undefined {
  return /^[^.:]+\.[^.]+(?=\.)/.exec(securable)?.[0];
}

function mentionsOf(objects: readonly ReportedChange[], mayCount: boolean): Mention[] {
  // Among a few names, a sensitive one needs no help to be seen.
  const isLong = objects.length > MOST_NAMED;
  const named = (object: ReportedChange): Mention => ({
    kind: object.kind,
    name: nameOf(object),
    isMarked: isLong && object.sensitive,
  });
  const parts = groupBy(objects, ({ sensitive }) => isLong && sensitive === true);
  const [marked = [], rest = []] = [parts.get(true), parts.get(false)];
  const others = [...groupBy(rest, ({ kind }) => kind)].flatMap(([kind, same]) => {
    const mentions = [...groupBy(same, schemaOf)].flatMap(([schema, inside]): Mention[] =>
      mayCount && schema !== undefined && inside.length > MOST_NAMED
        ? [{ kind, name: schema, amount: inside.length }]
        : inside.map(named),
    );
    return [...mentions.filter(({ amount }) => !amount), ...mentions.filter(({ amount }) => amount)];
  });
  return [...marked.map(named), ...others];
}

function mentionsText(mentions: readonly Mention[], { name, text }: Style): string {
  const runs = groupBy(mentions, ({ kind, amount, isMarked }) => `${kind} ${!amount} ${!isMarked}`).values();
  return all(
    [...runs].flatMap((run) => {
      const { kind, amount, isMarked } = run[0] as Mention;
      if (amount) return run.map((same) => `${count(same.amount ?? 0)} ${text(kinds(kind))} in ${name(same.name)}`);
      const names = all(run.map((mention) => name(mention.name)));
      return `${isMarked ? 'sensitive ' : ''}${text(run.length > 1 ? kinds(kind) : kind)} ${names}`;
    }),
  );
}

function whoText({ grantees, members }: Statement, { name }: Style, mayCount: boolean): string {
  const first = all(grantees.map(name));
  if (members.length === 0) return first;
  const whose = `${first}${grantees.length > 1 ? ', and their' : ' and its'}`;
  const end = grantees.length > 1 ? ',' : '';
  if (mayCount && members.length > MOST_MEMBERS) return `${whose} ${count(members.length)} members${end}`;
  const names = members.map((member) => `${name(member.name)}${member.inPart ? ' (in part)' : ''}`);
  return `${whose} ${members.length > 1 ? 'members' : 'member'} ${all(names)}${end}`;
}

/** What may be given as a number, where there are many. */
export interface Counted {
  objects: boolean;
  members: boolean;
}

export function leavesNamesOut({ objects, members }: Statement, counted: Counted): boolean {
  if (counted.members && members.length > MOST_MEMBERS) return true;
  return mentionsOf(objects, counted.objects).some(({ amount }) => amount);
}

export function linesOf(statement: Statement, style: Style, counted: Counted): string[] {
  const { objects, grantees, members } = statement;
  const { change, detail, actions, privileges, terms } = objects[0] as ReportedChange;
  const [who, what] = [whoText(statement, style, counted.members), style.text(detail)];
  const end = terms ? ` (${style.text(terms)})` : '';
  const verb = `${change === 'gained' ? 'gain' : 'lose'}${grantees.length + members.length === 1 ? 's' : ''}`;
  return chunks(mentionsOf(objects, counted.objects), MOST_IN_A_LINE).map((mentions) => {
    const where = mentionsText(mentions, style);
    return who && (change === 'gained' || change === 'lost')
      ? `${who} ${verb} ${what} ${actions || privileges ? 'on' : 'in'} ${where}${end}`
      : `${where}: ${what}${who && ` (${who})`}${end}`;
  });
}
