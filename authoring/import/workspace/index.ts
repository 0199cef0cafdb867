import { freeName } from '../../../compiler';
import { groupBy, plural, quoted } from '../../../model/common/text';
import { type Estate, objectsWith, securables } from '../../../model/estate';
import type { Policy } from '../../../model/kinds/function';
import { isPipelineInternal } from '../../../model/kinds/pipeline';
import { parentName, shortName } from '../../../model/names';
import { securableType } from '../../../model/privileges';
import { type Problem, UsageError } from '../../../model/problems';
import type { LiveSecurable } from '../../../workspace/live/catalog';
import { entryName, type LiveWarehouse } from '../../../workspace/live/content';
import type { Reader } from '../../../workspace/live/reader';
import type { Selection, Snapshot } from '../../../workspace/live/snapshot';
import { specYaml } from '../spec-yaml';
import { contentSpec } from './content';
import { grantSpecs } from './grants';
import { type Depth, isAdoptable, objectSpec, sectionOf, type Surroundings } from './objects';
import { PrincipalNames } from './principals';
import { partlySeen } from './sight';

export interface Choices extends Selection {
  /** Whether tables and views are taken over too. */
  managed: boolean;
  warehouse?: string;
  /** The project as it stands, without the files that this import writes. */
  known?: Estate;
  catalogVariables?: Record<string, string>;
}

export interface Imported {
  files: Map<string, string>;
  /** What could not be expressed. */
  notes: string[];
}

type Sections = Map<string, Map<string, Record<string, unknown>>>;

const SECTION_ORDER = [
  'warehouses',
  'destinations',
  'catalogs',
  'schemas',
  'volumes',
  'row_filters',
  'column_masks',
  'functions',
  'tables',
  'views',
];
const CONTENT_SECTIONS = { alert: 'alerts', dashboard: 'dashboards', 'Genie space': 'genie_spaces' };
const SHALLOWER: Record<Depth, Depth | undefined> = { adopted: 'described', described: 'named', named: undefined };

function slug(text: string): string {
  return (
    text
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_-]+/gu, '_')
      .replace(/^_+|_+$/g, '')
      .slice(0, 80) || 'unnamed'
  );
}

/** The files that an import of this selection may write. */
export function isOwnFile(name: string, { catalog, only }: Pick<Selection, 'catalog' | 'only'>): boolean {
  return only === undefined ? name.startsWith(`${slug(catalog)}/`) : name === onlyFile(catalog, only);
}

function onlyFile(catalog: string, only: string): string {
  return `${slug(catalog)}/${only.split('.').slice(1).map(slug).join('.')}.yaml`;
}

/** Writes a snapshot as specs, once. `depths` holds the objects that an earlier try had to say less of. */
class Draft {
  readonly notes: string[] = [];
  private readonly files = new Map<string, Sections>();
  private readonly scopes = new Map<string, string>();
  private readonly principals: PrincipalNames;
  private readonly declared: Set<string>;
  private readonly names: Set<string>;
  private readonly shared: string;

  constructor(
    private readonly snapshot: Snapshot,
    private readonly choices: Choices,
    private readonly depths: Map<string, Depth | undefined>,
    private readonly partial: ReadonlySet<LiveSecurable>,
  ) {
    const { known, catalog, only } = choices;
    this.principals = new PrincipalNames(known ?? { groups: new Map(), servicePrincipals: new Map() });
    this.declared = new Set(known ? securables(known).map(({ kind, name }) => `${securableType(kind)} ${name}`) : []);
    this.names = new Set(known?.declarations.map(({ name }) => name.toLowerCase()));
    this.shared = only === undefined ? `${slug(catalog)}/_shared.yaml` : onlyFile(catalog, only);
  }

  async write(reader: Reader): Promise<Map<string, string>> {
    const { snapshot, choices } = this;
    const mentioned = [
      ...snapshot.objects.flatMap(({ grants, info }) =>
        [
          ...(grants?.keys() ?? []),
          info.owner ?? [],
          ...(info.routine_definition?.match(/[0-9a-f-]{36}/g) ?? []),
        ].flat(),
      ),
      ...snapshot.content.flatMap(({ permissions = [] }) => permissions.map(entryName)),
    ];
    await this.principals.learn(mentioned, reader);
    this.addObjects();
    const warehouse = this.chooseWarehouse();
    this.addContent(warehouse?.id);
    const principals = await this.principals.declarations(reader, this.note);
    const texts = new Map<string, string>();
    for (const [file, sections] of this.files) {
      const rank = (key: string): number => (SECTION_ORDER.includes(key) ? SECTION_ORDER.indexOf(key) : 99);
      const body = {
        scope: this.scopes.get(file),
        ...(file === this.shared && principals),
        ...Object.fromEntries([...sections].sort(([a], [b]) => rank(a) - rank(b))),
      };
      texts.set(file, specYaml(body, choices));
    }
    if (!texts.has(this.shared) && Object.keys(principals).length > 0) {
      texts.set(this.shared, specYaml(principals, choices));
    }
    if (!choices.known) {
      texts.set(
        'lakeform.yaml',
        specYaml({
          version: 1,
          name: choices.catalog.replace(/[^\w-]/g, '_'),
          warehouse: warehouse?.name,
          vars: choices.catalogVariables,
          environments: { prod: {} },
        }),
      );
    }
    return texts;
  }

  private readonly note = (text: string): void => void this.notes.push(text);

  private put(file: string, section: string, name: string, spec: Record<string, unknown>): void {
    const { known } = this.choices;
    const sections: Sections = this.files.get(file) ?? new Map<string, Map<string, Record<string, unknown>>>();
    // Another environment would otherwise manage the very same objects.
    const environments = known && (known.allEnvironments?.length ?? 0) > 1 ? [known.environment] : undefined;
    sections.set(
      section,
      (sections.get(section) ?? new Map<string, Record<string, unknown>>()).set(name, { environments, ...spec }),
    );
    this.files.set(file, sections);
  }

  private addObjects(): void {
    const { snapshot, choices, principals, note } = this;
    const objects = snapshot.objects.filter(({ kind, name }) => !this.declared.has(`${securableType(kind)} ${name}`));
    const tables = new Map(snapshot.objects.filter(({ kind }) => kind === 'table').map((table) => [table.name, table]));
    const roles = new Map<string, Policy['kind']>();
    for (const { info } of objects) {
      if (info.row_filter) roles.set(info.row_filter.function_name.toLowerCase(), 'row filter');
      for (const { mask } of info.columns ?? []) if (mask) roles.set(mask.function_name.toLowerCase(), 'column mask');
    }
    const surroundings: Surroundings = { principals, tables, roles, note };
    const grants = grantSpecs(objects, this.partial, (id) => principals.of(id) !== undefined, note);
    const taken = new Set<string>();
    for (const [schema, members] of groupBy(objects, ({ name }) => name.split('.').slice(0, 2).join('.'))) {
      const file =
        choices.only !== undefined || schema === choices.catalog
          ? this.shared
          : `${slug(choices.catalog)}/${freeName(slug(shortName(schema)), taken)}.yaml`;
      if (schema !== choices.catalog) this.scopes.set(file, schema);
      for (const object of members) {
        const depth = this.depthOf(object, tables);
        if (depth) {
          this.put(
            file,
            sectionOf(object, depth, surroundings),
            shortName(object.name),
            objectSpec(object, depth, grants.get(object), surroundings),
          );
        }
      }
    }
    for (const { kind, name } of objects.filter((object) => this.depthOf(object, tables))) {
      this.declared.add(`${securableType(kind)} ${name}`);
    }
    for (const name of roles.keys()) this.addStub('function', name);
  }

  private depthOf(object: LiveSecurable, tables: ReadonlyMap<string, LiveSecurable>): Depth | undefined {
    const { kind, name } = object;
    const isWanted = this.choices.managed || (kind !== 'table' && kind !== 'view');
    if (!this.depths.has(name)) {
      this.depths.set(name, isWanted && isAdoptable(object, tables) ? 'adopted' : 'described');
    }
    return this.depths.get(name);
  }

  /** A filter or mask from another catalog, with what holds it. */
  private addStub(kind: 'function' | 'schema' | 'catalog', name: string): void {
    if (this.declared.has(`${kind} ${name}`)) return;
    this.declared.add(`${kind} ${name}`);
    this.put(this.shared, `${kind}s`, name, { managed: false });
    if (kind !== 'catalog') this.addStub(kind === 'function' ? 'schema' : 'catalog', parentName(name));
  }

  private readonly warehouseNames = new Map<string, string>();

  private warehouseName({ id, name }: LiveWarehouse): string {
    const known = [...(this.choices.known?.warehouses.values() ?? [])].find(
      (other) => (other.id ?? other.title) === (other.id ? id : name),
    );
    if (!known && !this.warehouseNames.has(id)) {
      this.warehouseNames.set(id, freeName(slug(name), this.names));
      this.put(this.shared, 'warehouses', this.warehouseNames.get(id) ?? '', { managed: false, title: name, id });
    }
    return known?.name ?? this.warehouseNames.get(id) ?? '';
  }

  /** The one that runs the project's SQL, unless the project has one. */
  private chooseWarehouse(): { id: string; name: string } | undefined {
    const { warehouses } = this.snapshot;
    const { warehouse: wanted, known } = this.choices;
    if (known?.warehouses.size) return undefined;
    const chosen =
      wanted === undefined
        ? (warehouses.find((live) => live.enable_serverless_compute) ?? warehouses[0])
        : warehouses.find(({ id, name }) => id === wanted || name === wanted);
    if (!chosen && wanted !== undefined) throw new UsageError(`there is no warehouse ${quoted(wanted)}`);
    if (chosen) return { id: chosen.id, name: this.warehouseName(chosen) };
    this.note('no warehouse was found, so the first apply creates one');
    this.put(this.shared, 'warehouses', 'lakeform', {});
    return { id: '', name: 'lakeform' };
  }

  private addContent(usualWarehouse: string | undefined): void {
    const { snapshot, choices, principals, note } = this;
    const destinations = new Map<string, string>();
    const destination = (id: string): string => {
      const known =
        [...(choices.known?.destinations.values() ?? [])].find((other) => other.id === id)?.name ??
        destinations.get(id);
      const name =
        known ?? freeName(slug(snapshot.destinations.find((live) => live.id === id)?.display_name ?? id), this.names);
      if (!known) this.put(this.shared, 'destinations', name, { id });
      destinations.set(id, name);
      return name;
    };
    const warehouse = (id: string): string | undefined =>
      id === usualWarehouse
        ? undefined
        : this.warehouseName(snapshot.warehouses.find((live) => live.id === id) ?? { id, name: id });
    const existing = choices.known ? objectsWith(choices.known, 'content') : [];
    for (const item of snapshot.content) {
      if (
        existing.some(
          ({ kind, adoptId, title, folder }) =>
            kind === item.kind && (adoptId === item.id || (title === item.title && item.folder?.endsWith(folder))),
        )
      ) {
        continue;
      }
      const name = freeName(slug(item.title), this.names);
      const section = CONTENT_SECTIONS[item.kind];
      if (!this.depths.has(name)) this.depths.set(name, 'named');
      if (this.depths.get(name)) {
        this.put(
          choices.only === undefined ? `${slug(choices.catalog)}/${section}/${name}.yaml` : this.shared,
          section,
          name,
          contentSpec(item, { principals, warehouse, destination }, note),
        );
      }
    }
  }
}

/**
 * Specs that validate. What a spec cannot hold shows as an error of the compiler; that object is then written again
 * with less in it, and at last left out.
 *
 * @param errorsOf compiles the project with these files added
 */
export async function importSpecs(
  whole: Snapshot,
  choices: Choices,
  reader: Reader,
  errorsOf: (files: ReadonlyMap<string, string>) => Problem[],
): Promise<Imported> {
  const depths = new Map<string, Depth | undefined>();
  const objects = whole.objects.filter(({ kind, name }) => kind !== 'table' || !isPipelineInternal(name));
  const snapshot = { ...whole, objects };
  const internal = whole.objects.length - objects.length;
  const reasons = internal > 0 ? [`${plural(internal, 'table')} that pipelines keep for themselves`] : [];
  const partial = await partlySeen(objects, reader);

  for (;;) {
    const draft = new Draft(snapshot, choices, depths, partial);
    const files = await draft.write(reader);
    const faulty = [
      ...groupBy(
        errorsOf(files).filter(({ subject = '' }) => depths.get(subject)),
        ({ subject = '' }) => subject,
      ),
    ];
    if (faulty.length === 0) return { files, notes: [...new Set([...snapshot.notes, ...reasons, ...draft.notes])] };
    for (const [name, [problem]] of faulty) {
      const depth = SHALLOWER[depths.get(name) ?? 'named'];
      depths.set(name, depth);
      const outcome =
        { adopted: '', described: 'it is not taken over', named: 'only its name, grants and tags are written' }[
          depth ?? 'adopted'
        ] || 'it is left out';
      reasons.push(`${name}: ${outcome}, since ${problem?.message}`);
    }
  }
}
