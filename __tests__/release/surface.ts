import * as fs from 'node:fs';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import ts from 'typescript';
import { openWorkspace, succeeded } from '../support/deployment';
import { scratch, writeFiles } from '../support/project';
import { run, terraformEnv } from '../support/terraform';
import { EARLIER, GOVERNED, LIVE, LIVE_SQL, WRONG } from './inputs';
import { fieldsOf, grouped, keysOf, type Names } from './names';

/** Reads the names that users rely on. The same readers record the release and check today's code. */

export interface Product {
  /** The folder that holds `dist`. */
  root: string;
  /** The file that declares the package's types. */
  types: string;
  problemCodes: string[];
  driftCodes: string[];
}

export const RECORD = join(__dirname, 'released.yaml');

const cliOf = ({ root }: Product) => join(root, 'dist', 'cli', 'main.js');

function lakeform(product: Product, args: string[], options: Parameters<typeof run>[2] = {}) {
  return run(process.execPath, [cliOf(product), ...args], options);
}

async function jsonOf(product: Product, args: string[], options: Parameters<typeof run>[2] = {}) {
  const file = join(scratch(), 'result.json');
  const { output } = await lakeform(product, [...args, '--output', file], options);
  if (!fs.existsSync(file)) throw new Error(`lakeform ${args.join(' ')} wrote no result:\n${output}`);
  return JSON.parse(fs.readFileSync(file, 'utf8'));
}

async function values({ root }: Product) {
  const program = `
    const { Construct } = require('constructs');
    const sortOf = (value) => (value.prototype instanceof Construct ? 'constructs' : 'others');
    JSON.stringify(Object.entries(require('./dist')).map(([name, value]) => [sortOf(value), name]))`;
  return grouped(JSON.parse(succeeded(await run(process.execPath, ['-p', program], { cwd: root })).output));
}

/** Other packages' types are left unread, for speed. So props that come from zod show under the spec keys only. */
function types(product: Product) {
  const options = { module: ts.ModuleKind.Node16, noLib: true, types: [] };
  const host = ts.createCompilerHost(options);
  host.resolveModuleNameLiterals = (names, file) =>
    names.map(({ text }) =>
      text.startsWith('.') ? ts.resolveModuleName(text, file, options, host) : { resolvedModule: undefined },
    );
  const program = ts.createProgram([product.types], options, host);
  const checker = program.getTypeChecker();
  const isPublic = ({ valueDeclaration }: ts.Symbol) =>
    !valueDeclaration ||
    !(ts.getCombinedModifierFlags(valueDeclaration) & ts.ModifierFlags.NonPublicAccessibilityModifier);
  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(product.types)));
  return grouped(
    exported.flatMap((symbol) => {
      const declared = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
      const members = checker.getDeclaredTypeOfSymbol(declared).getProperties().filter(isPublic);
      return [['index', symbol.name] as const, ...members.map(({ name }) => [symbol.name, name] as const)];
    }),
  );
}

/** The entries under one heading of a help text, each on one line. */
function entriesUnder(heading: string, help: string) {
  const section = help.split('\n\n').find((text) => text.startsWith(`${heading}:\n`)) ?? '';
  const [, ...entries] = section.split(/\n {2}(?=\S)/);
  return entries.map((entry) => entry.replace(/\n +/g, ' '));
}

/** `--out=` takes a value, `--format=json` is a choice, and `--format default text` is what holds without the flag. */
function flagsIn(entry: string) {
  const [usage] = entry.split('  ');
  const flags = usage.match(/(?<=^|, )--?[\w-]+/g);
  const long = flags.at(-1);
  const choices = /choices: ((?:"[^"]*"(?:, )?)+)/.exec(entry)?.[1].match(/[\w-]+/g) ?? [];
  return [
    ...flags.map((flag) => (/[<[]/.test(usage) ? `${flag}=` : flag)),
    ...choices.map((choice) => `${long}=${choice}`),
    ...[...entry.matchAll(/default: "([^"]*)"/g)].map(([, value]) => `${long} default ${value}`),
    ...[...entry.matchAll(/env: (\w+)/g)].map(([, name]) => `${long} from ${name}`),
  ];
}

async function commands(product: Product, words: string[] = []): Promise<Names> {
  const { output } = succeeded(await lakeform(product, [...words, '--help']));
  const inner = entriesUnder('Commands', output).map((entry) => entry.split(' ')[0]);
  const names = { [['lakeform', ...words].join(' ')]: [...inner, ...entriesUnder('Options', output).flatMap(flagsIn)] };
  for (const name of inner) if (name !== 'help') Object.assign(names, await commands(product, [...words, name]));
  return names;
}

/** The ids of the rules, and their options, are the keys under `spec.rules`. */
async function specKeys(product: Product) {
  return grouped(keysOf(await jsonOf(product, ['schema']), 'spec'));
}

function projects() {
  const root = scratch();
  for (const [name, files] of Object.entries({ specs: GOVERNED, earlier: EARLIER, wrong: WRONG, live: LIVE })) {
    writeFiles(join(root, name), files);
  }
  return root;
}

async function offlineJson(product: Product) {
  const cwd = projects();
  const fields = [];
  for (const [name, line] of [
    ['validate', 'validate --specs wrong --format json'],
    ['sarif', 'validate --specs wrong --format sarif'],
    ['stacks', 'stacks --format json'],
    ['explain', 'explain people --format json'],
    ['explain', 'explain emails --format json'],
    ['access', 'access --format json'],
    ['access', 'access --principal finance --securable people --format json'],
    ['audit', 'audit --format json'],
    ['diff', 'diff --base earlier --format json'],
  ]) {
    fields.push(...fieldsOf(await jsonOf(product, line.split(' '), { cwd }), name));
  }
  return grouped(fields);
}

async function liveJson(product: Product) {
  const workspace = await openWorkspace({ groups: { analysts: [], finance: [] } });
  workspace.addWarehouse('wh');
  LIVE_SQL.forEach(workspace.sql);
  for (const name of ['additive', 'exclusive']) workspace.grant('table', `raw.s.${name}`, 'finance', ['SELECT']);
  workspace.fail({ match: /unreadable/, status: 403 });

  const options = { cwd: projects(), env: terraformEnv(workspace) };
  const ask = (...args: string[]) => jsonOf(product, [...args, '--specs', 'live', '--format', 'json'], options);
  const doctor = await ask('doctor');
  // What doctor says of Terraform depends on the machine.
  const checks = doctor.checks.filter(({ code }) => !code.startsWith('terraform'));
  return grouped([
    ...fieldsOf(await ask('drift'), 'drift'),
    ...fieldsOf(await ask('access', '--live'), 'access --live'),
    ...fieldsOf(await ask('audit', '--live'), 'audit --live'),
    ...fieldsOf(doctor, 'doctor'),
    ...checks.map(({ code }) => ['doctor codes', code]),
  ]);
}

/** The tools and their inputs, and the fields that each adds to the JSON of the command of its name. */
async function mcpTools(product: Product) {
  const cwd = projects();
  const calls = { validate: {}, schema: { key: 'drop' }, explain: { name: 'people' }, access: {} };
  const client = new Client({ name: 'test', version: '1' });
  await client.connect(new StdioClientTransport({ command: process.execPath, args: [cliOf(product), 'mcp'], cwd }));
  try {
    const { tools } = await client.listTools();
    const names = tools.flatMap(({ name, inputSchema }) => [['tools', name] as const, ...keysOf(inputSchema, name)]);
    for (const [name, input] of Object.entries(calls)) {
      const { structuredContent = {} } = await client.callTool({ name, arguments: input });
      names.push(...Object.keys(structuredContent).map((key) => [`${name} result`, key] as const));
    }
    return grouped(names);
  } finally {
    await client.close();
  }
}

export const READERS: Record<string, (product: Product) => Names | Promise<Names>> = {
  'exported values': values,
  'exported types and their public members': types,
  'commands, flags and choices': commands,
  codes: ({ problemCodes, driftCodes }) => ({ problems: problemCodes, drift: driftCodes }),
  'spec keys and rule ids': specKeys,
  'JSON fields': offlineJson,
  'JSON fields of the commands that sign in': liveJson,
  'MCP tools': mcpTools,
};
