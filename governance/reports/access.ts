import { groupBy, listed } from '../../model/common/text';
import type { Answer, Denial, Via } from '../access/answers';
import { maskedText, rowsText } from '../access/visibility';
import { printable } from './problems';

export interface AccessReport {
  access: Answer[];
  /** Only when one principal and some objects were asked about. */
  denied: Denial[];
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

function answerLines(answer: Answer): string[] {
  const { principal, via, rows, masked, indirect } = answer;
  return [
    `  ${principal} ${abilityText(answer)}`,
    ...(rows
      ? [`    sees ${rowsText(rows)}${masked?.length ? `; masked: ${masked.map(maskedText).join(', ')}` : ''}`]
      : []),
    ...via.map((step) => `    ${viaText(step)}`),
    ...indirect.flatMap((path) => [
      `    indirectly, through ${path.through}, which reads as ${path.as}`,
      ...path.via.map((step) => `      ${viaText(step)}`),
    ]),
  ];
}

export function accessText({ access, denied, unknown }: AccessReport): string {
  const blocks = [
    ...groupBy<Answer | Denial, string>([...access, ...denied], ({ env, securable }) => `${securable} in ${env}`),
  ].flatMap(([title, items]) => [
    title,
    ...items.flatMap((item) =>
      'missing' in item
        ? [`  ${item.principal} cannot ${item.action}: lacks ${listed(item.missing)}`]
        : answerLines(item),
    ),
    '',
  ]);
  const lines = [
    ...(blocks.length > 0 ? blocks : ['The specs give no access here.', '']),
    'What the specs cannot know',
    ...unknown.map((note) => `  ${note}`),
  ];
  return `${lines.map(printable).join('\n')}\n`;
}
