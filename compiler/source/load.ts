import fs from 'node:fs';
import path from 'node:path';
import { quoted } from '../../model/common/text';
import { type Problem, Problems, UsageError } from '../../model/problems';
import type { SourceFile } from '../../model/source/file';
import { childOf, isEmpty, type MapNode, type Node, type ScalarNode } from '../../model/source/nodes';
import { Origin } from '../../model/source/origin';
import { type Definition, Variables } from '../../model/source/variables';
import { Folder } from './folder';
import { parseDocuments } from './yaml';

export interface Document {
  file: SourceFile;
  node: MapNode;
}

/** The files of a project, parsed. Nothing here depends on an environment but `environments`. */
export interface Sources {
  folder: Folder;
  /** The first document of `lakeform.yaml`. Undefined when it cannot be read. */
  project?: Document;
  documents: Document[];
  environments: Map<string, Variables>;
  /** The text, in lower case, of specs that could not be parsed. Empty for one that could not even be decoded. */
  unreadable: string[];
  problems: Problem[];
  /** The documents are constructs in a stack of the user's own, which has no list of environments. */
  isLibrary?: boolean;
}

interface Parsed {
  path: string;
  file?: SourceFile;
  nodes?: Node[];
  problems: Problems;
}

const DEFAULT_ENVIRONMENT = 'default';

export function projectFile(directory: string): string | undefined {
  return ['lakeform.yaml', 'lakeform.yml'].find((name) => fs.existsSync(path.join(directory, name)));
}

/** @param label what messages call the folder */
export function loadSources(directory: string, label = directory): Sources {
  const projectName = projectFile(directory);
  if (!projectName) {
    throw new UsageError(`there is no lakeform.yaml in ${label}; name the folder of the specs with --specs`);
  }
  const folder = new Folder(directory, label);
  const problems = new Problems();
  const files = folder.specPaths(problems).map((filePath): Parsed => {
    const own = new Problems();
    const file = folder.read(filePath, own);
    return { path: filePath, file, nodes: file && parseDocuments(file, own), problems: own };
  });
  const main = files.find((parsed) => parsed.path === fs.realpathSync(path.join(directory, projectName)));
  const [first = { kind: 'map', start: 0, pairs: [] }] = main?.nodes?.filter((node) => !isEmpty(node)) ?? [];
  const project = main?.file && main.nodes && first.kind === 'map' ? { file: main.file, node: first } : undefined;
  const environments = project ? environmentsOf(project, problems) : new Map<string, Variables>();
  const content = new Set(files.flatMap((parsed) => namedFiles(parsed, folder, [...environments.values()])));
  const specs = files.filter((parsed) => parsed === main || !content.has(parsed.path));
  const documents = specs.flatMap(({ file, nodes }) =>
    (nodes ?? []).flatMap((node) => {
      if (file && node.kind === 'map') return [{ file, node }];
      if (file && !isEmpty(node)) {
        problems.add(
          'wrong-type',
          Origin.of(file, node),
          'a spec is a map of kinds, such as tables or grants',
          'move this file out of the specs if it is none',
        );
      }
      return [];
    }),
  );
  const unreadable = specs.filter(({ nodes }) => !nodes).map(({ file }) => file?.text.toLowerCase() ?? '');
  return {
    folder,
    project,
    documents,
    environments,
    unreadable,
    problems: [...problems.all, ...specs.flatMap((parsed) => parsed.problems.all)],
  };
}

function environmentsOf({ file, node }: Document, problems: Problems): Map<string, Variables> {
  const definitions = (owner: Node | undefined): [string, Definition][] => {
    const vars = childOf(owner, 'vars');
    return (vars?.kind === 'map' ? vars.pairs : []).map(({ key, value }) => {
      if (!/^[A-Za-z_]\w*$/.test(key.text) || key.text === 'env') {
        problems.add(
          'invalid-name',
          Origin.of(file, key),
          `${quoted(key.text)} cannot name a variable`,
          'use letters, digits and _; env is built in',
        );
      }
      return [key.text, { file, node: value }];
    });
  };
  const shared = definitions(node);
  const listed = childOf(node, 'environments');
  const fallback: ScalarNode = { kind: 'scalar', start: 0, end: 0, text: DEFAULT_ENVIRONMENT, style: 'code' };
  const pairs =
    listed?.kind === 'map' && listed.pairs.length > 0 ? listed.pairs : [{ key: fallback, value: undefined }];
  const environments = new Map<string, Variables>();
  for (const { key, value } of pairs) {
    if (/^[A-Za-z0-9][\w-]{0,63}$/.test(key.text)) {
      const name: Definition = { file, node: { ...key, style: 'code' } };
      environments.set(key.text, new Variables(key.text, new Map([...shared, ...definitions(value), ['env', name]])));
    } else problems.add('invalid-name', Origin.of(file, key), `${quoted(key.text)} cannot name an environment`);
  }
  return environments;
}

/** The YAML files that a spec names as its content, in any environment. They are no specs themselves. */
function namedFiles({ file, nodes }: Parsed, folder: Folder, environments: Variables[]): string[] {
  if (!file || !/file["']?\s*:/.test(file.text)) return [];
  const named: string[] = [];
  const seen = new Set<Node>(nodes);
  for (const node of seen) {
    if (node.kind === 'list') for (const item of node.items) if (item.kind !== 'scalar') seen.add(item);
    for (const { key, value } of node.kind === 'map' ? node.pairs : []) {
      if (value.kind !== 'scalar') seen.add(value);
      else if (/^(sql_)?file$/.test(key.text)) {
        named.push(...environments.map((variables) => folder.target(variables.fill(value).text, file)));
      }
    }
  }
  return named;
}
