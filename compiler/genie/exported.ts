import { SNIPPETS } from '../../formats/genie';
import { fromLines, type Json, type JsonObject, objectOf } from '../../model/common/json';
import { quoted } from '../../model/common/text';
import { shortName } from '../../model/names';
import type { Context } from '../resolve/context';
import { Cursor } from '../source/json-document';
import type { SpaceChecker } from './checker';

/** The space inside a bare export, or inside a request or reply that wraps it, as an object or as text. */
export function unwrapSpace(root: Cursor): Cursor {
  const inner = root.get('serialized_space');
  if (inner.text === undefined) return inner.value === undefined ? root : inner;
  try {
    return new Cursor(JSON.parse(inner.text) as Json, inner.at);
  } catch {
    return inner;
  }
}

function checkIds(space: Cursor, context: Context): void {
  const lists = [
    space.get('config', 'sample_questions'),
    space.get('benchmarks', 'questions'),
    ...['text_instructions', 'example_question_sqls', 'sql_functions', 'join_specs'].map((key) =>
      space.get('instructions', key),
    ),
    ...SNIPPETS.map((key) => space.get('instructions', 'sql_snippets', key)),
  ];
  // Questions share one scope of ids, and instructions another.
  for (const scope of [lists.slice(0, 2), lists.slice(2)]) {
    const ids = scope.flatMap((list) =>
      list.items.map((item) => ({ name: item.get('id').text ?? '', at: item.get('id').at })),
    );
    for (const { name, at } of context.distinct('id', ids, (id) => id)) {
      if (!/^[0-9a-f]{32}$/.test(name)) {
        context.problems.add('invalid-value', at, `${quoted(name)} is not a Genie id`, 'use 32 lower-case hex digits');
      }
    }
  }
}

export function checkExportedSpace(space: Cursor, checker: SpaceChecker, context: Context): JsonObject {
  const version = space.get('version').value;
  if (version !== 1 && version !== 2) {
    context.problems.add(
      'wrong-type',
      space.get('version').at,
      'this is not an exported Genie space of version 1 or 2',
      'name a .geniespace.json file',
    );
  }
  const nameOf = (namespace: 'table' | 'function', item: Cursor): string | undefined =>
    context.name(namespace, item.get('identifier').text?.replaceAll('`', '') ?? '', item.get('identifier').at, []);
  const instructions = (...path: string[]): Cursor[] => space.get('instructions', ...path).items;
  const question = (item: Cursor): string => quoted(fromLines(item.get('question').value));
  for (const table of ['tables', 'metric_views'].flatMap((key) => space.get('data_sources', key).items)) {
    const name = nameOf('table', table);
    if (name === undefined) continue;
    checker.add('table', name, table.get('identifier').at);
    for (const column of table.get('column_configs').items) {
      // Version 1 has the second name.
      const matching = ['enable_entity_matching', 'build_value_dictionary']
        .map((key) => column.get(key))
        .find(({ value }) => value === true);
      checker.column(name, column.get('column_name').text ?? '', column.get('column_name').at, matching?.at);
    }
  }
  for (const item of instructions('sql_functions')) {
    const name = nameOf('function', item);
    if (name !== undefined) checker.add('function', name, item.get('identifier').at);
  }
  for (const item of instructions('example_question_sqls')) {
    checker.query(
      `example ${question(item)}`,
      item.get('sql').sql,
      item.get('parameters').items.map((parameter) => parameter.get('name').text ?? ''),
    );
  }
  for (const join of instructions('join_specs')) {
    const sides = [join.get('left'), join.get('right')].flatMap((side) => {
      const name = nameOf('table', side);
      return name === undefined
        ? []
        : [{ name, alias: side.get('alias').text ?? shortName(name), at: side.get('identifier').at }];
    });
    const on = join.get('sql').items[0]?.sql;
    if (on && sides.length === 2) checker.join(on, sides);
  }
  for (const kind of SNIPPETS) {
    for (const item of instructions('sql_snippets', kind)) {
      checker.snippet(`${kind.slice(0, -1)} ${quoted(item.get('display_name').text ?? '')}`, item.get('sql').sql);
    }
  }
  for (const item of space.get('benchmarks', 'questions').items) {
    for (const answer of item.get('answer').items) {
      checker.query(`benchmark ${question(item)}`, answer.get('content').sql);
    }
  }
  checkIds(space, context);
  return objectOf(space.value);
}
