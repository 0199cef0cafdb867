import { RECORD, Rehearsal } from '../support/rehearsal';

const FILE = `${RECORD.folder}/memory`;
const OPEN = `
column_masks: {m: {type: string, method: redact}}
tables: {t: {columns: [{name: card, type: string}]}}`;
const MASKED = OPEN.replace('card,', 'card, mask: m,');

async function applied(spec = MASKED) {
  const rehearsal = await Rehearsal.start();
  expect(await rehearsal.attempt(spec)).toMatchObject({ ok: true });
  const { workspace } = rehearsal;
  const read = () => workspace.state.files.get(FILE).content;
  const write = (text: string) =>
    workspace.call('POST', '/api/2.0/workspace/import', {
      path: FILE,
      content: Buffer.from(text).toString('base64'),
      format: 'AUTO',
      overwrite: true,
    });
  const remove = () => workspace.call('POST', '/api/2.0/workspace/delete', { path: FILE });
  const mask = () => workspace.state.tables.get('c.s.t').columns[0].mask?.function_name;
  return { rehearsal, workspace, read, write, remove, mask };
}

test.each<[string, (text: string) => string]>([
  ['has one character changed', (text) => `${text.slice(0, 60)}${text[60] === 'A' ? 'B' : 'A'}${text.slice(61)}`],
  ['is cut short', (text) => text.slice(0, -8)],
  ['is emptied', () => ''],
  ['is replaced by plain JSON', () => '{"claims": []}'],
])('a record that %s stops the apply before any statement', async (_, edit) => {
  const { rehearsal, workspace, read, write } = await applied();
  write(edit(read()));
  const before = [...workspace.statements];
  expect(await rehearsal.attempt(OPEN)).toEqual({
    ok: false,
    output: expect.stringContaining(`${FILE} was not written by this project. Delete it, and apply the specs`),
  });
  expect(workspace.statements).toEqual(before);
});

test('after that refusal, deleting the record and applying the last specs lets the change go through', async () => {
  const { rehearsal, write, remove, mask } = await applied();
  write('damaged');
  expect((await rehearsal.attempt(OPEN)).ok).toBe(false);
  remove();
  expect(await rehearsal.attempt(MASKED)).toEqual({ ok: true, output: '' });
  expect([(await rehearsal.attempt(OPEN)).ok, mask()]).toEqual([true, undefined]);
});

test('without the record, no table is changed', async () => {
  const { rehearsal, workspace, remove } = await applied();
  remove();
  const before = [...workspace.statements];
  expect((await rehearsal.attempt(MASKED.replace('columns: [', 'columns: [{name: id, type: int}, '))).ok).toBe(false);
  expect(workspace.statements).toEqual(before);
});

test('without the record, a mask that leaves the specs stays on', async () => {
  const { rehearsal, remove, mask } = await applied();
  remove();
  await rehearsal.attempt(OPEN);
  expect(mask()).toBe('c.s.m');
});

test('a record that another apply changes meanwhile is not overwritten, and the next apply finishes', async () => {
  const { rehearsal, workspace, read, write, mask } = await applied(OPEN);
  const theirs = read();
  await rehearsal.attempt(`${OPEN}\nfunctions: {f: {returns: int, sql: "1"}}`);
  let isInterfering = true;
  // An apply's first write comes after it has read the record, and before it saves it.
  workspace.onChange(() => void (isInterfering && write(theirs)));
  expect(await rehearsal.attempt(MASKED)).toEqual({
    ok: false,
    output: expect.stringContaining('another apply of this environment is running'),
  });
  expect([read(), mask()]).toEqual([theirs, undefined]);
  isInterfering = false;
  expect([(await rehearsal.attempt(MASKED)).ok, mask()]).toEqual([true, 'c.s.m']);
});
