import { listOf } from '../../formats/json';
import type { Context } from '../context';
import type { Entry } from '../kind';
import type { Json } from '../source/values';
import type { DqxSpec } from './spec';

export { dqxKeys, type DqxSpec } from './spec';

export function readChecks(
  entry: Entry<DqxSpec>,
  table: string,
  context: Context,
): { checks: Json[]; columnsRead: string[] } | undefined {
  return { checks: listOf(context.json(entry.at)?.checks), columnsRead: [`${table}.*`] };
}
