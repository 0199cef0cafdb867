import { invalid } from './errors';
import { asList, asObject, asObjects, firstRepeat, isObject, type Json, parseDocument } from './json';

/** Throws unless the value, found at the path `at`, has the expected form. */
type Check = (value: unknown, at: string) => void;

const refuse = (at: string, problem: string) => invalid(`Invalid ${at}: ${problem}.`);

const is =
  (expected: string, test: (value: unknown) => boolean): Check =>
  (value, at) => {
    if (!test(value)) throw refuse(at, `expected ${expected}`);
  };

const matching = (expected: string, pattern: RegExp) =>
  is(expected, (value) => typeof value === 'string' && pattern.test(value));

const object =
  (needed: Record<string, Check>, allowed: Record<string, Check> = {}): Check =>
  (value, at) => {
    if (!isObject(value)) throw refuse(at, 'expected an object');
    const checks = { ...allowed, ...needed };
    for (const field of Object.keys({ ...needed, ...value })) {
      if (!Object.hasOwn(checks, field)) throw refuse(at, `unknown field '${field}'`);
      checks[field]?.(value[field], `${at}.${field}`);
    }
  };

const list =
  (item: Check, { min = 0, max = 10_000 } = {}): Check =>
  (value, at) => {
    if (!Array.isArray(value)) throw refuse(at, 'expected a list');
    if (value.length < min || value.length > max) throw refuse(at, `expected ${min} to ${max} items`);
    value.forEach((element, index) => item(element, `${at}[${index}]`));
  };

const sortedBy =
  (key: string, item: Check, max?: number): Check =>
  (value, at) => {
    list(item, { max })(value, at);
    const keys = asObjects(value).map((element) => String(element[key]));
    if (firstRepeat(keys) !== undefined) throw refuse(at, `duplicate ${key} '${firstRepeat(keys)}'`);
    if (keys.some((current, index) => current < (keys[index - 1] ?? ''))) {
      throw refuse(at, `must be sorted by ${key}`);
    }
  };

const string = is('a string of at most 25000 characters', (value) => typeof value === 'string' && value.length <= 25e3);
const flag = is('true or false', (value) => typeof value === 'boolean');
const id = matching('32 lowercase hex digits', /^[0-9a-f]{32}$/);
const identifier = matching('a three-part name', /^[^.]+\.[^.]+\.[^.]+$/);
const text = list(string);

const entries = (needed: Record<string, Check>, allowed?: Record<string, Check>, max?: number) =>
  sortedBy('id', object({ id, ...needed }, allowed), max);

const columnConfig = object(
  { column_name: string },
  { description: text, synonyms: text, exclude: flag, enable_format_assistance: flag, enable_entity_matching: flag },
);
const sources = sortedBy(
  'identifier',
  object({ identifier }, { description: text, column_configs: sortedBy('column_name', columnConfig) }),
);
const parameter = object(
  { name: string },
  { type_hint: string, description: text, default_value: object({ values: text }) },
);
const joinSide = object({ identifier }, { alias: string });
const joinSql: Check = (value, at) => {
  list(string, { min: 2, max: 2 })(value, at);
  const marker = /^--rt=FROM_RELATIONSHIP_TYPE_(ONE|MANY)_TO_(ONE|MANY)--$/;
  matching('a relationship marker', marker)(asList(value)[1], `${at}[1]`);
};
const notes = { instruction: text, comment: text };
const snippet = { display_name: string, synonyms: text, ...notes };
const aliased = entries({ sql: text }, { ...snippet, alias: string });
const answer = list(object({ format: matching('SQL', /^SQL$/), content: text }), { min: 1, max: 1 });

const instructions = {
  text_instructions: entries({ content: text }, {}, 1),
  example_question_sqls: entries(
    { question: text, sql: text },
    { usage_guidance: text, parameters: sortedBy('name', parameter) },
  ),
  sql_functions: entries({ identifier }),
  join_specs: entries({ left: joinSide, right: joinSide, sql: joinSql }, notes),
  sql_snippets: object({}, { filters: entries({ sql: text }, snippet), expressions: aliased, measures: aliased }),
};

const space = object(
  { version: is('1 or 2', (value) => value === 2) },
  {
    config: object({}, { sample_questions: entries({ question: text }) }),
    data_sources: object({}, { tables: sources, metric_views: sources }),
    instructions: object({}, instructions),
    benchmarks: object({}, { questions: entries({ question: text, answer }, {}, 500) }),
  },
);

const itemsOf = (section: unknown) => Object.values(asObject(section)).flatMap(asObjects);

export const dataSources = (document: Json) => itemsOf(document.data_sources);

const RENAMED_FLAGS = {
  get_example_values: 'enable_format_assistance',
  build_value_dictionary: 'enable_entity_matching',
};

const columnConfigs = (document: Json) => dataSources(document).flatMap((source) => asObjects(source.column_configs));

function upgrade(document: Json): void {
  document.version = 2;
  for (const column of columnConfigs(document)) {
    for (const [before, after] of Object.entries(RENAMED_FLAGS)) {
      if (before in column) column[after] = column[before];
      delete column[before];
    }
  }
}

function checkTotals(document: Json): void {
  const { join_specs, sql_snippets, ...counted } = asObject(document.instructions);
  const knowledge = [...asObjects(join_specs), ...itemsOf(sql_snippets)];
  const described = dataSources(document).filter(({ description }) => description);
  const limits: [string, unknown[], number][] = [
    ['tables', dataSources(document), 50],
    ['instructions', itemsOf(counted), 100],
    ['table descriptions, joins and snippets', [...described, ...knowledge], 200],
    ['columns with entity matching', columnConfigs(document).filter((column) => column.enable_entity_matching), 120],
  ];
  for (const [what, items, max] of limits) {
    if (items.length > max) throw refuse('serialized_space', `more than ${max} ${what}`);
  }
  const questions = [...itemsOf(document.config), ...itemsOf(document.benchmarks)];
  for (const scope of [questions, [...itemsOf(counted), ...knowledge]]) {
    const repeated = firstRepeat(scope.map((item) => String(item.id)));
    if (repeated) throw refuse('serialized_space', `duplicate id '${repeated}'`);
  }
}

/** Checks a `serialized_space` and returns it as version 2. */
export function parseSpace(serialized: string): Json {
  if (Buffer.byteLength(serialized) > 3.5e6) throw refuse('serialized_space', 'more than 3.5 MB');
  const document = parseDocument(serialized, 'serialized_space');
  if (document.version === 1) upgrade(document);
  space(document, 'serialized_space');
  checkTotals(document);
  return document;
}
