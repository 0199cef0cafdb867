import type { Imported, Plain } from './plain';

/** Something that a spec refers to, with how to declare it if the project does not. */
export interface Need {
  kind: 'catalogs' | 'schemas' | 'tables' | 'warehouses' | 'groups' | 'service_principals' | 'destinations';
  name: string;
  spec: Plain;
  note?: string;
}

/** One imported object. */
export interface Piece extends Imported {
  kind: 'dashboards' | 'genie_spaces' | 'alerts' | 'tables';
  name: string;
  /** The file that it comes from. */
  source: string;
  /** Another file that it has taken in. */
  includes?: string;
  needs?: Need[];
  /** The variables that it uses, each with its value where the source gives one. */
  variables?: Map<string, string | undefined>;
  share?: { widgets: number; overridden: number };
}

/** What the project calls the destination or service principal of an id, if it declares one. */
export type KnownNames = (kind: 'destinations' | 'service_principals', id: string) => string | undefined;

/** A name that is safe as a key and as the name of a file. */
export function slug(text: string): string {
  const words = text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ['unnamed'];
  return [...words.join('_')].slice(0, 60).join('');
}
