import { HtmlRenderer, Parser } from 'commonmark';
import { type Diff, diffEstates, type ReportedChange } from '../../governance/diff';
import { isDestructive, isWeakening, isWidening } from '../../governance/diff/change';
import { diffMarkdown, diffText } from '../../governance/reports/diff';
import { HOSTILE } from '../support/audited';
import { compileFolder, estateOf, project } from '../support/project';

const range = <T>(count: number, make: (n: number) => T) => Array.from({ length: count }, (_, n) => make(n));
const tables = (count: number) =>
  `tables:\n${range(count, (n) => `  t${n}: {columns: [{name: a, type: int}]}`).join('\n')}`;
const READ = '\ngrants: [{principals: [analysts, finance], schemas: s, privileges: read}]';

const edit = (change: ReportedChange['change'], securable: string, detail: string, more = {}): ReportedChange => ({
  ...{ env: 'prod', kind: 'table', change, securable, detail },
  ...more,
});
const gain = (principal: string, securable: string, more = {}) =>
  edit('gained', securable, 'read', { principal, actions: ['read'], ...more });

function diffOf(...given: (ReportedChange | ReportedChange[])[]): Diff {
  const changes = given.flat();
  const [widened, destructive, weakened] = [isWidening, isDestructive, isWeakening].map((is) => changes.some(is));
  return { widened, destructive, weakened, changes };
}

const linesOf = (diff: Diff) => diffText(diff).match(/(?<=^ {2}).*/gm);
const unfolded = (diff: Diff) => diffMarkdown(diff).split('<details>')[0];

test('a new table under an old grant shows its readers', () => {
  expect(diffText(diffEstates([estateOf(tables(1) + READ)], [estateOf(tables(2) + READ)]))).toContain(
    'analysts and finance gain read on table c.s.t1',
  );
});

test('many tables are counted, and the full list follows', () => {
  const diff = diffEstates([estateOf(tables(5))], [estateOf(tables(5) + READ)]);
  expect(unfolded(diff)).toContain('- `analysts` and `finance` gain read on schema `c.s` and 5 tables in `c.s`\n');
  const names = 'tables c.s.t0, c.s.t1, c.s.t2, c.s.t3 and c.s.t4';
  expect(diffText(diff).split('The full list')[1]).toContain(names);
  expect(diffMarkdown(diff).split('<details>').at(-1).replaceAll('`', '')).toContain(names);
});

test('a sensitive table and one that is alone in its schema are named among hundreds', () => {
  const diff = diffOf(
    range(200, (n) => gain('interns', `big.s${n % 2}.t${n}`)),
    gain('interns', 'big.s1.salaries', { sensitive: true }),
    gain('interns', 'c.hr.pay'),
  );
  expect(linesOf(diff)[0]).toBe(
    'interns gains read on sensitive table big.s1.salaries, table c.hr.pay, 100 tables in big.s0 and 100 tables in big.s1',
  );
  const words = diffText(diff).split(/[\s,]+/);
  expect(words).toEqual(expect.arrayContaining(diff.changes.map(({ securable }) => securable)));
});

test('every deletion is named outside the folds', () => {
  const diff = diffOf(
    range(300, (n) => edit('dropped', `c.s.t${n}`, 'its data is deleted')),
    range(9, (n) => edit('removed', `c.s.v${n}`, 'it is deleted', { kind: 'view' })),
  );
  expect(unfolded(diff).match(/(?<=`)c\.s\.\w+/g)).toEqual(diff.changes.map(({ securable }) => securable));
  expect(diffMarkdown(diff)).not.toMatch(/<details>|is cut/);
});

test.each<[string, ReportedChange[], string[]]>([
  [
    'a grantee comes before its members, at any depth',
    [gain('ann', 'c.s.t', { memberOf: 'eu' }), gain('eu', 'c.s.t', { memberOf: 'team' }), gain('team', 'c.s.t')],
    ['team and its members ann and eu gain read on table c.s.t'],
  ],
  [
    'a member who had some of it gains it in part',
    [gain('team', 'c.s.t'), gain('team', 'c.s.u'), gain('eu', 'c.s.u', { memberOf: 'team' })],
    ['team and its member eu (in part) gain read on tables c.s.t and c.s.u'],
  ],
  [
    'a member who gains more than the group has a line of their own',
    [gain('team', 'c.s.t'), gain('eu', 'c.s.t', { memberOf: 'team', actions: ['write'], detail: 'write' })],
    ['team gains read on table c.s.t', 'eu gains write on table c.s.t'],
  ],
  [
    'groups that hold each other are both named',
    [gain('a', 'c.s.t', { memberOf: 'b' }), gain('b', 'c.s.t', { memberOf: 'a' })],
    ['a and b gain read on table c.s.t'],
  ],
  [
    'many members are counted, and then named',
    [gain('team', 'c.s.t'), gain('us', 'c.s.t'), ...range(9, (n) => gain(`m${n}`, 'c.s.t', { memberOf: 'us' }))],
    [
      'team and us, and their 9 members, gain read on table c.s.t',
      'team and us, and their members m0, m1, m2, m3, m4, m5, m6, m7 and m8, gain read on table c.s.t',
    ],
  ],
  [
    'an outside reader is not taken for one of the account users',
    [gain('account users', 'c.s.t'), gain('recipient:acme', 'c.s.t')],
    ['account users and recipient:acme gain read on table c.s.t'],
  ],
  [
    'grants on other terms stay apart',
    [gain('eu', 'c.s.t', { terms: 'until 2027-03-31: audit of Q1' }), gain('us', 'c.s.t')],
    ['eu gains read on table c.s.t (until 2027-03-31: audit of Q1)', 'us gains read on table c.s.t'],
  ],
  [
    'a privilege is gained on an object',
    [edit('gained', 'c.s.t', 'APPLY_TAG', { principal: 'eu', privileges: ['APPLY_TAG'] })],
    ['eu gains APPLY_TAG on table c.s.t'],
  ],
  [
    'kinds have their plurals',
    ['policy:a.b', 'policy:c'].map((name) => edit('added', name, 'it is created', { kind: 'policy' })),
    ['policies a.b and c: it is created'],
  ],
])('%s', (_, changes, expected) => {
  expect(linesOf(diffOf(changes))).toEqual(expected);
});

test('the verdict has each kind of risk, and "no change" only when there is none', () => {
  const verdict = (...changes: ReportedChange[]) => diffText(diffOf(changes)).split('\n')[0];
  const weakened = edit('weakened', 'prod', 'protect is turned off', { kind: 'environment' });
  expect(verdict()).toBe('No change to access or data.');
  expect(verdict(edit('changed', 'c.s.t', 'x'))).toBe(
    'This change widens no access, deletes no data and weakens no guard.',
  );
  expect(verdict(weakened, gain('eu', 'c.s.t'), edit('dropped', 'c.s.u', 'x'))).toBe(
    'This change deletes data, widens access for 1 principal and weakens a guard.',
  );
  expect(unfolded(diffOf(weakened))).toContain(
    '### Guards are weakened in prod\n\n- environment `prod`: protect is turned off',
  );
});

describe('what environments share is said once', () => {
  const estates = (catalog: string, columns: string, grants: string) =>
    compileFolder(
      project(
        {
          'lakeform.yaml': 'version: 1\nname: test\nwarehouse: wh\nenvironments: {prod: , dev: }',
          'a.yaml': `
catalogs: {"${catalog}": }
schemas: {"${catalog}.s": }
tables: {"${catalog}.s.t": {columns: [{name: a, type: int}${columns}], grants: {${grants}}}}`,
        },
        {},
      ),
    ).estates;
  const text = (catalog: string) =>
    diffText(
      diffEstates(
        estates(catalog, ', {name: b, type: int}', ''),
        estates(catalog, '', 'analysts: read, finance: {privileges: read, environments: [dev]}'),
      ),
    );

  test('and what one has alone follows', () => {
    expect(text('shop').match(/^\w.* in .*/gm)).toEqual([
      'Data is lost in prod and dev',
      'Access gained in prod and dev',
      'Access gained in dev',
    ]);
    expect(text('shop')).toMatch(/in prod and dev\n {2}analysts gains[^]*in dev\n {2}finance gains/);
  });

  test('also under other names of catalogs, but a deletion keeps its own', () => {
    const shown = text('shop_${env}');
    expect(shown).toMatch(/Access gained in prod and dev \(with shop_dev for shop_prod\)\n.*analysts.*shop_prod\.s\.t/);
    expect(shown.match(/column \S+\.b/g)).toEqual(['column shop_prod.s.t.b', 'column shop_dev.s.t.b']);
  });

  test('but not where one reads the catalog of the other', () => {
    const through = (env: string) => edit('widened', `${env}.s.v`, 'it reads prod.s.t', { env });
    expect(diffText(diffOf(through('dev'), through('prod')))).toContain('in dev\n  table dev.s.v: it reads prod.s.t');
  });
});

describe('the Markdown', () => {
  const harmless = range(3000, (n) => edit('changed', `c.s.t${n}`, `its description is é ${n}`));

  test('folds the harmless edits, and cuts them before anything that is risky', () => {
    const diff = diffOf(
      harmless,
      range(900, (n) => gain(`team${n}`, `c.s.t${n}`)),
    );
    const markdown = diffMarkdown(diff);
    expect(Buffer.byteLength(markdown)).toBeLessThan(60_000);
    expect(unfolded(diff).match(/gains read/g)).toHaveLength(900);
    expect(unfolded(diff)).toMatch(/is cut to fit a comment.\*\* It lacks [\d,]+ lines of "Other changes"\./);
    expect(markdown).toMatch(/<\/summary>\n\n### Other changes in prod\n[^]*…and [\d,]+ more lines\n\n<\/details>\n$/);
  });

  test('shows some of each risk, and sensitive tables first, when not all fits', () => {
    const markdown = diffMarkdown(
      diffOf(
        range(9000, (n) => edit('dropped', `c.s.gone${n}`, 'its data is deleted')),
        range(3000, (n) => gain(`team${n}`, `c.s.t${n}`, { sensitive: n === 2999 })),
        harmless,
      ),
    );
    expect(Buffer.byteLength(markdown)).toBeLessThan(60_000);
    expect(markdown).toContain('### Access gained in prod\n\n- `team2999` gains');
    expect(markdown).toMatch(/It lacks \d+ lines of "Data is lost", [\d,]+ lines of "Access gained" and 3,000 lines/);
  });

  test.each([
    ['a thousand environments', range(1000, (n) => edit('widened', 'c.s.t', `${n}`, { env: `${'e'.repeat(60)}${n}` }))],
    ['one long text', [edit('widened', 'c.s.t', '<'.repeat(100_000))]],
  ])('fits with %s, and says that it is cut', (_, changes) => {
    const markdown = diffMarkdown(diffOf(changes));
    expect(Buffer.byteLength(markdown)).toBeLessThan(60_000);
    expect(markdown).toContain('This summary is cut');
  });

  test("shows users' text as text", () => {
    const text = `${HOSTILE} \`\`\`\n\n</details> @team`;
    const diff = diffOf(
      gain(text, text, { terms: text }),
      range(9, (n) => gain(`${text}${n}`, text, { memberOf: text })),
      edit('changed', text, text),
    );
    const html = new HtmlRenderer().render(new Parser().parse(diffMarkdown(diff)));
    expect(new Set(html.match(/(?<=<)[^/\s>]+/g))).toEqual(
      new Set(['h2', 'h3', 'ul', 'li', 'code', 'details', 'summary']),
    );
    expect(html.match(/<\/details>/g)).toHaveLength(2);
    expect(html.replace(/<code>.*?<\/code>/g, '')).not.toContain('@team');
  });
});
