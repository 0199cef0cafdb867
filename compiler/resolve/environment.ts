import { didYouMean, listed, quoted, sortedBy } from '../../model/common/text';
import { emptyEstate, type Estate } from '../../model/estate';
import { fullName } from '../../model/names';
import type { Problems } from '../../model/problems';
import { isEmpty, type Node } from '../../model/source/nodes';
import { Origin } from '../../model/source/origin';
import type { Variables } from '../../model/source/variables';
import { KIND_KEYS, KINDS } from '../kinds';
import { environments, text } from '../schema/builders';
import { parse } from '../schema/parse';
import { projectKeys } from '../schema/project';
import type { Sources } from '../source/load';
import { uncarried } from '../source/values';
import { Context } from './context';
import type { Site } from './entry';
import type { Kind } from './kind';
import { readSettings } from './settings';

/** Turns the documents of a project into one Estate: it declares every name first, and then resolves kind by kind. */

interface Found extends Site {
  name: string;
}

function readScope(at: Origin, context: Context): string[] {
  const written = at.node && parse(text, at, context.budget, context.problems)?.spec;
  if (written === undefined) return [];
  const result = fullName(written, written.includes('.') ? 2 : 1, []);
  if ('name' in result) return result.name.split('.');
  context.problems.add('invalid-name', at, result.message, 'a scope is a catalog, or catalog.schema');
  return [];
}

/** Finds the entries of one kind in one document, and declares their names. */
function findEntries(kind: Kind, section: Origin, scope: string[], context: Context): Found[] {
  const { problems, budget } = context;
  const { file, variables } = section;
  const written = section.node as Node;
  // A whole section may be one variable, as in `tables: ${tables}`.
  const node = (written.kind === 'scalar' && variables?.whole(written)?.node) || written;
  if (isEmpty(node)) return [];
  const isHere = (at: Origin): boolean => {
    const list = at.get('environments');
    return !list.node || context.isHere(parse(environments, list, budget, problems)?.spec, list);
  };
  const { namespace } = kind;
  if (!namespace && node.kind === 'list') {
    return node.items
      .map((item) => ({ name: '', scope, at: Origin.of(file, item, variables) }))
      .filter(({ at }) => isHere(at));
  }
  if (!namespace || node.kind !== 'map') {
    const [shape, hint] = namespace
      ? ['a map by name', `write each ${kind.label} as "name:" with its keys below it`]
      : ['a list', 'start each item with "- "'];
    problems.add('wrong-type', section, `${kind.key} must be ${shape}`, hint);
    return [];
  }
  return node.pairs.flatMap(({ key, value }) => {
    const at = Origin.of(file, value, variables, key);
    const filled = variables?.fill(key) ?? { text: key.text };
    const fault = filled.fault ?? uncarried(filled.text);
    const here = isHere(at);
    if (fault && here) problems.add(fault.code, at.key, fault.message, fault.hint);
    const name = fault ? undefined : context.name(namespace, filled.text, at.key, scope);
    if (name === undefined) return [];
    if (!here) context.declareElsewhere(namespace, name);
    const isDeclared = here && context.declare(namespace, { kind: kind.key, label: kind.label, name, at: at.key });
    return isDeclared ? [{ name, scope, at }] : [];
  });
}

function findAll(sources: Sources, variables: Variables, context: Context): Map<Kind, Found[]> {
  const found = new Map<Kind, Found[]>(KINDS.map((kind) => [kind, []]));
  for (const document of sources.documents) {
    const root = Origin.of(document.file, document.node, variables);
    const scope = readScope(root.get('scope'), context);
    for (const { key, value } of document.node.pairs) {
      const kind = KINDS.find((candidate) => candidate.key === key.text);
      const entries = kind && found.get(kind);
      if (entries) {
        for (const entry of findEntries(kind, Origin.of(document.file, value, variables, key), scope, context)) {
          entries.push(entry);
        }
      } else if (key.text !== 'scope' && !key.text.startsWith('x-') && document.node !== sources.project?.node) {
        const belongs = Object.hasOwn(projectKeys, key.text)
          ? 'it belongs in the first document of lakeform.yaml'
          : undefined;
        const hint =
          didYouMean(key.text, ['scope', ...KIND_KEYS]) ?? belongs ?? `a spec holds ${listed(KIND_KEYS, 'or', 40)}`;
        context.problems.add('unknown-key', Origin.of(document.file, key), `unknown key ${quoted(key.text)}`, hint);
      }
    }
  }
  return found;
}

/** One environment of a project. Undefined when `lakeform.yaml` is too faulty to go on. */
export function resolveEnvironment(
  sources: Sources,
  variables: Variables,
  asOf: string,
  problems: Problems,
): Estate | undefined {
  const settings = sources.project && readSettings(sources.project, sources, variables, problems);
  if (!settings) return undefined;
  const context = new Context(emptyEstate(settings), problems, sources.folder, asOf, sources.unreadable);
  for (const [kind, entries] of findAll(sources, variables, context)) {
    // By name, so that nothing in the estate depends on the order of files.
    for (const { name, at, scope } of kind.namespace ? sortedBy(entries, (entry) => entry.name) : entries) {
      problems.subject = name || undefined;
      const parsed = parse(kind.schema, at, context.budget, problems);
      if (parsed) kind.resolve({ name, at, scope, ...parsed }, context);
    }
    problems.subject = undefined;
    kind.finish?.(context);
  }
  context.estate.passedOn = problems.passedOn;
  return context.estate;
}
