import { groupBy, listed } from '../../model/common/text';
import type { Answer, Denial, Via } from '../access/answers';
import type { Behind } from '../access/behind';
import type { ColumnAnswer } from '../access/columns';
import type { Undecided } from '../access/doubts';
import type { Gated } from '../access/gated';
import { type Masked, maskedText, type Rows, rowsText } from '../access/visibility';
import { printable } from './problems';

export interface AccessReport {
  access: Answer[];
  /** Only when one principal and some objects were asked about. */
  denied: Denial[];
  /** What the specs neither prove nor rule out. */
  undecided: Undecided[];
  /** Grants and ownerships whose holders lack the gates. */
  gated: Gated[];
  /** The filters and masks that reach the views. */
  behind: Behind[];
  /** Only when columns were asked about. */
  columns: ColumnAnswer[];
  unknown: string[];
}

export function viaText({ text, file, line }: Via): string {
  return file === undefined ? text : `${text}  [${file}:${line}]`;
}

export function abilityText({ actions, indirect }: Pick<Answer, 'actions' | 'indirect'>): string {
  const direct = actions.filter((action) => action !== 'manage');
  const parts = [
    ...(direct.length > 0 ? [`can ${listed(direct)}`] : []),
    ...(actions.includes('manage') ? ['can manage it, and so grant themselves access'] : []),
    ...(indirect.length > 0 && !actions.includes('read') ? ['reaches its data indirectly'] : []),
  ];
  return parts.join('; ');
}

function seenText(rows: Rows, masked: readonly Masked[] = []): string {
  return `sees ${rowsText(rows)}${masked.length > 0 ? `; masked: ${masked.map(maskedText).join(', ')}` : ''}`;
}

function answerLines(answer: Answer, behind: readonly Behind[]): string[] {
  const { principal, via, rows, masked, indirect } = answer;
  return [
    `  ${principal} ${abilityText(answer)}`,
    ...(rows ? [`    ${seenText(rows, masked)}`] : []),
    ...behind.flatMap(({ table, readers }) =>
      readers.flatMap((reader) =>
        reader.principal === principal ? [`    of ${table}, ${seenText(reader.rows, reader.masked)}`] : [],
      ),
    ),
    ...via.map((step) => `    ${viaText(step)}`),
    ...indirect.flatMap((path) => [
      `    indirectly, through ${path.through}, which reads as ${path.as}`,
      ...path.via.map((step) => `      ${viaText(step)}`),
    ]),
  ];
}

function behindLines({ table, filters, masks }: Behind): string[] {
  return [
    ...filters.map((filter) => `  row filter ${filter} reaches it from ${table}`),
    ...masks.map(({ column, source, mask }) => `  mask ${mask} reaches ${column} from ${table}.${source}`),
  ];
}

function gatedLines({ principal, via, missing, openedBy }: Gated): string[] {
  return [
    `  ${principal} has rights here that also take ${listed(missing)}, which the specs do not give them`,
    ...via.map((step) => `    ${viaText(step)}`),
    ...(openedBy.length > 0 ? [`    someone who is also in ${listed(openedBy, 'or', 6)} can use them`] : []),
  ];
}

function denialLine({ principal, action, missing, indirectly }: Denial): string {
  return `  ${principal} cannot ${action}${indirectly ? ' it directly' : ''}: lacks ${listed(missing)}`;
}

/** The actions that are unknown for one reason share a line. */
function undecidedLines(all: readonly Undecided[]): string[] {
  return [...groupBy(all, ({ principal, reason }) => `${principal}\n${reason}`).values()].flatMap((alike) => {
    const { principal, reason, file, line } = alike[0] as Undecided;
    const actions = listed(
      alike.map(({ action }) => action),
      'or',
    );
    return [
      `  unknown whether ${principal} can ${actions}`,
      `    ${viaText({ text: `because ${reason}`, file, line })}`,
      ...alike.flatMap(({ action, missing }) =>
        missing ? [`    to ${action}, they would need ${listed(missing)}`] : [],
      ),
    ];
  });
}

function columnLines({ principal, answer, through, reasons, via }: ColumnAnswer): string[] {
  const ways = `through ${listed(through)}`;
  const said = {
    can: `${principal} can read it in the clear, ${ways}`,
    cannot: `${principal} cannot read it in the clear`,
    unknown: `unknown whether ${principal} can read it in the clear, ${ways}`,
  };
  return [
    `  ${said[answer]}`,
    ...via.map((step) => `    ${viaText(step)}`),
    ...reasons.map((reason) => `    because ${reason}`),
  ];
}

export function accessText({ access, denied, undecided, gated, behind, columns, unknown }: AccessReport): string {
  const byTitle = <T extends { env: string; securable: string }>(items: readonly T[]): Map<string, T[]> =>
    groupBy(items, ({ env, securable }) => `${securable} in ${env}`);
  const [given, lacked, open, guards] = [byTitle(access), byTitle(denied), byTitle(undecided), byTitle(behind)];
  const shut = byTitle(gated);
  const titles = new Set([given, lacked, open, shut, guards].flatMap((titled) => [...titled.keys()]));
  const blocks = [
    ...[...titles].flatMap((title) => [
      title,
      ...(guards.get(title) ?? []).flatMap(behindLines),
      ...(given.get(title) ?? []).flatMap((answer) => answerLines(answer, guards.get(title) ?? [])),
      ...(shut.get(title) ?? []).flatMap(gatedLines),
      ...undecidedLines(open.get(title) ?? []),
      ...(lacked.get(title) ?? []).map(denialLine),
      '',
    ]),
    ...[...groupBy(columns, ({ env, securable, column }) => `${securable}.${column} in ${env}`)].flatMap(
      ([title, readers]) => [title, ...readers.flatMap(columnLines), ''],
    ),
  ];
  const lines = [
    ...(blocks.length > 0 ? blocks : ['The specs give no access here.', '']),
    'What the specs cannot know',
    ...unknown.map((note) => `  ${note}`),
  ];
  return `${lines.map(printable).join('\n')}\n`;
}
