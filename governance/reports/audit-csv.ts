import { maskedText, rowsText } from '../access/visibility';
import { viaText } from './access';
import type { Audit } from './audit';
import { type RowFormat, writtenRows } from './audit-rows';
import { BYTE_ORDER_MARK, csvField } from './csv';

const HEAD = ['env', 'principal', 'securable', 'kind', 'actions', 'rows', 'masked', 'via', 'indirect'];

const fields = (...texts: string[]): string => texts.map(csvField).join();

function rowFormat(env: string): RowFormat {
  return {
    principal: (name) => `${fields(env, name)},`,
    object: (name, kind) => `${fields(name, kind)},`,
    step: viaText,
    way: (through, as, steps) => `${through}, which reads as ${as}: ${steps.join(' | ')}`,
    cell: ({ actions, rows, masked = [] }, steps, ways) =>
      `${fields(actions.join(' '), rows ? rowsText(rows) : '', masked.map(maskedText).join(', '), steps.join(' | '), ways.join(' || '))}\r\n`,
  };
}

/** One line for each principal and object that they reach, in pieces. */
export function* auditCsv({ environments }: Audit): Generator<string> {
  yield `${BYTE_ORDER_MARK}${HEAD.join()}\r\n`;
  for (const { env, matrix } of environments) {
    for (const lines of writtenRows(matrix, rowFormat(env))) yield lines.join('');
  }
}
