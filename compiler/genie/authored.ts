import { relationshipMarker, SNIPPETS, stableId } from '../../formats/genie';
import { identifier } from '../../formats/sql/clauses';
import { type JsonObject, toLines } from '../../model/common/json';
import { quoted } from '../../model/common/text';
import { shortName } from '../../model/names';
import type { Sql } from '../../model/parts/lineage';
import type { Origin } from '../../model/source/origin';
import type { Context } from '../resolve/context';
import type { Entry } from '../resolve/entry';
import { inlineSql, readSql } from '../sql/source';
import type { SpaceChecker } from './checker';
import type { ContentSpec } from './spec';

const lines = (text: string | undefined): string[] | undefined => (text?.trim() ? toLines(text.trimEnd()) : undefined);

/** Writes the document of a space that a spec describes. */
export class AuthoredSpace {
  private readonly ids = new Map<string, Origin>();
  private readonly spec: ContentSpec;
  private readonly at: Origin;

  constructor(
    private readonly entry: Entry<ContentSpec>,
    private readonly checker: SpaceChecker,
    private readonly context: Context,
  ) {
    this.spec = entry.spec;
    this.at = entry.at;
  }

  document(): JsonObject {
    const { spec, at } = this;
    if (!spec.tables) this.context.missing(this.entry, 'tables is missing', 'add tables, or file');
    const instructions = typeof spec.instructions === 'string' ? { text: spec.instructions } : spec.instructions;
    const content = lines(instructions?.text);
    return {
      version: 2,
      config: {
        sample_questions: spec.sample_questions?.map((given, index) => {
          const item = typeof given === 'string' ? { question: given } : given;
          return {
            id: this.id('sample question', item.question, item, at.get('sample_questions', index)),
            question: lines(item.question),
          };
        }),
      },
      data_sources: this.dataSources(),
      instructions: {
        text_instructions: instructions &&
          content && [{ id: this.id('instructions', '', instructions, at.get('instructions')), content }],
        example_question_sqls: this.examples(),
        sql_functions: this.functions(),
        join_specs: this.joins(),
        sql_snippets: Object.fromEntries(SNIPPETS.map((kind) => [kind, this.snippets(kind)])),
      },
      benchmarks: { questions: this.benchmarks() },
    };
  }

  private id(what: string, name: string, item: object & { id?: string }, at: Origin): string {
    const id = item.id ?? stableId(this.entry.name, what, name);
    const earlier = this.ids.get(id);
    if (earlier) this.context.problems.duplicate(item.id ? `id ${id}` : `${what} ${quoted(name)}`, at, earlier);
    this.ids.set(id, at);
    return id;
  }

  private sql(spec: { sql?: string; sql_file?: string }, at: Origin): Sql | undefined {
    return readSql({ spec, at, mended: this.entry.mended }, this.context);
  }

  private name(namespace: 'table' | 'function', written: string, at: Origin): string | undefined {
    return this.context.name(namespace, written, at, this.entry.scope);
  }

  private dataSources(): JsonObject {
    const sources = (this.spec.tables ?? []).flatMap((given, index) => {
      const item = typeof given === 'string' ? { name: given } : given;
      const at = this.at.get('tables', index);
      const name = this.name('table', item.name, at.get('name'));
      if (name === undefined) return [];
      this.checker.add('table', name, at.get('name'));
      const columns = [...(item.columns ?? [])].map(([column, settings]) => ({
        name: column,
        settings,
        at: at.get('columns', column).key,
      }));
      const configs = this.context
        .distinct('column', columns, (column) => column)
        .map(({ name: column, settings, at: where }) => ({
          column_name: this.checker.column(
            name,
            column,
            where,
            settings.entity_matching ? at.get('columns', column, 'entity_matching') : undefined,
          ),
          description: lines(settings.description),
          synonyms: settings.synonyms,
          exclude: settings.exclude,
          enable_format_assistance: settings.entity_matching === true || settings.format_assistance,
          enable_entity_matching: settings.entity_matching,
        }));
      return [
        {
          isMetricView: item.metric_view === true || this.context.estate.views.get(name)?.isMetric === true,
          json: { identifier: name, description: lines(item.description), column_configs: configs },
        },
      ];
    });
    const of = (metricViews: boolean): JsonObject[] =>
      sources.filter(({ isMetricView }) => isMetricView === metricViews).map(({ json }) => json);
    return { tables: of(false), metric_views: of(true) };
  }

  private examples(): JsonObject[] {
    return (this.spec.examples ?? []).map((example, index) => {
      const at = this.at.get('examples', index);
      const sql = this.sql(example, at);
      const parameters = [...(example.parameters ?? [])];
      this.checker.query(
        `example ${quoted(example.question)}`,
        sql,
        parameters.map(([name]) => name),
      );
      return {
        id: this.id('example', example.question, example, at),
        question: lines(example.question),
        sql: lines(sql?.text),
        usage_guidance: lines(example.guidance),
        parameters: parameters.map(([name, parameter]) => ({
          name,
          type_hint: parameter.type ?? 'STRING',
          description: lines(parameter.description),
          default_value: { values: parameter.default },
        })),
      };
    });
  }

  private functions(): JsonObject[] {
    return (this.spec.functions ?? []).flatMap((given, index) => {
      const item = typeof given === 'string' ? { name: given } : given;
      const at = this.at.get('functions', index, 'name');
      const name = this.name('function', item.name, at);
      if (name !== undefined) this.checker.add('function', name, at);
      return name === undefined
        ? []
        : [{ id: item.id ?? stableId(this.entry.name, 'function', name), identifier: name }];
    });
  }

  private joins(): JsonObject[] {
    const pairs = new Set<string>();
    const given = (this.spec.joins ?? []).flatMap((join, index) => {
      const at = this.at.get('joins', index);
      const [left, right] = [
        this.name('table', join.left, at.get('left')),
        this.name('table', join.right, at.get('right')),
      ];
      if (left === undefined || right === undefined) return [];
      const [leftAlias, rightAlias] = [join.left_alias ?? shortName(left), join.right_alias ?? shortName(right)];
      if (leftAlias.toLowerCase() === rightAlias.toLowerCase()) {
        this.context.missing({ at, mended: false }, 'both sides of this join have one name', 'add right_alias');
      }
      const on = inlineSql(join.on, at.get('on'));
      this.checker.join(on, [
        { name: left, alias: leftAlias, at: at.get('left') },
        { name: right, alias: rightAlias, at: at.get('right') },
      ]);
      pairs.add(`${left} ${right}`).add(`${right} ${left}`);
      return {
        id: this.id('join', `${leftAlias}, ${rightAlias} on ${on.text}`, join, at),
        left: { identifier: left, alias: leftAlias },
        right: { identifier: right, alias: rightAlias },
        sql: [on.text, relationshipMarker(join.relationship ?? 'many_to_one')],
        comment: lines(join.description),
        instruction: lines(join.guidance),
      };
    });
    return this.spec.foreign_key_joins === false ? given : [...given, ...this.foreignKeyJoins(pairs)];
  }

  private foreignKeyJoins(joined: ReadonlySet<string>): JsonObject[] {
    const names = this.checker.tables.map(({ name }) => name);
    return names.flatMap((name) => {
      const table = this.context.estate.tables.get(name);
      const keys =
        table?.foreignKeys.filter(({ parent }) => names.includes(parent) && !joined.has(`${name} ${parent}`)) ?? [];
      return keys.map(({ columns, parent, parentColumns }) => {
        const left = shortName(name);
        const right = shortName(parent) === left ? `${left}_parent` : shortName(parent);
        const tests = columns.map(
          (column, index) =>
            `${identifier(left)}.${identifier(column)} = ${identifier(right)}.${identifier(parentColumns[index] ?? '')}`,
        );
        const isUnique = [...columns].sort().join() === [...(table?.primaryKey ?? [])].sort().join();
        return {
          id: stableId(this.entry.name, 'foreign key', name, ...columns),
          left: { identifier: name, alias: left },
          right: { identifier: parent, alias: right },
          sql: [tests.join(' AND '), relationshipMarker(isUnique ? 'one_to_one' : 'many_to_one')],
        };
      });
    });
  }

  private snippets(kind: (typeof SNIPPETS)[number]): JsonObject[] {
    return [...(this.spec[kind] ?? [])].map(([name, given]) => {
      const at = this.at.get(kind, name);
      const item = typeof given === 'string' ? {} : given;
      const sql = typeof given === 'string' ? inlineSql(given, at) : this.sql(given, at);
      this.checker.snippet(`${kind.slice(0, -1)} ${quoted(name)}`, sql);
      return {
        id: this.id(kind, name, item, at),
        alias: kind === 'filters' ? undefined : name,
        display_name: item.title ?? name,
        sql: lines(sql?.text),
        synonyms: item.synonyms,
        instruction: lines(item.guidance),
        comment: lines(item.description),
      };
    });
  }

  private benchmarks(): JsonObject[] {
    return (this.spec.benchmarks ?? []).map((benchmark, index) => {
      const at = this.at.get('benchmarks', index);
      const sql = this.sql(benchmark, at);
      this.checker.query(`benchmark ${quoted(benchmark.question)}`, sql);
      return {
        id: this.id('benchmark', benchmark.question, benchmark, at),
        question: lines(benchmark.question),
        answer: [{ format: 'SQL', content: lines(sql?.text) }],
      };
    });
  }
}
