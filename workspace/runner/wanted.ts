import { createHash } from 'node:crypto';
import type { FunctionField } from '../../formats/sql/clauses';
import type { JsonObject } from '../../model/common/json';
import { compare } from '../../model/common/text';

/** What the specs want of Unity Catalog, as synth writes it to `lakeform/wanted/`. It stands in plans, so it is written to be read. */

/** A row filter or a mask: a function, and the columns that it is given. A mask's own column is not listed. */
export interface Guard {
  use: string;
  columns?: string[];
}

export interface WantedColumn {
  name: string;
  /** Absent where something else makes the columns. */
  type?: string;
  nullable?: false;
  comment?: string;
  identity?: true;
  renamed_from?: string;
  mask?: Guard;
  tags?: Record<string, string>;
}

export interface ForeignKey {
  name: string;
  columns: string[];
  parent: string;
  parent_columns: string[];
}

export interface WantedObject {
  managed?: false;
  adopt?: true;
  owner?: string;
  comment?: string;
  /** Privileges by principal. */
  grants?: Record<string, string[]>;
  additive?: true;
  tags?: Record<string, string>;
  properties?: Record<string, string>;

  /** Of a table that something else makes, only those with a mask or tags. */
  columns?: WantedColumn[];
  row_filter?: Guard;
  /** The columns that the specs list under `drop`. */
  drop?: string[];
  protect?: false;
  primary_key?: string[];
  foreign_keys?: ForeignKey[];
  cluster_by?: 'auto' | 'none' | string[];
  location?: string;
  format?: string;
  /** The provider creates it with a hold for its row filter. */
  starts_held?: true;
  /** These make the provider replace or update it. They stand here so that a change of them runs the phases around that. */
  partition_by?: string[];
  options?: Record<string, string>;
  /** The arguments that a construct overrides, by path. */
  overrides?: Record<string, unknown>;
  /** The pipeline that makes it. */
  pipeline?: string;

  /** The query of a view or the body of a function, as lines. */
  sql?: string[];
  parameters?: FunctionField[];
  returns?: string | FunctionField[];
  /** A policy by tag, as the API takes it. */
  policy?: JsonObject;
  /** The keys of what must be finished before it is written. */
  reads?: string[];

  /** A digest of a pipeline's files. */
  source?: string;
  configuration?: Record<string, string>;
  continuous?: true;
  run_as?: string;
  /** The keys of the objects whose grants its update needs. */
  needs_grants?: string[];
}

/** The content of one file, by kind and name: `view c.s.v`. */
export type WantedFile = Record<string, WantedObject>;

/** Whom a share, dashboard or alert shows what. */
export interface WantedOutlet {
  /** A share's recipients, or those who have a permission. */
  readers: string[];
  /** A share's tables and views. */
  tables?: string[];
  /** A digest of what it runs with other rights than its reader's, and of whom an alert notifies. */
  shows?: string;
}

/** By kind and name. */
export type WantedOutlets = Record<string, WantedOutlet>;

export interface Wanted extends WantedObject {
  /** The name of its file. It follows from the object's name, whatever the split. */
  unit: string;
  /** The stack that applies it. */
  stack: string;
  /** The stack that applies its tags. A catalog gets them before its tables are changed, and its grants after. */
  tagStack: string;
  form?: 'VIEW' | 'METRIC_VIEW';
}

export interface Environment {
  /** By key: see `keyOf`. */
  objects: Map<string, Wanted>;
  /** For each stack, in the order in which they are applied, a digest of each of its files. */
  stacks: Map<string, Map<string, string>>;
  /** The stack of each file. */
  homes: Map<string, string>;
}

/** The file entry that holds a catalog's tags. */
export const CATALOG_TAGS = 'tags_of_catalog';

const FORMS: Record<string, Wanted['form']> = { view: 'VIEW', metric_view: 'METRIC_VIEW' };

/** `table c.s.t`. Views share their names with tables, so they share the word too. */
export function keyOf(kind: string, name: string): string {
  const type = kind.replace(' ', '_');
  return `${FORMS[type] ? 'table' : type} ${name}`;
}

/** A policy's name is unique only on what it is set on: `policy schema c.s emails`. */
export function policyKey(on: string, name: string): string {
  return `policy ${on} ${name}`;
}

/** Whether a stack applies an object, or at least its tags. */
export function isAppliedBy(stack: string, object: Wanted): boolean {
  return object.stack === stack || object.tagStack === stack;
}

export const typeOf = (key: string): string => key.slice(0, key.indexOf(' '));
export const nameOf = (key: string): string => key.slice(key.indexOf(' ') + 1);

/** The key of what a policy is set on. */
export const targetOf = (policy: string): string => policy.split(' ').slice(1, 3).join(' ');

const IN_A_SCHEMA = ['table', 'volume', 'function', 'model', 'index'];

/** The keys of the schema and the catalog above an object, nearest first. */
export function parentsOf(key: string): string[] {
  const [catalog, schema] = nameOf(key).split('.');
  if (typeOf(key) === 'schema') return [`catalog ${catalog}`];
  return IN_A_SCHEMA.includes(typeOf(key)) ? [`schema ${catalog}.${schema}`, `catalog ${catalog}`] : [];
}

export function digestOf(texts: readonly string[]): string {
  const hash = createHash('sha256');
  for (const text of [...texts].sort(compare)) hash.update(text);
  return hash.digest('hex').slice(0, 16);
}

/** Stands in a file for a value that only Terraform knows, which a program put into a construct's props. */
export const placeholder = (index: number): string => `<<lakeform value ${index}>>`;

export function withValues(text: string, values: readonly string[] = []): string {
  return values.reduce(
    (rest, value, index) => rest.split(placeholder(index)).join(JSON.stringify(value).slice(1, -1)),
    text,
  );
}

/**
 * @param files for each stack, in the order in which they are applied, the text of each of its files
 * @param values what the placeholders stand for
 */
export function environmentOf(
  files: ReadonlyMap<string, ReadonlyMap<string, string>>,
  values: readonly string[] = [],
): Environment {
  const filled = (text: string): string => withValues(text, values);
  const environment: Environment = { objects: new Map(), stacks: new Map(), homes: new Map() };
  const { objects, stacks, homes } = environment;
  for (const [stack, texts] of files) {
    stacks.set(stack, new Map([...texts].map(([unit, text]) => [unit, digestOf([filled(text)])])));
    for (const [unit, text] of texts) {
      homes.set(unit, stack);
      for (const [entry, object] of Object.entries(JSON.parse(filled(text)) as WantedFile)) {
        const isTags = typeOf(entry) === CATALOG_TAGS;
        const key = keyOf(isTags ? 'catalog' : typeOf(entry), nameOf(entry));
        const home = isTags ? { tagStack: stack } : { stack, unit, form: FORMS[typeOf(entry)] };
        objects.set(key, { unit, stack, tagStack: stack, ...objects.get(key), ...object, ...home });
      }
    }
  }
  return environment;
}
