import { join } from 'node:path';
import { App } from 'cdktf';
import { stacksFromSpecs } from '../../index';
import { label } from '../../model/addresses';
import { readTree, ROOT, scratch, writeFiles } from '../support/project';
import { stackFiles, synth, synthInto } from '../support/synth';

const SPECS = readTree(join(ROOT, 'specs'));
const outputOf = (files: Record<string, string>) => readTree(synthInto(scratch(), writeFiles(scratch(), files)));

let unedited: Record<string, string>;

/** The lines of `these` that are left once each line of `those` is struck out. */
function without(these: string[], those: string[]) {
  const left = new Map<string, number>();
  for (const line of those) left.set(line, (left.get(line) ?? 0) + 1);
  return these.filter((line) => left.set(line, (left.get(line) ?? 0) - 1).get(line) < 0);
}

/** What an edit does to the lines of the prod stack. Digests are shown as `#`. */
function changedLines(file: string, from: string, to: string) {
  expect(SPECS[file]).toContain(from);
  const outputs = [(unedited ??= outputOf(SPECS)), outputOf({ ...SPECS, [file]: SPECS[file].replace(from, to) })];
  const [before, after] = outputs.map((output) =>
    Object.entries(output).flatMap(([name, text]) => (name.includes('prod') ? text.split('\n') : [])),
  );
  const added = without(after, before).map((line) => line.trim().replace(/\b[0-9a-f]{12,16}"/, '#"'));
  return { added, removed: without(before, after).length };
}

test('the same specs give the same bytes in any folder and under any file names', () => {
  const renamed = Object.entries(SPECS).map(([name, text], index) => [
    name === 'lakeform.yaml' ? name : `${9 - index}/é x.yml`,
    text,
  ]);
  expect(outputOf(Object.fromEntries(renamed))).toEqual(outputOf(SPECS));
});

test.each(['none', 'schema'])('synth and main.ts write the same bytes with split: %s', (split) => {
  const settings = `  prod:\n    split: ${split}\n    host: example.invalid\n    backend: {s3: {key: k, bucket: b}}\n`;
  const specs = writeFiles(scratch(), {
    ...SPECS,
    'lakeform.yaml': SPECS['lakeform.yaml'].replace('  prod:\n', settings),
  });
  const app = new App({ outdir: scratch() });
  stacksFromSpecs(app, { specs, asOf: '2026-01-15' });
  app.synth();
  expect(readTree(join(app.outdir, 'stacks'))).toEqual(readTree(join(synthInto(scratch(), specs), 'stacks')));
});

test("addresses, which users' state holds, are these", () => {
  const { resource } = JSON.parse(outputOf(SPECS)['stacks/prod/cdk.tf.json']);
  expect(
    Object.entries(resource).flatMap(([type, named]) => Object.keys(named).map((name) => `${type}.${name}`)),
  ).toMatchSnapshot();
});

test('different names never share an address', () => {
  const names = [
    ['a_b', 'c'],
    ['a', 'b_c'],
    ['a-b', 'c'],
    ['a', 'b-c'],
    ['a--b', 'c'],
    ['a', 'b', 'c'],
    ['a-', 'b'],
    ['a', '-b'],
    ['é'],
    ['e'],
    ['è'],
    ['a b'],
    ['a_b'],
    ['1a'],
    ['_1a'],
    ['日本'],
    ['中国'],
  ];
  const labels = names.map((parts) => label(...parts));
  expect(new Set(labels).size).toBe(names.length);
  expect(labels.filter((name) => !/^[A-Za-z_][\w-]*$/.test(name))).toEqual([]);
  expect(labels.slice(0, 2)).toEqual(['a_b--c', 'a--b_c']);
});

const DIGEST = '"wanted_digest": "#",';

test.each([
  ['a view', 'rides/data.yaml', 'GROUP BY ALL', 'GROUP BY 1, 2', [DIGEST, '"GROUP BY 1, 2"']],
  [
    'a filter',
    'rides/data.yaml',
    '[Porto]',
    '[Braga]',
    [
      '"function pedal.rides.own_city #",',
      DIGEST,
      `"  OR (is_account_group_member('city-porto') AND \`value\` IN ('Braga'))"`,
    ],
  ],
  [
    'a description',
    'rides/data.yaml',
    'One row per trip',
    'One row a trip',
    [DIGEST, '"comment": "One row a trip",', '"comment": "One row a trip",'],
  ],
  [
    "a column's description",
    'rides/data.yaml',
    'Where it began',
    'The first dock',
    [DIGEST, '"comment": "The first dock",', '{"name":"station_id","type":"int","comment":"The first dock"},'],
  ],
  [
    'a grant',
    'rides/data.yaml',
    'support: read',
    'support: [SELECT, MODIFY]',
    [DIGEST, '"MODIFY",', '"support": ["MODIFY","SELECT"]'],
  ],
  [
    'a mask',
    'rides/data.yaml',
    'name: plan,',
    'name: plan, mask: phone_ending,',
    [
      '"mask pedal.rides.riders.plan pedal.rides.phone_ending",',
      DIGEST,
      '{"name":"plan","type":"string","comment":"day, month or year","mask":{"use":"pedal.rides.phone_ending"}},',
    ],
  ],
  [
    'a dashboard',
    'rides/insights.yaml',
    'Trips by week',
    'Rides by week',
    ['"name": "rides_by_week",', '"title": "Rides by week",'],
  ],
  ['a Genie space', 'rides/insights.yaml', 't.minutes >= 2', 't.minutes >= 3', ['"WHERE t.minutes >= 3\\n",']],
])('a small edit to %s is a small diff', (_what, file, from, to, lines) => {
  const { added, removed } = changedLines(file, from, to);
  expect(added).toEqual(lines);
  expect(removed).toBeLessThanOrEqual(lines.length);
});

test('a secret is a sensitive variable', () => {
  const { variable, resource } = synth('destinations: {d: {pagerduty: {integration_key: {secret: key}}}}');
  expect(variable).toEqual({ key: { sensitive: true, type: 'string' } });
  expect(resource.databricks_notification_destination.d.config.pagerduty.integration_key).toBe('${var.key}');
});

test('an environment gives its host and profile to the provider and to the runner, and its backend to Terraform', () => {
  const prod =
    '{host: "https://example.invalid", profile: ci, backend: {s3: {bucket: b, key: "${env}.tfstate", encrypt: true}}}';
  const output = synth('functions: {f: {returns: int, sql: "1"}}', {
    'lakeform.yaml': `version: 1\nname: t\nprovider_version: "1.128.0"\nenvironments: {prod: ${prod}}`,
  });
  expect(output.provider.databricks).toEqual([{ host: 'https://example.invalid', profile: 'ci' }]);
  expect(output.terraform).toMatchObject({
    backend: { s3: { bucket: 'b', key: 'prod.tfstate', encrypt: true } },
    required_providers: { databricks: { version: '1.128.0' } },
  });
  expect(output.resource.terraform_data.close_and_change.provisioner[0]['local-exec']).toMatchObject({
    command: 'node lakeform/runner.cjs apply',
    environment: { LAKEFORM_HOST: 'https://example.invalid', LAKEFORM_PROFILE: 'ci' },
  });
});

test('the runner needs nothing but Node', () => {
  const required = [...stackFiles('')['lakeform/runner.cjs'].matchAll(/require\("(.*?)"\)/g)].map(([, name]) => name);
  expect(required).toContain('node:fs');
  expect(required.filter((name) => !name.startsWith('node:'))).toEqual([]);
});
