import { listed } from '../../model/common/text';
import type { Estate } from '../../model/estate';
import { type EstateObject, hasTrait, type ObjectKind } from '../../model/kinds';
import type { Table } from '../../model/kinds/table';
import { dropName, isProtected, type Protectable } from '../../model/protection';
import type { Note } from './change';
import { harmless, type Meaning } from './fields';
import { editText } from './values';

/** Which removals and edits delete something that does not come back. */

const WITH_DATA = 'it is deleted with its data';
/** Only the wording. Whether a removal is a loss follows from the kind's trait `protected`. */
const REMOVALS: Partial<Record<ObjectKind, string>> = {
  catalog: WITH_DATA,
  schema: WITH_DATA,
  table: WITH_DATA,
  volume: WITH_DATA,
  index: WITH_DATA,
  model: 'it is deleted with its versions',
  pipeline: 'it is deleted with the tables that it still makes',
  recipient: 'it is deleted with its credentials',
};

export const isManaged = (object: object): boolean => !('managed' in object) || object.managed === true;

/** The words to add to a loss that protection will refuse to apply. */
export function dropNote(estate: Estate, object: Protectable): string {
  const entry = dropName(object);
  return isProtected(estate, object)
    ? `; the plan will fail until ${entry === object.name ? 'it' : entry} is listed under drop`
    : '';
}

export function removal(estate: Estate, object: EstateObject): Note {
  if (!isManaged(object)) return { change: 'removed', detail: 'it is no longer declared, and stays' };
  return hasTrait(object.kind, 'protected')
    ? { change: 'dropped', detail: `${REMOVALS[object.kind] ?? 'it is deleted'}${dropNote(estate, object)}` }
    : { change: 'removed', detail: 'it is deleted' };
}

/** The words for what follows a table's changes, and stops when the table or one of its columns is renamed or goes. */
export function streamsNote(estate: Estate, { name, properties }: Table): string {
  const follows = ({ flow, sql }: Table): boolean => Boolean(flow?.streaming && sql?.info.tables.includes(name));
  const streams = [
    ...[...estate.tables.values()].filter(follows).map((table) => `streaming table ${table.name}`),
    ...[...estate.vectorIndexes.values()].filter(({ source }) => source === name).map((index) => `index ${index.name}`),
    ...[...estate.shares.values()]
      .filter(({ tables }) => tables.some((table) => table.name === name && table.history))
      .map((share) => `the recipients of share ${share.name}`),
  ];
  const known = streams.length > 0 ? `, such as ${listed(streams, 'and', Infinity)},` : '';
  const hasFeed = properties.get('delta.enableChangeDataFeed')?.toLowerCase() === 'true';
  const feed = hasFeed ? ', and its change feed cannot be read across the change' : '';
  return `; streams that read the table${known} stop until they are restarted${feed}`;
}

/** The provider deletes the object and makes it again. */
export const remade: Meaning<EstateObject, unknown> = (edit) => {
  const { old, now, sides } = edit;
  if (!isManaged(old) || !isManaged(now)) return harmless(edit);
  const { estate } = sides.after;
  const rest = `${'grants' in now ? ', empty' : ''}${now.kind === 'table' ? streamsNote(estate, now) : ''}`;
  return [{ change: 'replaced', detail: `${editText(edit)}, so it is made again${rest}${dropNote(estate, now)}` }];
};
