import * as fs from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { nodesOf } from './support/markdown';
import { ROOT, scratch, writeFiles } from './support/project';
import { run } from './support/terraform';

/** Follows the tutorial as a reader does. Every command, file and expected answer comes from the page's code blocks. */

/** A terminal in a folder that holds a clone. It keeps its folder, aliases and last exit code between commands. */
function openTerminal() {
  const home = scratch();
  fs.symlinkSync(ROOT, join(home, 'lakeform'));
  writeFiles(home, { '.gitconfig': '[user]\nname = Reader\nemail = reader@example.com\n', aliases: '', folder: home });
  const env = {
    HOME: home,
    PATH: [dirname(process.execPath), process.env.PATH].join(delimiter),
    GIT_CONFIG_NOSYSTEM: '1',
    CHECKPOINT_DISABLE: '1',
  };
  const folder = () => fs.readFileSync(join(home, 'folder'), 'utf8');
  let lastCode = 0;
  return {
    folder,
    async type(command: string) {
      const script = [
        'exec 2>&1',
        `trap 'alias > ~/aliases; printf %s "$PWD" > ~/folder' EXIT`,
        'source ~/aliases',
        `(exit ${lastCode})`,
        command,
      ].join('\n');
      const { code, output } = await run('bash', ['-O', 'expand_aliases', '-c', script], { cwd: folder(), env });
      lastCode = code;
      return output;
    },
  };
}

type Terminal = ReturnType<typeof openTerminal>;

/** Commands follow `$ `, each with its whole answer. A last line of `...` stands for the rest of an answer. */
async function runCommands(block: string, terminal: Terminal) {
  const [beforeFirst, ...exchanges] = block.split(/^\$ /m);
  expect(beforeFirst).toBe('');
  for (const shown of exchanges) {
    const [command] = shown.split('\n');
    const actual = `${command}\n${await terminal.type(command)}`;
    const cut = shown.endsWith('\n...\n') ? `${actual.slice(0, shown.length - '...\n'.length)}...\n` : actual;
    expect(cut).toBe(shown);
  }
}

/** A whole file, named by the comment on its first line. */
function saveFile(block: string, terminal: Terminal) {
  expect(block).toMatch(/^# \S+\n/);
  writeFiles(terminal.folder(), { [block.slice('# '.length, block.indexOf('\n'))]: block });
}

/** `--- FILE`, then one run of lines that stay, go (`-`) or come (`+`). The old lines must stand once in the file. */
function editFile(block: string, terminal: Terminal) {
  const [header, ...lines] = block.trimEnd().split('\n');
  const file = join(terminal.folder(), header.replace(/^--- /, ''));
  const without = (mark: string) =>
    `\n${lines.flatMap((line) => (line.startsWith(mark) ? [] : [line.slice(1)])).join('\n')}\n`;
  const around = fs.readFileSync(file, 'utf8').split(without('+'));
  expect({ block, matches: around.length - 1 }).toEqual({ block, matches: 1 });
  fs.writeFileSync(file, around.join(without('-')));
}

const BY_LANGUAGE = { console: runCommands, yaml: saveFile, diff: editFile };

test('a reader who follows the tutorial sees what it shows', async () => {
  const blocks = nodesOf('docs/start/tutorial.md', 'code_block');
  // A block in any other language would go unchecked.
  expect(new Set(blocks.map(({ info }) => info))).toEqual(new Set(Object.keys(BY_LANGUAGE)));

  const terminal = openTerminal();
  for (const { info, literal } of blocks) await BY_LANGUAGE[info](literal, terminal);
});
