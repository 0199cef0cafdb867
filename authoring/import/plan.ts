import path from 'node:path';
import { FORMAT_VERSION, freeName } from '../../compiler';
import { groupBy, plural } from '../../model/common/text';
import { parentName } from '../../model/names';
import { refuse } from './input';
import { type Need, type Piece, slug } from './piece';
import { mapOrNothing } from './plain';
import type { Project } from './project';
import type { Found } from './read';
import { specYaml } from './spec-yaml';
import { tableSpec } from './table';

/** Lays imported objects out as files, one each, so that a later import never has to edit one. */

export interface Plan {
  files: Map<string, string>;
  /** What to say about each file, in the order of `files`. */
  remarks: Map<string, string[]>;
  /** YAML that a `lakeform.yaml` that exists still needs. */
  additions?: string;
}

const WAREHOUSE: Need = {
  kind: 'warehouses',
  name: 'default',
  spec: { managed: false, title: 'Serverless Starter Warehouse' },
  note: 'set title or id to the warehouse that you use',
};

function fileName({ kind, name }: { kind: string; name: string }): string {
  // Specs in hidden files are skipped, and Windows keeps some names for devices.
  const safe = name.split('.').map((part) => (/^[\p{L}\p{N}_-]{1,60}$/u.test(part) ? part : slug(part)));
  return `${kind}/${safe.join('.').replace(/^(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)/i, '$1_')}`;
}

const unmanaged = (kind: Need['kind'], name: string): Need => ({ kind, name, spec: { managed: false } });

function containers(table: string): Need[] {
  return [unmanaged('catalogs', parentName(parentName(table))), unmanaged('schemas', parentName(table))];
}

function tablePieces(tables: Found['tables'], project: Project): Piece[] {
  const byName = groupBy(tables, ({ name }) => name);
  for (const [first, second] of byName.values()) {
    if (first && second) refuse(second.at, `${second.name} is also defined in ${first.source}`);
  }
  return tables.map((table) => {
    const { spec, notes, unknownParents } = tableSpec(table, (name) => byName.get(name)?.[0] ?? project.table(name));
    const parents = unknownParents.map((name) => ({
      ...unmanaged('tables', name),
      note: 'a foreign key refers to it',
    }));
    const needs = [...[table.name, ...unknownParents].flatMap(containers), ...parents];
    const used = [...table.name.matchAll(/\$\{(\w+)\}/g)].map(([, name = '']) => [name, undefined] as const);
    return { kind: 'tables', name: table.name, source: table.source, spec, notes, needs, variables: new Map(used) };
  });
}

function withFreeNames(pieces: Piece[]): Piece[] {
  const included = new Set(pieces.map(({ includes }) => includes));
  const own = pieces.filter(({ source }) => !included.has(path.resolve(source)));
  return [...groupBy(own, ({ kind }) => kind).values()].flatMap((group) => {
    const [names, titles] = [new Set<string>(), new Set<string>()];
    return group.map((piece) => {
      const { title } = piece.spec;
      const spec = typeof title === 'string' ? { ...piece.spec, title: freeName(title, titles) } : piece.spec;
      return { ...piece, name: freeName(piece.name, names), spec };
    });
  });
}

export function shareText({ widgets, overridden }: NonNullable<Piece['share']>): string {
  const plain = widgets - overridden;
  return `${plain} of ${plural(widgets, 'widget')} (${widgets ? Math.floor((100 * plain) / widgets) : 100}%) needed no override`;
}

/** @param given the values of `--var` */
export function planImport(found: Found[], project: Project, name: string, given: Record<string, string>): Plan {
  const pieces = [
    ...withFreeNames(found.flatMap((file) => file.pieces)),
    ...tablePieces(
      found.flatMap((file) => file.tables),
      project,
    ),
  ];
  const plan: Plan = { files: new Map(), remarks: new Map() };
  const stems = new Set<string>();
  const variables = new Map([...pieces.flatMap((piece) => [...(piece.variables ?? [])]), ...Object.entries(given)]);
  const add = (item: Piece | Need, notes: string[], keptVariables: string[], summary: string[] = []): string => {
    const stem = fileName(item);
    const file = `${stem}${freeName(stem.toLowerCase(), stems).slice(stem.length)}.yaml`;
    const options = { header: notes.map((note) => `Note: ${note}`).join('\n'), catalogVariables: given, keptVariables };
    plan.files.set(file, specYaml({ [item.kind]: { [item.name]: item.spec } }, options));
    plan.remarks.set(file, [...summary, ...notes]);
    return file;
  };
  for (const piece of pieces) {
    const file = add(piece, piece.notes, [...(piece.variables?.keys() ?? [])], piece.share && [shareText(piece.share)]);
    const other = project.declaredIn(piece.kind, piece.name);
    if (other !== undefined && other !== file) {
      refuse(piece.source, `${piece.name} is already declared in ${other}`, 'remove it there first');
    }
  }
  const { names: warehouses, hasDefault } = project.warehouses;
  const needs = [...pieces.flatMap((piece) => piece.needs ?? []), ...(warehouses.length === 0 ? [WAREHOUSE] : [])];
  for (const [need] of groupBy(needs, (item) => `${item.kind} ${item.name}`).values()) {
    if (need && project.declaredIn(need.kind, need.name) === undefined) {
      add(need, need.note ? [need.note] : [], [...variables.keys()]);
    }
  }
  const missing = [...variables].filter(([key]) => !project.hasVariable(key));
  const settings = {
    warehouse: hasDefault ? undefined : warehouses[0],
    vars: mapOrNothing(missing.map(([key, value]) => [key, value ?? key])),
  };
  const notes = missing.flatMap(([key, value]) =>
    value === undefined ? [`set the variable ${key}: its value is a placeholder`] : [],
  );
  const header = notes.map((note) => `Note: ${note}`).join('\n');
  if (!project.file) {
    const projectName = slug(name).replace(/[^\w-]/g, '_');
    plan.files.set('lakeform.yaml', specYaml({ version: FORMAT_VERSION, name: projectName, ...settings }, { header }));
    plan.remarks.set('lakeform.yaml', notes);
  } else if (settings.warehouse ?? settings.vars) plan.additions = specYaml(settings, { header });
  return plan;
}
