import { identifier, literal, objectName } from '../../formats/sql/clauses';
import { functionBody } from '../../formats/sql/function';
import { preludeOf } from '../../formats/sql/syntax';
import { codeTokens, identifierOf, isParameter } from '../../formats/sql/tokens';
import { getPath, type JsonObject, listOf, objectsOf, textOf } from '../../model/common/json';
import type { Estate } from '../../model/estate';
import { shortName } from '../../model/names';
import type { QueryInfo } from '../../model/parts/lineage';
import type { Origin } from '../../model/source/origin';

/** The SQL of an estate, as queries that a warehouse can plan. It cannot plan a metric view or a pipeline's stream. */

export interface PlannedQuery {
  what: string;
  at: Origin;
  text: string;
  reads: Pick<QueryInfo, 'tables' | 'functions'>;
  defaults?: { catalog?: string; schema?: string };
}

const TYPES: Record<string, string> = {
  DATE: 'date',
  DATETIME: 'timestamp',
  INTEGER: 'bigint',
  DECIMAL: 'double',
  DOUBLE: 'double',
  BOOLEAN: 'boolean',
};

/** A value of the parameter's type. Text keeps its default, since IDENTIFIER may need it. */
function sampleValue(declared: JsonObject | undefined): string {
  const type = TYPES[textOf(declared?.dataType ?? declared?.type_hint) ?? ''];
  const text = textOf(objectsOf(getPath(declared, 'defaultSelection.values.values'))[0]?.value) ?? '';
  const value = type ? `CAST(NULL AS ${type})` : literal(text);
  return declared?.complexType === 'MULTI' ? `array(${value})` : value;
}

function withValues(text: string, parameters: readonly JsonObject[]): string {
  const tokens = codeTokens(text);
  let from = preludeOf(tokens)?.end ?? 0;
  let result = '';
  for (const [index, token] of tokens.entries()) {
    if (token.start < from || !isParameter(tokens, index)) continue;
    const declared = parameters.find(({ keyword, name }) => (keyword ?? name) === identifierOf(tokens[index + 1]));
    const isRange = declared?.complexType === 'RANGE' && tokens[index + 2]?.text === '.';
    result += text.slice(from, token.start) + sampleValue(declared);
    from = tokens[index + (isRange ? 3 : 1)]?.end ?? text.length;
  }
  return (result + text.slice(from)).trim();
}

export function plannedQueries(estate: Estate): PlannedQuery[] {
  const views = [...estate.views.values()].filter(({ isMetric }) => !isMetric);
  const plain = [...views, ...estate.alerts.values()].flatMap(({ kind, name, sql }) =>
    sql ? [{ what: `${kind} ${name}`, at: sql.at, text: sql.text, reads: sql.info }] : [],
  );
  const functions = [...estate.functions.values()].flatMap((object) => {
    const { name, role, sql, parameters = [], at, returns } = object;
    const body = functionBody(object);
    const row = parameters.map((field) => `CAST(NULL AS ${field.type}) AS ${identifier(field.name)}`).join(', ') || '1';
    const source = `(SELECT ${row}) AS ${identifier(name.split('.')[2] ?? '')}`;
    const text = Array.isArray(returns)
      ? `SELECT * FROM ${source}, LATERAL (${body}\n)`
      : `SELECT (${body}\n) FROM ${source}`;
    return body
      ? [{ what: `${role} ${name}`, at: sql?.at ?? at, text, reads: sql?.info ?? { tables: [], functions: [] } }]
      : [];
  });
  const datasets = [...estate.dashboards.values()].flatMap((dashboard) =>
    dashboard.datasets.flatMap(({ name, sql, info }, index) => {
      const json = objectsOf(dashboard.document.datasets)[index] ?? {};
      const defaults = { catalog: textOf(json.catalog), schema: textOf(json.schema) };
      return sql?.text.trim()
        ? [
            {
              what: `dataset ${name} of dashboard ${dashboard.name}`,
              at: sql.at,
              text: withValues(sql.text, objectsOf(json.parameters)),
              reads: info,
              defaults,
            },
          ]
        : [];
    }),
  );
  const genie = [...estate.genieSpaces.values()].flatMap((space) => {
    const parameters = objectsOf(getPath(space.document, 'instructions.example_question_sqls')).flatMap((example) =>
      objectsOf(example.parameters),
    );
    const joins = objectsOf(getPath(space.document, 'instructions.join_specs'));
    return space.queries.map(({ what, sql }) => {
      const isQuery = /^(example|benchmark)/.test(what);
      const join = joins.find((spec) => listOf(spec.sql)[0] === sql.text);
      const sides =
        join &&
        objectsOf([join.left, join.right]).map((side) => ({
          name: textOf(side.identifier) ?? '',
          alias: textOf(side.alias),
        }));
      const read = space.tables.filter(
        ({ name }) => !isQuery && sql.info.columnsRead.some((column) => column.startsWith(`${name}.`)),
      );
      const used: { name: string; alias?: string }[] = sides ?? read;
      const from = used
        .map(
          ({ name, alias }) =>
            `${objectName(name)}${alias && alias !== shortName(name) ? ` AS ${identifier(alias)}` : ''}`,
        )
        .join(', ');
      const text = !isQuery ? `SELECT (${sql.text}\n)${from && ` FROM ${from}`}` : withValues(sql.text, parameters);
      const tables = [...sql.info.tables, ...used.map(({ name }) => name)];
      return {
        what: `${what} of Genie space ${space.name}`,
        at: sql.at,
        text,
        reads: { tables, functions: sql.info.functions },
      };
    });
  });
  return [...plain, ...functions, ...datasets, ...genie];
}
