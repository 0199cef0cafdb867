import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as http from 'node:http';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { MOST_CHARACTERS } from '../../cli/mcp/bounded';
import { schemaAt } from '../../cli/mcp/spec-keys';
import { KINDS } from '../../compiler/kinds';
import { atEnd } from '../support/cleanup';
import { filesOf, lakeform, project, readTree, scratch, writeFiles } from '../support/project';
import { CLI, start } from '../support/running';

const TOKEN = 'a-token-for-these-tests';
const ARGS = ['mcp', '--specs', '.'];
const orders = (grants = '{analysts: read}') =>
  `tables: {orders: {columns: [{name: id, type: int}], grants: ${grants}}}`;

function committed(folder: string) {
  const git = (...args: string[]) => execFileSync('git', args, { cwd: folder, stdio: 'pipe' });
  git('init');
  git('add', '.');
  git('-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '-m', 'specs');
  return folder;
}

async function listening(cwd: string, env: Record<string, string> = { LAKEFORM_MCP_TOKEN: TOKEN }, ...flags: string[]) {
  const running = start([...ARGS, '--http', ...flags], cwd, env);
  await running.until(() => running.seen.stderr.endsWith('\n'));
  return { ...running, url: new URL(/http:\S+/.exec(running.seen.stderr)![0]) };
}

const TRANSPORTS = {
  stdio: async (cwd: string, env = {}, ...flags: string[]) =>
    new StdioClientTransport({ command: process.execPath, args: [CLI, ...ARGS, ...flags], cwd, env }),
  http: async (cwd: string, env = {}, ...flags: string[]) =>
    new StreamableHTTPClientTransport((await listening(cwd, { ...env, LAKEFORM_MCP_TOKEN: TOKEN }, ...flags)).url, {
      requestInit: { headers: { authorization: `Bearer ${TOKEN}` } },
    }),
};

async function connect(transport: keyof typeof TRANSPORTS, cwd: string, env = {}, ...flags: string[]) {
  const client = new Client({ name: 'test', version: '1' });
  await client.connect(await TRANSPORTS[transport](cwd, env, ...flags));
  atEnd(() => client.close());
  /** The result, or the text of a tool error as `failed`. */
  async function call(name: string, input?: Record<string, unknown>) {
    const { content, isError, structuredContent } = await client.callTool({ name, arguments: input });
    const [{ text }] = content as { text: string }[];
    expect(text.length).toBeLessThanOrEqual(MOST_CHARACTERS);
    if (isError) return { failed: text };
    expect(structuredContent).toEqual(JSON.parse(text));
    return JSON.parse(text);
  }
  return { client, call };
}

describe.each(['stdio', 'http'] as const)('on %s', (transport) => {
  const folder = committed(project(orders()));
  const temporary = scratch();
  const save = (spec: string) => writeFiles(folder, filesOf(spec));
  let { client, call } = {} as Awaited<ReturnType<typeof connect>>;
  beforeAll(async () => ({ client, call } = await connect(transport, folder, { TMPDIR: temporary })));
  beforeEach(() => void save(orders()));

  test('there are five tools, all read-only', async () => {
    const { tools } = await client.listTools();
    expect(tools.map(({ name }) => name)).toEqual(['validate', 'schema', 'explain', 'access', 'diff']);
    expect(tools.filter(({ annotations }) => !annotations?.readOnlyHint)).toEqual([]);
    expect(tools[2].inputSchema).toMatchObject({ required: ['name'], additionalProperties: false });
  });

  test('validate reads the specs afresh, and problems are its result', async () => {
    expect(await call('validate')).toMatchObject({ valid: true });
    save(orders('{analyst: read}'));
    expect(await call('validate', { env: 'prod' })).toMatchObject({
      valid: false,
      problems: [{ code: 'unknown-principal', file: 'a.yaml', line: 1, hint: 'did you mean "analysts"?' }],
    });
  });

  test.each([
    ['explain', { name: 'orders' }, ['orders']],
    ['access', { principal: 'finance', securable: 'orders' }, ['--principal', 'finance', '--securable', 'orders']],
    ['access', { principal: ['finance', 'analysts'] }, ['--principal', 'finance', '--principal', 'analysts']],
    ['access', {}, []],
  ])('%s %j gives what the command gives', async (name, input, flags) => {
    await lakeform([name, ...flags, '--specs', '.', '--format', 'json', '-o', 'out.json'], { cwd: folder });
    const result = await call(name, input);
    expect(result).toEqual(JSON.parse(fs.readFileSync(join(folder, 'out.json'), 'utf8')));
    expect(JSON.stringify(result)).toContain('c.s.orders');
  });

  test('schema lists the keys, and gives one', async () => {
    expect(Object.keys((await call('schema')).schema.properties)).toEqual(expect.arrayContaining(['name', 'tables']));
    expect(await call('schema', { key: 'tables.columns.nullable' })).toEqual({
      schema: { type: 'boolean', description: expect.any(String) },
    });
  });

  test('diff compares with a commit, and leaves no file behind', async () => {
    save(orders('{analysts: read, finance: read}'));
    const before = readTree(folder);
    const result = await call('diff');
    expect(result).toMatchObject({ widened: true, destructive: false, notes: [], stacks: [{ name: 'prod' }] });
    expect(result.changes[0]).toMatchObject({ change: 'gained', principal: 'finance', securable: 'c.s.orders' });
    expect([readTree(folder), fs.readdirSync(temporary)]).toEqual([before, []]);
  });

  test('the base of diff is never a folder or an option', async () => {
    const other = project(orders());
    for (const base of [other, join('..', other.split('/').at(-1)!), '.', `--output=${temporary}/x`, 'HEAD\0']) {
      expect(await call('diff', { base })).toEqual({ failed: expect.stringContaining('is not a git commit') });
    }
    expect(fs.readdirSync(temporary)).toEqual([]);
  });

  test.each([
    ['explain', { name: 'ordrs' }, 'did you mean "orders"?'],
    ['access', { principal: 'nobody' }, 'the specs have no principal "nobody"'],
    ['validate', { env: 'prd' }, 'did you mean "prod"?'],
    ['schema', { key: 'tables.colums' }, 'did you mean "columns"?'],
  ])('%s %j is a tool error', async (name, input, message) => {
    expect(await call(name, input)).toEqual({ failed: expect.stringContaining(message) });
  });

  test('specs that do not compile, or are gone, are a tool error', async () => {
    save(orders('{analyst: read}'));
    expect(await call('access')).toEqual({ failed: expect.stringMatching(/do not compile[^]*a\.yaml:1:/) });
    fs.rmSync(join(folder, 'lakeform.yaml'));
    expect(await call('validate')).toEqual({ failed: expect.stringContaining('there is no lakeform.yaml') });
  });

  test.each([
    ['apply', {}],
    ['constructor', {}],
    ['explain', {}],
    ['explain', { name: 1 }],
    ['validate', { specs: '..' }],
    ['access', { live: true }],
    ['validate', { offset: -1 }],
    [7 as never, {}],
  ])('calling %s with %j is error -32602', async (name, input) => {
    await expect(call(name, input)).rejects.toMatchObject({ code: -32602 });
  });

  test('an unknown method is error -32601', async () => {
    await expect(client.listPrompts()).rejects.toMatchObject({ code: -32601 });
  });
});

test('no file outside the project is read, through the specs or through a commit', async () => {
  const outside = writeFiles(scratch(), { 'x.sql': 'SELECT hidden_word', 'x.yaml': 'groups: {hidden_word: }' });
  const folder = project(`views: {v: {sql_file: ${outside}/x.sql}}`);
  fs.symlinkSync(join(outside, 'x.yaml'), join(folder, 'link.yaml'));
  const { call } = await connect('stdio', committed(folder));
  const checked = await call('validate');
  expect(checked.problems.map(({ code }: { code: string }) => code)).toEqual(['outside-project', 'outside-project']);
  fs.rmSync(join(folder, 'link.yaml'));
  writeFiles(folder, filesOf(''));
  const compared = await call('diff');
  expect(compared.notes).toEqual([expect.stringContaining('the base has 2 errors')]);
  expect(JSON.stringify([checked, compared])).not.toContain('hidden_word');
});

test('--env holds the server to one environment', async () => {
  const folder = project('', { 'lakeform.yaml': 'version: 1\nname: test\nenvironments: {dev: , prod: }' });
  const { call } = await connect('stdio', folder, {}, '--env', 'dev');
  expect((await call('explain', { name: 'c.s' })).objects).toMatchObject([{ env: 'dev' }]);
  expect(await call('validate', { env: 'prod' })).toEqual({ failed: expect.stringContaining('dev alone') });
});

describe('a big result', () => {
  const numbered = (count: number, line: (n: number) => string) =>
    Array.from({ length: count }, (_, n) => line(n)).join('\n');

  test('comes in pages that together are all of it', async () => {
    const { call } = await connect('stdio', project(`volumes:\n${numbered(500, (n) => `  v${n}: {owner: x}`)}`));
    const lines: number[] = [];
    for (let offset: number | undefined = 0; offset !== undefined;) {
      const { cut, problems, summary } = await call('validate', { offset });
      expect([cut.totals, summary]).toEqual([{ problems: 500 }, '500 errors, 0 warnings']);
      lines.push(...problems.map(({ line }: { line: number }) => line));
      offset = cut.nextOffset;
    }
    expect(lines).toEqual(Array.from({ length: 500 }, (_, n) => n + 2));
  });

  test('has lost data on its first page', async () => {
    const folder = committed(project('volumes: {zzz: }'));
    writeFiles(folder, filesOf(`volumes:\n${numbered(500, (n) => `  v${n}:`)}`));
    const { cut, changes, destructive } = await (await connect('stdio', folder)).call('diff');
    expect([destructive, cut.nextOffset]).toEqual([true, changes.length]);
    expect(changes[0]).toMatchObject({ change: 'dropped', securable: 'c.s.zzz' });
  });

  test('of one object is shortened inside, and says so', async () => {
    const columns = numbered(1500, (n) => `    - {name: c${n}, type: int}`);
    const { call } = await connect('stdio', project(`tables:\n  t:\n    columns:\n${columns}`));
    const { cut, objects } = await call('explain', { name: 't' });
    expect([cut.note, objects[0].name]).toEqual([expect.stringContaining('Only the start of values'), 'c.s.t']);
  });

  test('of schema is an outline that names the way down', () => {
    const keys = [...KINDS.map(({ key }) => key), 'dashboards.pages.widgets', 'metric_views.joins.joins.joins'];
    expect(keys.filter((key) => JSON.stringify(schemaAt(key)).length > MOST_CHARACTERS)).toEqual([]);
    expect(JSON.stringify(schemaAt('dashboards.pages.widgets'))).toContain('"const":"counter"');
    expect(schemaAt('dashboards')).toMatchObject({ cut: { note: expect.stringContaining('"dashboards.<key>"') } });
  });
});

const message = (id: number, method: string, params?: unknown) =>
  JSON.stringify({ jsonrpc: '2.0', id, method, params });

/** What is sent, and the id, code and HTTP status of the answer. */
const MALFORMED = [
  ['{"jsonrpc": ', null, -32700, 400],
  ['{"id": 1, "method": "ping"}', 1, -32600, 400],
  ['[]', null, -32600, 400],
  [message(2, 'tools/call'), 2, -32602, 200],
  [message(3, 'initialize', {}), 3, -32602, 200],
  [message(4, 'ping', { pad: 'x'.repeat(2 ** 21) }), null, -32600, 413],
] as const;

test('stdio answers malformed lines, prints nothing else, and ends with its input', async () => {
  const rules = `console.log('loading');
exports.rule = { id: 'loud', why: 'It prints.', check: () => (process.stdout.write('checking'), []) };`;
  const { child, seen, ended } = start([...ARGS, '--rules', 'rules.js'], project('', { 'rules.js': rules }));
  child.stdin.end([...MALFORMED.map(([text]) => text), '', message(9, 'tools/call', { name: 'validate' })].join('\n'));
  expect(await ended).toBe(0);
  expect(seen.stdout.split(/(?<=\n)/).map((line) => JSON.parse(line))).toMatchObject([
    ...MALFORMED.map(([, id, code]) => ({ id, error: { code } })),
    { id: 9, result: { structuredContent: { valid: true } } },
  ]);
  expect(seen.stderr).toBe('loading\nchecking');
});

test('a signal ends stdio with exit code 0', async () => {
  const { child, seen, ended, until } = start(ARGS, scratch());
  child.stdin.write(`${message(1, 'ping')}\n`);
  await until(() => seen.stdout);
  child.kill('SIGTERM');
  expect(await ended).toBe(0);
});

describe('the HTTP server', () => {
  let server: Awaited<ReturnType<typeof listening>>;
  beforeAll(async () => (server = await listening(project(''))));

  function send(
    body: string,
    changed: Record<string, string> = {},
    options: http.RequestOptions = {},
    url = server.url,
  ) {
    const usual = { authorization: `Bearer ${TOKEN}`, accept: 'application/json, text/event-stream' };
    const headers = { ...usual, 'content-type': 'application/json', ...changed };
    return new Promise<{ status?: number; body: unknown }>((resolve, reject) => {
      const request = http.request(url, { method: 'POST', headers, ...options }, async (response) => {
        resolve({ status: response.statusCode, body: JSON.parse((await response.toArray()).join('')) });
      });
      request.on('error', reject).end(body);
    });
  }

  test('is on loopback, and does not print a token that it was given', () => {
    expect([server.url.hostname, server.seen.stdout]).toEqual(['127.0.0.1', '']);
    expect(server.seen.stderr).not.toContain(TOKEN);
  });

  test.each([
    [{ authorization: '' }, 401],
    [{ authorization: TOKEN }, 401],
    [{ authorization: `Bearer ${TOKEN.slice(0, -1)}` }, 401],
    [{ authorization: `Bearer ${TOKEN}x` }, 401],
    [{ host: 'example.com:PORT' }, 403],
    [{ origin: 'https://example.com' }, 403],
    [{ origin: 'http://localhost:1' }, 403],
    [{ origin: 'null' }, 403],
    [{ host: 'localhost:PORT', origin: 'http://localhost:PORT' }, 200],
  ])('answers the headers %j with %d', async (headers, status) => {
    const filled = JSON.parse(JSON.stringify(headers).replaceAll('PORT', server.url.port));
    expect(await send(message(1, 'ping'), filled)).toMatchObject({
      status,
      body: status === 200 ? { result: {} } : { error: { code: -32000 } },
    });
  });

  test('serves only POST, at one path', async () => {
    const answers = await Promise.all([send('', {}, { method: 'GET' }), send('', {}, { path: '/other' })]);
    expect(answers.map(({ status }) => status)).toEqual([405, 404]);
  });

  test("gives malformed messages JSON-RPC's codes", async () => {
    for (const [text, id, code, status] of MALFORMED) {
      expect(await send(text)).toMatchObject({ status, body: { id, error: { code } } });
    }
  });

  test('makes a token when it has none, and ends on a signal', async () => {
    const { seen, url, child, ended } = await listening(scratch(), {});
    const [, token] = /bearer token (\S{43})\n/.exec(seen.stderr)!;
    expect((await send(message(1, 'ping'), {}, {}, url)).status).toBe(401);
    expect((await send(message(1, 'ping'), { authorization: `Bearer ${token}` }, {}, url)).status).toBe(200);
    child.kill('SIGINT');
    expect(await ended).toBe(0);
  });

  test.each([
    [['--http'], 'short', '16 or more'],
    [['--http'], '', '16 or more'],
    [['--http', '--port', 'PORT'], TOKEN, 'EADDRINUSE'],
    [['--http', '--port', '70000'], TOKEN, 'up to 65535'],
    [['--port', 'PORT'], TOKEN, '--port goes with --http'],
  ])('does not start with %j and the token %j', async (flags, token, reason) => {
    const args = flags.map((flag) => flag.replace('PORT', server.url.port));
    expect(await lakeform(['mcp', ...args], { cwd: scratch(), env: { LAKEFORM_MCP_TOKEN: token } })).toEqual({
      code: 2,
      output: expect.stringContaining(reason),
    });
  });
});
