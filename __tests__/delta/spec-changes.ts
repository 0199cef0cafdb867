import { realType } from '../../formats/sql/delta-types';
import { estateOf } from '../support/project';
import { Rehearsal } from '../support/rehearsal';
import type { Column } from '../support/workspace';
import { bridge } from './bridge';
import { COMBINED, HARD, MASKS, ORDINARY, REFUSED, type SpecChange, table } from './cases';
import type { Delta } from './session';

async function apply(rehearsal: Rehearsal, spec: string) {
  const { ok, output } = await rehearsal.attempt(spec);
  if (!ok) throw new Error(output);
  return output;
}

/** The table `c.s.t` with rows in it, made by an apply. */
async function filled(delta: Delta, spec: string, values: string, byHand: string[] = []) {
  const real = await bridge(delta, { listen: false });
  const rehearsal = new Rehearsal(real.workspace);
  await apply(rehearsal, spec);
  real.insert('c.s.t', values);
  for (const clause of byHand) real.workspace.sql(`ALTER TABLE c.s.t ${clause}`);
  const current = () => real.workspace.call('GET', '/api/2.1/unity-catalog/tables/c.s.t');
  return { ...real, rehearsal, current };
}

type Filled = Awaited<ReturnType<typeof filled>>;

async function expectRefusal({ rehearsal, workspace, current }: Filled, spec: string, message: RegExp) {
  const [old, sent] = [current(), workspace.statements.length];

  expect(await rehearsal.attempt(spec)).toEqual({ ok: false, output: expect.stringMatching(message) });
  expect(workspace.statements.slice(sent).filter((sql) => !sql.startsWith('SELECT'))).toEqual([]);
  expect(current()).toEqual(old);
}

function expectAsSpec({ current }: Filled, spec: string) {
  const { columns, rowFilter, properties } = estateOf(spec).tables.get('c.s.t')!;
  const live = current();

  expect(
    (live.columns as Column[]).map((column) => {
      const { name, nullable, comment, mask } = column;
      return [name, realType(column), nullable, comment, mask?.function_name];
    }),
  ).toEqual(
    columns!.map(({ name, type, nullable, description, mask }) => [name, type, nullable, description, mask?.use]),
  );
  expect(Object(live.row_filter).function_name).toBe(rowFilter?.use);
  expect(live.properties).toMatchObject(Object.fromEntries(properties));
}

/** Applies until it passes, while the warehouse takes one ALTER TABLE from each apply. */
async function applyInPieces({ rehearsal, workspace }: Filled, spec: string) {
  let taken = 0;
  const match = ({ body }) => String(body.statement).startsWith('ALTER TABLE') && taken++ > 0;
  workspace.fail({ match, status: 400, message: 'Cut off.' });
  for (let applies = 1; applies < 40; applies++, taken = 0) {
    const { ok, output } = await rehearsal.attempt(spec);
    if (ok) return expect(applies).toBeGreaterThan(1);
    expect(output).toMatch(/Cut off\.$/);
  }
  throw new Error('The applies come to no end.');
}

export function specChanges(delta: () => Delta) {
  async function run(change: SpecChange, isCut: boolean) {
    const { before, values, byHand, through = [], after, next, rows, clustering, refused, says, tags = {} } = change;
    const real = await filled(delta(), before, values, byHand);
    for (const spec of through) await apply(real.rehearsal, spec);

    if (refused) await expectRefusal(real, after, refused);
    else if (isCut) await applyInPieces(real, after);
    else expect(await apply(real.rehearsal, after)).toMatch(says ?? /ALTER TABLE/);

    if (!refused) expectAsSpec(real, after);
    if (next) real.insert('c.s.t', next);
    expect(JSON.stringify(real.rows('c.s.t'))).toBe(JSON.stringify(rows));
    expect(Object(real.current().properties).clusteringColumns).toBe(clustering);
    for (const [name, set] of Object.entries(tags))
      expect(real.workspace.tags('columns', `c.s.t.${name}`)).toEqual(set);
    await real.workspace.close();
  }

  const changes = [...ORDINARY, ...HARD, ...COMBINED];
  describe('an apply to a table with rows', () => test.each(changes)('$name', (change) => run(change, false)));
  describe('applies that are cut off after each statement', () => {
    test.each(changes.filter(({ cut }) => cut))('$name', (change) => run(change, true));
  });

  describe.each(REFUSED)('nothing is changed on $name', ({ columns, more, values, byHand, tries }) => {
    let real: Filled;
    beforeAll(async () => void (real = await filled(delta(), MASKS + table(columns, more), values, byHand)));

    test.each(tries)('$name', async (change) => {
      const changed = Object.assign([...columns], change.columns).filter(Boolean);
      const spec = table([...changed, 'name: extra, type: int'], change.more ?? more);

      await expectRefusal(real, `${MASKS}${spec}${change.drop ? `drop: [${change.drop}]` : ''}`, change.refused);
    });
  });

  test.each([
    ['a swap', ['name: b, renamed_from: a', 'name: a, renamed_from: b']],
    ['a chain', ['name: b, renamed_from: a', 'name: c, renamed_from: b']],
  ])('%s of names in one apply is refused by the compiler', async (_, columns) => {
    const spec = table(columns.map((column) => `${column}, type: int`));

    await expect((await Rehearsal.start()).attempt(spec)).rejects.toThrow('is both an old name and a column');
  });

  describe('a column from which another is generated', () => {
    const [a, g] = ['name: a, type: int', 'name: g, type: int'];
    const widening = "properties: {delta.enableTypeWidening: 'true'}";
    let real: Filled;

    beforeAll(async () => {
      delta().generate('generated', ['a', 'g'], 'a + 1');
      delta().sql(
        "ALTER TABLE generated SET TBLPROPERTIES ('delta.columnMapping.mode' = 'name', 'delta.enableTypeWidening' = 'true')",
      );
      real = await filled(delta(), table([a, g], widening), '(1, 2)');
      const metadata = { 'delta.generationExpression': 'a + 1' };
      real.workspace.state.tables.get('c.s.t')!.columns[1].type_json = JSON.stringify({ type: 'integer', metadata });
    });

    test.each([
      ['RENAME COLUMN a TO b', table(['name: b, type: int, renamed_from: a', g])],
      ['DROP COLUMN a', `${table([g])}drop: [c.s.t.a]`],
      ['ALTER COLUMN a TYPE bigint', table(['name: a, type: bigint', g])],
    ])('is refused ahead of Delta: %s', async (clause, spec) => {
      expect(() => delta().sql(`ALTER TABLE generated ${clause}`)).toThrow('DELTA_GENERATED_COLUMNS_DEPENDENT');
      await expectRefusal(real, spec, /g is generated from it/);
    });
  });

  // Delta Lake alone has neither kind, so the stand-in is the judge.
  test.each(['MATERIALIZED VIEW', 'STREAMING TABLE'])('a %s is masked by an ALTER of its own', async (kind) => {
    const rehearsal = await Rehearsal.start();
    const { workspace } = rehearsal;
    await apply(rehearsal, MASKS);
    workspace.sql(`CREATE ${kind} c.s.t (a string) AS SELECT 'x' AS a`);

    await apply(rehearsal, `${MASKS}tables: {t: {managed: false, masks: {a: m}}}`);
    expect(workspace.statements).toContain(
      `ALTER ${kind} \`c\`.\`s\`.\`t\` ALTER COLUMN \`a\` SET MASK \`c\`.\`s\`.\`m\``,
    );
  });
}
