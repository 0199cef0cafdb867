import { parseAllDocuments } from 'yaml';
import type { Files } from '../support/project';
import type { State, Workspace } from '../support/workspace';
import { byName, isView, type Person, type Reads, readsOf } from './judge';

/** What specs ask for. It is read off a workspace to which nothing else was ever applied. */
export interface Goal {
  /** Columns go by their full names. */
  reads: Reads;
  /** The columns of the tables that pipelines make. */
  piped: Set<string>;
  facts: Map<string, string>;
  drop: string[];
  /** The full name of a column, to the one that it had. */
  renamedFrom: Map<string, string>;
}

const isEmpty = (value: unknown) =>
  value === undefined || value === null || value === '' || (Array.isArray(value) && value.length === 0);

const inOrder = (_: string, value) =>
  value?.constructor?.name === 'Object'
    ? Object.fromEntries(
        Object.entries(value)
          .filter(([, inner]) => !isEmpty(inner))
          .sort(([a], [b]) => a.localeCompare(b)),
      )
    : value;

/** All that the specs decide about data and who reads it. Files, and so Lakeform's own record, are left out. */
function factsOf(state: State) {
  const facts = new Map<string, string>();
  const note = (what: string, aspects: Record<string, unknown>) => {
    facts.set(what, 'there');
    for (const [aspect, value] of Object.entries(aspects)) {
      if (!isEmpty(value)) facts.set(`${aspect} of ${what}`, JSON.stringify(value, inOrder));
    }
  };
  const tags = (object: object) => [...(state.tags.get(object) ?? [])].map((tag) => tag.join('=')).sort();
  const grants = (object: object) =>
    [...(state.grants.get(object) ?? [])].flatMap(([to, held]) => [...held].map((one) => `${to} ${one}`)).sort();

  for (const kind of ['catalogs', 'schemas', 'volumes', 'tables', 'functions'] as const) {
    for (const [name, object] of state[kind]) {
      note(name, { kind, owner: object.owner, comment: object.comment, tags: tags(object), grants: grants(object) });
    }
  }
  for (const [name, table] of state.tables) {
    const { table_type: type, row_filter: filter, view_definition: query, properties } = table;
    note(name, { type, filter, query: query?.trim(), clustering: properties.clusteringColumns });
    for (const column of isView(table) ? [] : table.columns) {
      const { type_text, nullable, comment, mask } = column;
      note(byName(table, column), { type: type_text, nullable, comment, mask, tags: tags(column) });
    }
  }
  for (const [name, { input_params, full_data_type, routine_definition }] of state.functions) {
    note(name, { parameters: input_params.parameters, result: full_data_type, body: routine_definition });
  }
  for (const [name, policy] of state.policies) note(`policy ${name}`, { ...policy, id: undefined });
  for (const [name, { values }] of state.governedTags) note(`governed tag ${name}`, { values });
  return facts;
}

/** `drop` and `renamed_from`, read from the YAML without the compiler. */
export function intentOf(files: Files): Pick<Goal, 'drop' | 'renamedFrom'> {
  const specs = Object.entries(files)
    .filter(([name, text]) => name.endsWith('.yaml') && /drop|renamed_from/.test(String(text)))
    .flatMap(([, text]) => parseAllDocuments(String(text)).map((document) => document.toJS() ?? {}));
  const renamedFrom = new Map<string, string>();
  for (const { scope = '', tables } of specs) {
    for (const [written, table] of Object.entries<{ columns? }>(tables ?? {})) {
      const parts = written.split('.');
      const name = [...scope.split('.').slice(0, 3 - parts.length), ...parts].join('.');
      for (const column of table?.columns ?? []) {
        if (column.renamed_from) renamedFrom.set(`${name}.${column.name}`, `${name}.${column.renamed_from}`);
      }
    }
  }
  return { drop: specs.flatMap(({ drop }) => drop ?? []), renamedFrom };
}

export function goalOf({ state }: Workspace, files: Files, people: Person[]): Goal {
  const tables = [...state.tables.values()].filter(({ pipeline_id }) => pipeline_id);
  const piped = new Set(tables.flatMap((table) => table.columns.map((column) => byName(table, column))));
  return { reads: readsOf(state, people, byName), piped, facts: factsOf(state), ...intentOf(files) };
}

export function holdsLeft({ state }: Workspace) {
  return [...factsOf(state)]
    .filter(([what, value]) => (value === 'there' ? what : value).includes('lakeform_hold'))
    .map(([what, value]) => `a hold is left: ${what} is ${value}`);
}

/** Empty when the workspace is as the specs say. */
export function differences(workspace: Workspace, goal: Goal): string[] {
  const facts = factsOf(workspace.state);
  const wrong = [...new Set([...goal.facts.keys(), ...facts.keys()])]
    .filter((what) => facts.get(what) !== goal.facts.get(what))
    .map((what) => `${what} is ${facts.get(what) ?? 'absent'}, and should be ${goal.facts.get(what) ?? 'absent'}`);
  return [...holdsLeft(workspace), ...wrong];
}
