import { freeName } from '../../compiler';
import { normalSpace, relationshipMarker, RELATIONSHIPS, SNIPPETS } from '../../formats/genie';
import {
  fromLines,
  getPath,
  type JsonObject,
  listOf,
  nonEmpty,
  objectOf,
  objectsOf,
  textOf,
} from '../../model/common/json';
import { isRecord, unique } from '../../model/common/text';
import { shortName } from '../../model/names';
import { defined, type Imported, mapOrNothing, type Plain, shortest, unless } from './plain';

/** Every key that a spec can hold, by the key of the map or list that it stands in. */
const SOURCE_KEYS = 'identifier description column_configs';
const SNIPPET_KEYS = 'id alias display_name sql synonyms instruction comment';
const KNOWN: Record<string, string> = {
  '': 'version config data_sources instructions benchmarks',
  config: 'sample_questions',
  sample_questions: 'id question',
  data_sources: 'tables metric_views',
  tables: SOURCE_KEYS,
  metric_views: SOURCE_KEYS,
  column_configs: 'column_name description synonyms exclude enable_format_assistance enable_entity_matching',
  instructions: 'text_instructions example_question_sqls sql_functions join_specs sql_snippets',
  text_instructions: 'id content',
  example_question_sqls: 'id question sql usage_guidance parameters',
  parameters: 'name type_hint description default_value',
  default_value: 'values',
  sql_functions: 'id identifier',
  join_specs: 'id left right sql comment instruction',
  left: 'identifier alias',
  right: 'identifier alias',
  sql_snippets: SNIPPETS.join(' '),
  measures: SNIPPET_KEYS,
  expressions: SNIPPET_KEYS,
  filters: SNIPPET_KEYS.replace(' alias', ''),
  benchmarks: 'questions',
  questions: 'id question answer',
  answer: 'format content',
};

function unknownKeys(value: unknown, path: string[] = []): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => unknownKeys(item, path));
  const known = KNOWN[path.at(-1) ?? '']?.split(' ') ?? [];
  return Object.entries(isRecord(value) ? value : {}).flatMap(([key, item]) =>
    known.includes(key) ? unknownKeys(item, [...path, key]) : [[...path, key].join('.')],
  );
}

const words = (lines: unknown): string | undefined => fromLines(lines).replaceAll('\r\n', '\n').trimEnd() || undefined;
const nameOf = ({ identifier }: JsonObject): string => textOf(identifier)?.replaceAll('`', '') ?? '';

function table(source: JsonObject, isMetricView: boolean): unknown {
  const columns = objectsOf(source.column_configs).map((column) => {
    const settings = defined({
      description: words(column.description),
      synonyms: column.synonyms,
      exclude: column.exclude,
      format_assistance: column.enable_entity_matching ? undefined : column.enable_format_assistance,
      entity_matching: column.enable_entity_matching,
    });
    return [textOf(column.column_name) ?? '', settings] as const;
  });
  const settings = { metric_view: isMetricView || undefined, description: words(source.description) };
  return shortest({ name: nameOf(source), ...settings, columns: mapOrNothing(columns) }, 'name');
}

function example(item: JsonObject): Plain {
  const parameters = objectsOf(item.parameters).map((parameter) => {
    const settings = defined({
      type: unless(textOf(parameter.type_hint)?.toLowerCase(), 'string'),
      description: words(parameter.description),
      default: getPath(parameter, 'default_value.values'),
    });
    return [textOf(parameter.name) ?? '', settings] as const;
  });
  return {
    question: words(item.question),
    sql: words(item.sql),
    guidance: words(item.usage_guidance),
    parameters: mapOrNothing(parameters),
  };
}

function join(item: JsonObject): Plain {
  const [left, right, sql] = [objectOf(item.left), objectOf(item.right), listOf(item.sql)];
  const relationship = RELATIONSHIPS.find((name) => sql.includes(relationshipMarker(name)));
  return {
    left: nameOf(left),
    right: nameOf(right),
    left_alias: unless(left.alias, shortName(nameOf(left)).toLowerCase()),
    right_alias: unless(right.alias, shortName(nameOf(right)).toLowerCase()),
    on: words(sql.filter((line) => !textOf(line)?.startsWith('--rt='))),
    relationship: unless(relationship, 'many_to_one'),
    description: words(item.comment),
    guidance: words(item.instruction),
  };
}

/** The spec of a `serialized_space` of version 1 or 2. It keeps the ids, which decide the order of items. */
export function genieSpec(serializedSpace: JsonObject): Imported {
  const space = normalSpace(serializedSpace);
  const notes = unique(unknownKeys(space)).map((path) => `${path} has no key in a spec, and is left out`);
  const at = (path: string): JsonObject[] => objectsOf(getPath(space, path));
  const withId = (item: JsonObject, spec: Plain): Plain => {
    const id = /^[0-9a-f]{32}$/.exec(textOf(item.id) ?? '')?.[0];
    if (!id && item.id !== undefined) notes.push(`the id ${JSON.stringify(item.id)} is not valid, and is made anew`);
    return defined({ ...spec, id });
  };
  const items = (path: string, read: (item: JsonObject) => Plain): Plain[] | undefined =>
    nonEmpty(at(path).map((item) => withId(item, read(item))));
  const snippets = (kind: (typeof SNIPPETS)[number]): Plain | undefined => {
    const taken = new Set<string>();
    const entries = at(`instructions.sql_snippets.${kind}`).map((item) => {
      const alias = kind === 'filters' ? undefined : textOf(item.alias);
      const name = freeName(alias || textOf(item.display_name) || kind.slice(0, -1), taken);
      if (alias && alias !== name) notes.push(`two ${kind} have the alias ${alias}, so one becomes ${name}`);
      const spec = {
        title: unless(item.display_name, name),
        sql: words(item.sql),
        synonyms: item.synonyms,
        description: words(item.comment),
        guidance: words(item.instruction),
      };
      return [name, withId(item, spec)] as const;
    });
    return mapOrNothing(entries);
  };
  const texts = at('instructions.text_instructions').filter(({ content }) => words(content));
  if (texts.length > 1) notes.push('its text instructions are joined, since a space takes only one');
  const spec = defined({
    strict: false,
    tables: [
      ...at('data_sources.tables').map((source) => table(source, false)),
      ...at('data_sources.metric_views').map((source) => table(source, true)),
    ],
    instructions: texts[0] && withId(texts[0], { text: texts.map(({ content }) => words(content)).join('\n\n') }),
    sample_questions: items('config.sample_questions', (item) => ({ question: words(item.question) })),
    examples: items('instructions.example_question_sqls', example),
    functions: items('instructions.sql_functions', (item) => ({ name: nameOf(item) })),
    joins: items('instructions.join_specs', join),
    foreign_key_joins: false,
    ...Object.fromEntries(SNIPPETS.map((kind) => [kind, snippets(kind)])),
    benchmarks: items('benchmarks.questions', (item) => ({
      question: words(item.question),
      sql: words(objectsOf(item.answer)[0]?.content),
    })),
  });
  return { spec, notes };
}
