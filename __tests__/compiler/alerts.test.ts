import { toQuartz } from '../../compiler/parts/cron';
import { problemsOf } from '../support/project';
import { synth } from '../support/synth';

const alert = (keys: string) =>
  `alerts:\n  a:\n    sql: SELECT 1 AS Total, 2 AS \`a b\`, 'x' AS s\n    ${keys.replaceAll('\n', '\n    ')}`;
const DAILY = 'schedule: 0 8 * * *';

test.each([
  ['0 8 * * *', '0 0 8 * * ?'],
  ['*/15 9-17 * * 1-5', '0 */15 9-17 ? * MON-FRI'],
  ['0 0 * * 0', '0 0 0 ? * SUN'],
  ['0 0 * * 7', '0 0 0 ? * SUN'],
  ['0 0 * * 5-7', '0 0 0 ? * SUN,FRI,SAT'],
  ['0 0 * * sat-sun', '0 0 0 ? * SUN,SAT'],
  ['0 0 * * 0-7', '0 0 0 ? * SUN-SAT'],
  ['0 0 * * */2', '0 0 0 ? * SUN,TUE,THU,SAT'],
  ['30 6 1,15 jan *', '0 30 6 1,15 JAN ?'],
  ['@weekly', '0 0 0 ? * SUN'],
  ['0 0 8 ? * 2-6', '0 0 8 ? * 2-6'],
  ['0 0 8 L-2 * ? 2030', '0 0 8 L-2 * ? 2030'],
  ['0 0 8 ? * FRI#3', '0 0 8 ? * FRI#3'],
])('the schedule %s is %s in Quartz', (written, quartz) => {
  expect(toQuartz(written)).toEqual({ quartz });
});

test.each(['0 8 1 * MON', '60 * * * *', '0 8 * *', '0 0 8 * * *', '0 0 8 ? * 0', '*/0 * * * *', '0 0 30 2 *'])(
  'the schedule %s is refused',
  (written) => {
    expect(toQuartz(written)).toHaveProperty('message');
  },
);

test.each([
  ['total > 1', 'GREATER_THAN', undefined, { value: { double_value: 1 } }],
  ['sum(total)>=-0.5', 'GREATER_THAN_OR_EQUAL', 'SUM', { value: { double_value: -0.5 } }],
  ['AVG(total) < 1e3', 'LESS_THAN', 'AVG', { value: { double_value: 1000 } }],
  [
    'median(total) <= max(`a b`)',
    'LESS_THAN_OR_EQUAL',
    'MEDIAN',
    { column: { name: 'a b', display: 'a b', aggregation: 'MAX' } },
  ],
  ['count(distinct total) = 0', 'EQUAL', 'COUNT_DISTINCT', { value: { double_value: 0 } }],
  ['stddev(total) <> `a b`', 'NOT_EQUAL', 'STDDEV', { column: { name: 'a b', display: 'a b' } }],
  ['min(total) is null', 'IS_NULL', 'MIN', undefined],
  ['first(total) IS NOT NULL', 'IS_NOT_NULL', undefined, undefined],
])('when: %s', (when, operator, aggregation, threshold) => {
  const { evaluation } = synth(alert(`${DAILY}\nwhen: ${when}`)).resource.databricks_alert_v2.a;
  expect([evaluation.comparison_operator, evaluation.source, evaluation.threshold]).toEqual([
    operator,
    { name: 'Total', display: 'Total', aggregation },
    threshold,
  ]);
});

test('an alert goes to the route of its severity and to its own list, once each', () => {
  const keys = `${DAILY}\nwhen: total > 1\nseverity: critical\nnotify: [B@example.com, a@example.com]\nretrigger: 4h\nnotify_on_recovery: true`;
  const { evaluation } = synth(`${alert(keys)}\nroutes: {critical: a@example.com, warning: z@example.com}`).resource
    .databricks_alert_v2.a;
  expect(evaluation.notification).toEqual({
    notify_on_ok: true,
    retrigger_seconds: 14400,
    subscriptions: [{ user_email: 'a@example.com' }, { user_email: 'b@example.com' }],
  });
});

test.each([
  [`when: totl > 1\n${DAILY}`, '4:11 unknown-column', 'did you mean "Total"?'],
  [`when: s = open\n${DAILY}`, '4:15 unknown-column', "write 'open'"],
  [`when: total > 1 and s = 2\n${DAILY}`, '4:21 invalid-condition', 'one comparison'],
  [`when: summ(total) > 1\n${DAILY}`, '4:11 invalid-condition', 'did you mean "sum"?'],
  [`when: total = null\n${DAILY}`, '4:19 invalid-condition', 'is null'],
  [`when: total > 1\n${DAILY}\ntimezone: europe/paris`, '6:15 invalid-value', 'did you mean "Europe/Paris"?'],
  [`when: total > 1\n${DAILY}\nseverity: critcal`, '6:15 unknown-reference', 'did you mean "critical"?'],
  [`when: total > 1\n${DAILY}\nrun_as: analysts`, '6:13 invalid-value', 'service principal'],
  [`when: total > 1\n${DAILY}\nsubject: "On {{ALERT_NAM}}"`, '6:18 unknown-template-variable', '"ALERT_NAME"'],
])('%j is reported', (keys, where, hint) => {
  const problems = problemsOf(`${alert(keys)}\nroutes: {warning: a@example.com}`).filter(
    ({ code }) => code !== 'alert-unheard',
  );
  expect(problems.map((problem) => [`${problem.line}:${problem.column} ${problem.code}`, problem.hint])).toEqual([
    [where, expect.stringContaining(hint)],
  ]);
});
