import * as fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { parse, parseAllDocuments, stringify } from 'yaml';
import { valueOf } from '../compiler/source/values';
import { parseDocuments } from '../compiler/source/yaml';
import { Problems } from '../model/problems';
import { SourceFile } from '../model/source/file';
import { escapeVariables } from '../model/source/variables';
import { openWorkspace, succeeded } from './support/deployment';
import { withTerraform } from './support/needs';
import { compileFolder, problemsOf, readTree, ROOT, scratch, writeFiles } from './support/project';
import { VALID } from './support/queries';
import { Rehearsal } from './support/rehearsal';
import { synth, synthInto } from './support/synth';
import { terraform } from './support/terraform';
import { awkwardText } from './support/text';

const SPECS = readTree(join(ROOT, 'specs'));
const yamlText = (text: string) =>
  JSON.stringify(escapeVariables(text)).replace(
    /[^ -~]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

withTerraform('any text', () => {
  test('reaches Terraform and SQL unchanged, or is refused by name', async () => {
    const texts = fc.sample(awkwardText, { seed: 1, numRuns: 400 }).map((text) => `<${text}>`);
    const specOf = (
      chosen: string[],
    ) => `schemas:\n${chosen.map((text, n) => `  c.s${n}: {description: ${yamlText(text)}, properties: {${yamlText(text)}: x}}`).join('\n')}
functions:\n${chosen.map((text, n) => `  f${n}: {returns: int, sql: "1", description: ${yamlText(text)}}`).join('\n')}`;
    const refusals = problemsOf(specOf(texts)).filter(({ severity }) => severity === 'error');
    expect([...new Set(refusals.map(({ code }) => code))]).toEqual(['unsupported-text']);
    const kept = texts.filter((_, n) => !refusals.some(({ line }) => line === n + 2));
    expect(kept.length).toBeGreaterThan(300);

    const { resource } = synth(specOf(kept));
    const value = kept.map((_, n) => {
      const { comment, properties } = resource.databricks_schema[`c--s${n}`];
      return { comment, properties };
    });
    const workspace = await openWorkspace();
    const tool = terraform(
      writeFiles(scratch(), { 'main.tf.json': JSON.stringify({ output: { all: { value } } }) }),
      workspace,
    );
    succeeded(await tool.apply());
    const { output } = succeeded(await tool.run('output', '-json', 'all'));
    const rehearsal = await Rehearsal.start();
    expect(await rehearsal.attempt(specOf(kept))).toMatchObject({ ok: true });
    const arrived = JSON.parse(output).map(({ comment, properties }, n) => [
      comment,
      Object.keys(properties)[0],
      rehearsal.workspace.state.functions.get(`c.s.f${n}`).comment,
    ]);
    expect(arrived).toEqual(kept.map((text) => [text, text, text]));
  });
});

describe('no input crashes the compiler', () => {
  const folder = writeFiles(scratch(), SPECS);
  const survives = (name: string, content: string | Buffer) => {
    writeFiles(folder, { [name]: content });
    const { problems } = compileFolder(folder, { env: undefined });
    writeFiles(folder, { [name]: SPECS[name] });
    expect(
      problems.filter(({ line, column, message, hint }) => !(line >= 1 && column >= 1 && message && hint)),
    ).toEqual([]);
  };
  const file = fc.constantFrom(...Object.keys(SPECS));

  test('any bytes', () => {
    fc.assert(
      fc.property(file, fc.uint8Array(), (name, bytes) => survives(name, Buffer.from(bytes))),
      { seed: 2, numRuns: 100 },
    );
  });

  test('any text spliced into a spec', () => {
    const property = fc.property(file, fc.nat(), fc.nat(30), awkwardText, (name, at, length, text) => {
      const start = at % SPECS[name].length;
      survives(name, SPECS[name].slice(0, start) + text + SPECS[name].slice(start + length));
    });
    fc.assert(property, { seed: 3, numRuns: 400 });
  });

  test('any value in any place of a spec', () => {
    const slots = (node): [object, string][] =>
      node && typeof node === 'object' ? Object.keys(node).flatMap((key) => [[node, key], ...slots(node[key])]) : [];
    const value = fc.oneof(
      fc.jsonValue({ maxDepth: 2 }),
      awkwardText,
      fc.constantFrom(undefined, [], {}, '', [[]], [{}], [null]),
    );
    const property = fc.property(file, fc.nat(), value, (name, at, replacement) => {
      const document = parse(SPECS[name]);
      const all = slots(document);
      const [owner, key] = all[at % all.length];
      owner[key] = replacement;
      survives(name, stringify(document));
    });
    fc.assert(property, { seed: 4, numRuns: 1000 });
  });

  test('any shuffle of SQL', () => {
    const words = fc.constantFrom(
      ...VALID.flatMap((sql) => sql.replaceAll('c.s.orders', 'pedal.rides.trips').split(' ')),
    );
    const property = fc.property(
      fc.constantFrom(...VALID),
      fc.nat(),
      fc.array(words, { maxLength: 3 }),
      (sql, at, inserted) => {
        const parts = sql.split(' ');
        parts.splice(at % parts.length, 1, ...inserted);
        survives('access.yaml', stringify({ views: { '${catalog}.rides.v': { sql: parts.join(' ') } } }));
      },
    );
    fc.assert(property, { seed: 5, numRuns: 500 });
  });
});

test('neither the order of files nor the file that holds an entry changes the output', () => {
  const pieces = Object.entries(SPECS).flatMap(([name, text]) => {
    const { scope, ...kinds } = name === 'lakeform.yaml' ? {} : parse(text);
    return Object.entries(kinds).flatMap(([kind, entries]) =>
      (Array.isArray(entries)
        ? entries.map((entry) => [entry])
        : Object.entries(entries).map(([key, entry]) => ({ [key]: entry }))
      ).map((one) => stringify({ scope, [kind]: one })),
    );
  });
  const outputOf = (files: Record<string, string>) => readTree(synthInto(scratch(), writeFiles(scratch(), files)));
  const expected = outputOf(SPECS);
  const property = fc.property(fc.shuffledSubarray(pieces, { minLength: pieces.length }), (shuffled) => {
    expect(
      outputOf({
        'lakeform.yaml': SPECS['lakeform.yaml'],
        ...Object.fromEntries(shuffled.map((text, n) => [`${n}.yaml`, text])),
      }),
    ).toEqual(expected);
  });
  fc.assert(property, { seed: 6, numRuns: 10 });
});

test('what the yaml package writes and reads, the compiler reads alike', () => {
  const read = (text: string) =>
    parseDocuments(new SourceFile('a', text, '.'), new Problems()).map(
      (node) => valueOf(node, undefined, { values: 0, length: 0 }, true).value,
    );
  const property = fc.property(
    fc.dictionary(
      fc.string({ minLength: 1 }).filter((key) => key !== '<<'),
      fc.oneof(
        fc.string(),
        fc.lorem({ maxCount: 60 }),
        fc.array(fc.string()).map((lines) => lines.join('\n')),
        fc.array(fc.integer()),
      ),
    ),
    (value) => {
      const text = stringify(value);
      expect(JSON.stringify(read(text))).toBe(JSON.stringify([parse(text)]));
    },
  );
  fc.assert(property, { seed: 7, numRuns: 500 });
  for (const name of Object.keys(SPECS)) {
    const text = fs.readFileSync(join(ROOT, 'specs', name), 'utf8');
    expect(read(text)).toEqual(parseAllDocuments(text).map((document) => document.toJS()));
  }
});
