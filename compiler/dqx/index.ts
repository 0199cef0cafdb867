import { type Json, type JsonObject, listOf, objectOf } from '../../model/common/json';
import { compare } from '../../model/common/text';
import { Origin } from '../../model/source/origin';
import { markedWord } from '../../model/unchecked';
import type { Context } from '../resolve/context';
import type { Entry } from '../resolve/entry';
import { list } from '../schema/builders';
import { parse, type Parsed } from '../schema/parse';
import { valueOf } from '../source/values';
import { parseDocuments } from '../source/yaml';
import { CallChecker } from './checker';
import { ARGUMENT_KINDS } from './functions';
import { type Check, checkSchema, type DqxSpec } from './spec';
import { retyped } from './values';

export { dqxKeys, type DqxSpec } from './spec';

interface Written extends Parsed<Check[]> {
  at: Origin;
  /** The same list with JSON's types. */
  typed: Json | undefined;
}

/** The checks of one table as DQX loads them, and the columns of that table which they read. */
export function readChecks(
  entry: Entry<DqxSpec>,
  table: string,
  context: Context,
): { checks: Json[]; columnsRead: string[] } | undefined {
  const written = readList(entry, context);
  if (!written) return undefined;
  const checker = new CallChecker(table, entry.spec.custom_functions ?? [], written.mended, context);
  const checks = written.spec.map((item, index): Json => {
    const at = written.at.get(index);
    const typed = objectOf(listOf(written.typed)[index]);
    const given = argumentsOf(objectOf(objectOf(typed.check).arguments), at.get('check', 'arguments'));
    checker.check(item.check, given, at.get('check'));
    if (item.filter) checker.columns.expression(item.filter, at.get('filter'));
    return {
      ...item,
      check: {
        ...item.check,
        function: markedWord(item.check.function) ?? item.check.function,
        ...(item.check.arguments && { arguments: given }),
      },
      ...(item.user_metadata && { user_metadata: typed.user_metadata }),
    } as JsonObject;
  });
  return { checks, columnsRead: [...checker.columns.read].sort(compare) };
}

function argumentsOf(given: JsonObject, at: Origin): JsonObject {
  return Object.fromEntries(
    Object.entries(given).map(([key, value]) => [key, retyped(value ?? null, at.get(key), ARGUMENT_KINDS.get(key))]),
  );
}

function readList(entry: Entry<DqxSpec>, context: Context): Written | undefined {
  const { spec, at, mended } = entry;
  const { problems, budget } = context;
  // The faults of these values are reported when they are parsed.
  const typed = ({ node, variables }: Origin): Json | undefined => node && valueOf(node, variables, budget, true).value;
  context.oneOf(spec, at, ['checks', 'file']);
  if (spec.checks) return { spec: spec.checks, mended, at: at.get('checks'), typed: objectOf(typed(at)).checks };
  if (spec.file === undefined) {
    context.missing(entry, 'checks is missing', 'add checks or file');
    return undefined;
  }
  const file = context.folder.readNamed(spec.file, at.get('file'), problems);
  const nodes = file && parseDocuments(file, problems);
  if (!file || !nodes) return undefined;
  const [node, second] = nodes;
  if (node?.kind !== 'list' || second) {
    const place = Origin.at(file, Math.max(0, second?.start ?? 0));
    problems.add('wrong-type', place, 'this file must hold one list of checks', 'start each check with "- "');
    return undefined;
  }
  const root = Origin.of(file, node, at.variables);
  const parsed = parse(list(checkSchema), root, budget, problems);
  return parsed && { ...parsed, at: root, typed: typed(root) };
}
