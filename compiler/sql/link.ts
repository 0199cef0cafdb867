import { codeTokens } from '../../formats/sql/tokens';
import { familyOf } from '../../formats/sql/types';
import { dependencyOrder, reachable } from '../../model/common/graph';
import { plural, quoted } from '../../model/common/text';
import type { Estate } from '../../model/estate';
import type { SqlFunction } from '../../model/kinds/function';
import { guardsOf, isGuarded, type Table } from '../../model/kinds/table';
import type { View } from '../../model/kinds/view';
import { LIMITS } from '../../model/limits';
import { columnNames, NOTHING, type Sql } from '../../model/parts/lineage';
import { checkFlow } from '../parts/pipeline-table';
import type { Context } from '../resolve/context';
import { checkSql, mentions } from './check';

type Definition = View | SqlFunction | Table;

/** Checks the SQL of views and functions, each after those that it reads, so that their columns are known. */
export function linkDefinitions(context: Context): void {
  const { estate, problems } = context;
  const reads = new Map<Definition, { target: Definition; start: number }[]>();
  const flows = new Map([...estate.tables].filter(([, table]) => table.sql));
  for (const definition of [...estate.functions.values(), ...estate.views.values(), ...flows.values()]) {
    const text = definition.sql?.text.slice(0, LIMITS.sqlLength) ?? '';
    const named =
      definition.kind === 'view' && definition.metric
        ? definition.metric.mentions.map((name) => ({
            name,
            start: 0,
            namespace: estate.functions.has(name) ? 'function' : 'table',
          }))
        : mentions(codeTokens(text), context);
    const targets = named.flatMap(({ namespace, name, start }) => {
      const target = namespace === 'table' ? (estate.views.get(name) ?? flows.get(name)) : estate.functions.get(name);
      return target ? [{ target, start }] : [];
    });
    // A quarantine has the columns of its table's query.
    const origin = definition.kind === 'table' ? flows.get(definition.flow?.quarantineOf ?? '') : undefined;
    reads.set(definition, origin ? [{ target: origin, start: 0 }] : targets);
  }
  const { order, cycles } = dependencyOrder(reads.keys(), (definition) =>
    (reads.get(definition) ?? []).map(({ target }) => target),
  );
  for (const cycle of cycles) {
    const [first, second] = cycle as [Definition, Definition];
    const start = reads.get(first)?.find(({ target }) => target === second)?.start ?? 0;
    problems.add(
      'cycle',
      first.sql?.at.within(start) ?? first.at,
      `these read each other: ${cycle.map(({ name }) => name).join(' -> ')}`,
    );
  }
  for (const definition of order) {
    problems.subject = definition.name;
    const { sql } = definition;
    if (!sql) continue;
    if (definition.kind === 'function') checkFunction(definition, sql, context);
    else if (definition.kind === 'table') checkPipelineSql(definition, sql, context);
    else if (definition.metric) sql.info = definition.metric.check();
    else checkView(sql, context);
  }
  problems.subject = undefined;
}

/** Databricks puts a pipeline's settings into its SQL as text, so they may name anything. */
function checkPipelineSql(table: Table, sql: Sql, context: Context): void {
  checkFlow(table, sql, context);
  const names = codeTokens(sql.text).filter(({ kind }) => kind !== 'string');
  if (names.some(({ text }) => text.includes('${'))) sql.info = { ...sql.info, readsUnknown: true };
}

function checkView(sql: Sql, context: Context): void {
  const names = columnNames(checkSql(sql, { form: 'query' }, context)).map((name) => name.toLowerCase());
  const twice = names.find((name, index) => names.indexOf(name) < index);
  if (twice) {
    context.problems.add(
      'sql-mismatch',
      sql.at.within(0),
      `this view has two columns named ${quoted(twice)}`,
      'give one an alias',
    );
  }
}

function checkFunction({ name, parameters, returns }: SqlFunction, sql: Sql, context: Context): void {
  for (const parameter of parameters ?? []) {
    if (parameter.default) checkSql(parameter.default, { form: 'expression' }, context);
  }
  const columns = (parameters ?? []).map((field) => ({ ...NOTHING, name: field.name, type: field.type || undefined }));
  const given = [
    { qualifier: name.split('.'), label: 'the parameters', shape: { columns, rest: parameters ? undefined : NOTHING } },
  ];
  const info = checkSql(sql, { form: Array.isArray(returns) ? 'query' : 'either', given }, context);
  const mismatch = (message: string): void => context.problems.add('sql-mismatch', sql.at.within(0), message);
  const wanted = Array.isArray(returns) ? returns.length : 1;
  const type = info.columns[0]?.type;
  if (!info.rest && returns && info.columns.length !== wanted) {
    mismatch(`this gives ${plural(info.columns.length, 'column')}, and the function returns ${wanted}`);
  } else if (returns === 'boolean' && type && ['text', 'time'].includes(familyOf(type))) {
    mismatch(`this gives ${type}, and must give a boolean`);
  }
}

/** The tables that a view or function reads, through other views and functions too. */
export function tablesBehind(start: View | SqlFunction, estate: Estate): Table[] {
  const readBy = ({ sql }: View | SqlFunction): (View | SqlFunction)[] => [
    ...(sql?.info.tables ?? []).flatMap((name) => estate.views.get(name) ?? []),
    ...(sql?.info.functions ?? []).flatMap((name) => estate.functions.get(name) ?? []),
  ];
  return [...reachable([start], readBy)]
    .flatMap(({ sql }) => sql?.info.tables ?? [])
    .flatMap((name) => estate.tables.get(name) ?? []);
}

/** Databricks refuses a policy that reads a table with a policy. Terraform could not order the two either. */
export function checkNestedPolicies({ estate, problems }: Context): void {
  const attached = new Set([...estate.tables.values()].flatMap(guardsOf).map(({ use }) => use));
  for (const policy of estate.functions.values()) {
    if (!policy.sql || !attached.has(policy.name)) continue;
    const guarded = tablesBehind(policy, estate).find(isGuarded);
    if (guarded) {
      problems.add(
        'nested-policy',
        policy.sql.at,
        `${policy.name} reads ${guarded.name}, which has a row filter or mask of its own`,
      );
    }
  }
}
