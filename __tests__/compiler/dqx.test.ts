import * as fs from 'node:fs';
import { dqxKeys, readChecks } from '../../compiler/dqx';
import { KINDS } from '../../compiler/kinds';
import { defineKind, type Kind } from '../../compiler/resolve/kind';
import { struct } from '../../compiler/schema/builders';
import { samples, withSamples } from '../support/needs';
import { problemsOf } from '../support/project';

let result: ReturnType<typeof readChecks>;
let table = '';

const probe = defineKind({
  key: 'probe',
  label: 'probe',
  description: 'Keeps what readChecks gives.',
  schema: struct(dqxKeys),
  resolve: (entry, context) => void (result = readChecks(entry, table, context)),
});
(KINDS as Kind[]).push(probe);

const SPEC = `
probe: [{file: checks.yaml, custom_functions: [is_ours]}]
tables:
  t:
    columns:
    - {name: id, type: int}
    - {name: amount, type: double}
    - {name: unit-price, type: double}
    - {name: address, type: "struct<city:string>"}`;

function read(checks: string, on = 'c.s.t') {
  table = on;
  return problemsOf(SPEC, { 'checks.yaml': checks }).map(
    (problem) =>
      `${problem.line}:${problem.column} ${problem.severity} ${problem.code} ${problem.message}; ${problem.hint}`,
  );
}

const call = (name: string, rest: string) => `- check: {function: ${name}, ${rest}}\n`;

test('keeps the types that DQX would read, and notes the columns', () => {
  const given = [
    call('is_unique', 'for_each_column: [[id]], arguments: {nulls_distinct: False}'),
    call('is_in_range', 'arguments: {column: unit-price, min_limit: 2025-01-01, max_limit: 1_000}'),
    call('is_in_list', `arguments: {column: address.city, allowed: ["'NO'", 1, "2", 9007199254740993]}`),
  ];
  expect(read(given.join(''))).toEqual([]);
  expect(result?.checks.map((item) => JSON.stringify(item))).toEqual([
    '{"check":{"function":"is_unique","arguments":{"nulls_distinct":false},"for_each_column":[["id"]]}}',
    '{"check":{"function":"is_in_range","arguments":{"column":"unit-price","min_limit":"2025-01-01","max_limit":1000}}}',
    `{"check":{"function":"is_in_list","arguments":{"column":"address.city","allowed":["'NO'",1,"2","9007199254740993"]}}}`,
  ]);
  expect(result?.columnsRead).toEqual(['c.s.t.address', 'c.s.t.id', 'c.s.t.unit-price']);
});

test('reads checks that stand in the spec', () => {
  table = 'x.y.z';
  const item = '{criticality: WARN, check: {function: is_not_less_than, arguments: {column: a, limit: 0}}}';
  expect(problemsOf(`probe: [{checks: [${item}]}]`)).toEqual([]);
  expect(result?.checks).toEqual([
    { criticality: 'warn', check: { function: 'is_not_less_than', arguments: { column: 'a', limit: 0 } } },
  ]);
});

test.each([
  call('is_ours', 'arguments: {anything: 1}'),
  call('sql_expression', 'arguments: {expression: "id IN (SELECT id FROM a_temporary_view)"}'),
  call('is_not_greater_than', 'arguments: {column: abs(id), limit: amount * 2}'),
  '[]',
])('accepts %s', (checks) => expect(read(checks)).toEqual([]));

test.each([
  [call('is_greater_than', 'arguments: {column: id, limit: 0}'), /^1:21 error unknown-check.*use is_not_less_than/],
  [call('is_not_nul', 'arguments: {column: id}'), /unknown-check.*"is_not_null"\?/],
  [call('is_not_null', 'arguments: {col_name: id}'), /^1:46 error invalid-check.*"column"\?/],
  [call('regex_match', 'arguments: {column: id}'), /invalid-check regex_match needs regex/],
  [call('is_unique', 'arguments: {columns: id}'), /invalid-check.*write \[id\]/],
  [call('is_unique', 'for_each_column: [id]'), /invalid-check each item.*write \[id\]/],
  [call('is_older_than_n_days', 'arguments: {column: id, days: "3"}'), /invalid-check days must be a whole number/],
  [call('foreign_key', 'arguments: {columns: [id], ref_columns: [id]}'), /needs ref_table or ref_df_name/],
  [call('foreign_key', 'arguments: {columns: [id], ref_columns: [di], ref_table: c.s.t}'), /unknown-column.*"id"\?/],
  [call('is_not_null', 'for_each_column: [id, amont]'), /^1:56 error unknown-column.*"amount"\?/],
  [call('is_not_null', 'arguments: {column: address.cty}'), /unknown-column.*"city"\?/],
  [call('sql_expression', 'arguments: {expression: amont > 0}'), /unknown-column.*"amount"\?/],
  [call('is_equal_to', 'arguments: {column: id, value: open}'), /error unknown-column.*write "'open'"/],
  [call('is_in_list', 'arguments: {column: id, allowed: [open]}'), /warning unknown-column.*write "'open'"/],
  [`${call('is_null', 'arguments: {column: id}')}  filter: di > 0`, /^2:11 error unknown-column/],
  [`${call('is_null', 'arguments: {column: id}')}  criticality: warning`, /^2:16 error invalid-value/],
  ['checks: []', /wrong-type this file must hold one list/],
])('reports %s', (checks, expected) => expect(read(checks)).toEqual([expect.stringMatching(expected)]));

withSamples('DQX files of other people', () => {
  test.each(samples('dqx'))('%s loads as it is', (path) => {
    expect(read(fs.readFileSync(path, 'utf8'), 'x.y.z')).toEqual([]);
    expect(result?.checks.length).toBeGreaterThan(0);
  });
});
