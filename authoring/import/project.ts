import { compile, loadSources, projectFile } from '../../compiler';
import type { Estate } from '../../model/estate';
import type { Variables } from '../../model/source/variables';
import type { KnownNames } from './piece';
import type { Parent } from './table';

const NAMESPACES: Record<string, string[]> = { tables: ['tables', 'views'] };

/** What the project that is imported into has already. A folder with no `lakeform.yaml` has nothing. */
export class Project {
  readonly file?: string;
  private readonly environments: { estate?: Estate; variables: Variables }[] = [];

  /** @param catalogVariables the catalog that each variable stands for in what is imported */
  constructor(
    directory: string,
    private readonly catalogVariables: Record<string, string>,
  ) {
    this.file = projectFile(directory);
    if (!this.file) return;
    const sources = loadSources(directory, '');
    const { estates } = compile(sources, {});
    this.environments = [...sources.environments].map(([name, variables]) => ({
      estate: estates.find(({ environment }) => environment === name),
      variables,
    }));
  }

  hasVariable(name: string): boolean {
    return (
      name === 'env' || (!!this.file && this.environments.every(({ variables }) => variables.definitions.has(name)))
    );
  }

  /** The file that declares it in some environment, relative to the project. */
  declaredIn(kind: string, name: string): string | undefined {
    const kinds = NAMESPACES[kind] ?? [kind];
    return this.first(
      name,
      (estate, own) =>
        estate.declarations.find((other) => kinds.includes(other.kind) && other.name.toLowerCase() === own)?.at.location
          .file,
    );
  }

  table(name: string): Parent | undefined {
    return this.first(name, (estate, own) => {
      const table = estate.tables.get(own);
      return table && { primaryKey: table.primaryKey, columns: table.managed ? table.columns : undefined };
    });
  }

  get warehouses(): { names: string[]; hasDefault: boolean } {
    const estate = this.environments[0]?.estate;
    const names = [...(estate?.warehouses.keys() ?? [])];
    return { names, hasDefault: names.length === 1 || !!estate?.warehouse };
  }

  readonly knownNames: KnownNames = (kind, id) =>
    this.first(id, (estate, own) => {
      const all = kind === 'destinations' ? [...estate.destinations.values()] : [...estate.servicePrincipals.values()];
      return all.find((other) => other.id?.toLowerCase() === own)?.name;
    });

  /** Asks each environment, with the name as it will read there. */
  private first<T>(name: string, ask: (estate: Estate, name: string) => T | undefined): T | undefined {
    const [head = '', ...rest] = name.split('.');
    const answers = this.environments.map(({ estate, variables }) => {
      const variable = Object.keys(this.catalogVariables).find(
        (key) => this.catalogVariables[key]?.toLowerCase() === head && variables.definitions.has(key),
      );
      const text = [variable ? `\${${variable}}` : head, ...rest].join('.');
      return (
        estate &&
        ask(estate, variables.fill({ kind: 'scalar', start: 0, end: 0, style: 'plain', text }).text.toLowerCase())
      );
    });
    return answers.find((answer) => answer !== undefined);
  }
}
