import { compare, unique } from '../../model/common/text';
import { allObjects, type Estate } from '../../model/estate';
import type { EstateObject } from '../../model/kinds';
import { columnKey, columnNamed, splitColumnKey } from '../../model/names';
import { columnNames } from '../../model/parts/lineage';
import { shapeOf } from '../../model/shapes';
import type { Location } from '../../model/source/file';
import { Origin } from '../../model/source/origin';
import { type Fact, factsOf, grantFacts } from './facts';
import { kindOf } from './labels';
import { type Use, usesOf } from './uses';

export interface Reader {
  kind: string;
  name: string;
  parts: string[];
  at: Location;
  /** The view or function that it depends through, when it does not read the object itself. */
  through?: string;
  /** False when its SQL could not be seen into, so that it only may read the column. */
  certain: boolean;
}

export interface Explanation {
  env: string;
  kind: string;
  name: string;
  at: Location;
  values: {
    key: string;
    value: string;
    from: Location | 'default';
    layer?: string;
    variables: { name: string; from: Location }[];
  }[];
  /** Where each column of its result comes from. `unknown` is set when that may not be all. */
  lineage: { column: string; type?: string; sources: readonly string[]; unknown: boolean }[];
  reads: { tables: string[]; functions: string[]; columns: string[]; unknown: boolean };
  readBy: Reader[];
}

interface Target {
  object: EstateObject;
  column?: string;
}

function columnsOf(estate: Estate, object: EstateObject): string[] {
  return object.kind === 'table' || object.kind === 'view' ? columnNames(shapeOf(estate, object.name)) : [];
}

/** Every name that can be explained. */
export function explainable(estate: Estate): string[] {
  return allObjects(estate).flatMap((object) => [
    object.name,
    ...columnsOf(estate, object).map((column) => columnKey(object.name, column)),
  ]);
}

/** By full name, or else by its last parts. */
function targets(estate: Estate, written: string): Target[] {
  const name = written.toLowerCase();
  const objects = allObjects(estate);
  const matching = (fits: (candidate: string) => boolean): Target[] =>
    objects.flatMap((object) => [
      ...(fits(object.name.toLowerCase()) ? [{ object }] : []),
      ...(name.includes('.') ? columnsOf(estate, object) : [])
        .filter((column) => fits(columnKey(object.name, column)))
        .map((column) => ({ object, column })),
    ]);
  const exact = matching((candidate) => candidate === name);
  return exact.some(({ object }) => 'grants' in object)
    ? exact
    : [...exact, ...matching((candidate) => candidate.endsWith(`.${name}`))];
}

function valueOf({ key, value, at, layer }: Fact): Explanation['values'][number] {
  const { node, variables } = at;
  const names = node?.kind === 'scalar' && variables ? unique(variables.namesIn(node)) : [];
  const definitions = names.flatMap((name) => {
    const definition = variables?.definitions.get(name);
    return definition ? [{ name, from: Origin.of(definition.file, definition.node).location }] : [];
  });
  return {
    key,
    value,
    from: node || key.startsWith('grant to') || key.startsWith('recipient') ? at.location : 'default',
    layer,
    variables: definitions,
  };
}

function readersOf(estate: Estate, { object, column }: Target): Reader[] {
  const all = allObjects(estate).map((reader) => ({ reader, uses: usesOf(reader) }));
  const key = column && columnKey(object.name, column);
  const readsWhole = (target: EstateObject) => (use: Use) =>
    (target.kind === 'function' ? use.functions : 'grants' in target ? use.tables : []).includes(target.name);
  const readers: Reader[] = [];
  const seen = new Set([object]);
  const pending: { reads: (use: Use) => boolean; through?: string }[] = [
    {
      reads: key
        ? (use) => use.columnsRead.includes(key) || use.columnsRead.includes(`${object.name}.*`)
        : readsWhole(object),
    },
  ];
  for (const { reads, through } of pending) {
    for (const { reader, uses } of all) {
      const found = uses.filter(reads);
      if (!found[0] || (through !== undefined && seen.has(reader))) continue;
      const certain = !key || through !== undefined || found.some((use) => !use.incomplete);
      readers.push({
        kind: kindOf(reader),
        name: reader.name,
        parts: unique(found.map(({ part }) => part)),
        at: found[0].at.location,
        through,
        certain,
      });
      // A view, function or pipeline table that breaks takes all its readers with it.
      const isDerived =
        reader.kind === 'table'
          ? found.some(({ part }) => part === 'sql')
          : reader.kind === 'view' || reader.kind === 'function';
      if (!seen.has(reader) && isDerived) {
        pending.push({ reads: readsWhole(reader), through: reader.name });
      }
      seen.add(reader);
    }
  }
  return readers;
}

function explainTarget(estate: Estate, target: Target): Explanation {
  const { object, column } = target;
  const access =
    'grants' in object
      ? grantFacts(object)
      : 'permissions' in object
        ? object.permissions.map(({ principal, level, at }) => ({
            key: `permission of ${principal.name}`,
            value: level,
            at,
          }))
        : [];
  const isOwn = ({ key }: Fact): boolean => `${key} `.startsWith(`column ${column} `) || key === `mask on ${column}`;
  const facts = column === undefined ? [...factsOf(object), ...access] : factsOf(object).filter(isOwn);
  const info = 'sql' in object ? object.sql?.info : undefined;
  const results = [
    ...(info?.columns ?? []),
    ...(info?.rest ? [{ ...info.rest, name: '*', type: undefined }] : []),
  ].filter(({ name }) => column === undefined || name === column);
  const uses = column === undefined ? usesOf(object) : [];
  const read = (pick: (use: Use) => readonly string[]): string[] => unique(uses.flatMap(pick)).sort(compare);
  const columns =
    column === undefined
      ? read((use) => use.columnsRead).filter((key) => splitColumnKey(key).table !== object.name)
      : results.flatMap(({ sources }) => sources);
  return {
    env: estate.environment,
    kind: column === undefined ? kindOf(object) : 'column',
    name: column === undefined ? object.name : `${object.name}.${column}`,
    at: ((column !== undefined && object.kind === 'table' && columnNamed(object.columns, column)) || object).at
      .location,
    values: facts.map(valueOf),
    lineage: results.map(({ name = '(result)', type, sources, opaque }) => ({
      column: name,
      type,
      sources,
      unknown: opaque,
    })),
    reads: {
      tables: read((use) => use.tables),
      functions: read((use) => use.functions),
      columns,
      unknown: uses.some((use) => use.incomplete),
    },
    readBy: readersOf(estate, target),
  };
}

export function explain(estate: Estate, name: string): Explanation[] {
  return targets(estate, name).map((target) => explainTarget(estate, target));
}
