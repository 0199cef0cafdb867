import { parentName } from '../../model/names';
import { WorkspaceError } from '../client/errors';
import { isHeld, listChildren, type LiveSecurable, type Named, readSecurable } from './catalog';
import { listWarehouses, type LiveWarehouse } from './content';
import { type Include, type LiveItem, readContentOf } from './content-snapshot';
import { mapLimited } from '../client/limited';
import type { Reader } from './reader';

export interface Selection {
  catalog: string;
  /** One schema or object, in place of the whole catalog. */
  only?: string;
  include: readonly Include[];
  columnTags: boolean;
}

/** All that an import reads. */
export interface Snapshot {
  objects: LiveSecurable[];
  content: LiveItem[];
  warehouses: LiveWarehouse[];
  destinations: { id: string; display_name?: string }[];
  notes: string[];
}

/** A hold hides what it has replaced, so the object is a gap: written without its filter, it would look open to all. */
function unlessHeld(live: LiveSecurable, { gaps }: Reader): LiveSecurable[] {
  if (!isHeld(live)) return [live];
  const hidden = live.kind === 'table' ? 'row filter' : 'SQL';
  gaps.push({
    what: `${live.kind} ${live.name}`,
    reason: `an unfinished apply holds it, which hides its ${hidden}, so it is left out. Finish that apply, and import again.`,
  });
  return [];
}

export async function takeSnapshot(
  { catalog, only, include, columnTags }: Selection,
  reader: Reader,
): Promise<Snapshot> {
  const notes: string[] = [];
  const isWanted = ({ name }: Named): boolean =>
    only === undefined || `${only}.`.startsWith(`${name}.`) || parentName(name) === only;
  const read = async (named: readonly Named[]): Promise<LiveSecurable[]> =>
    (
      await mapLimited(named.filter(isWanted), (object) =>
        readSecurable(reader, object, { tags: true, columnTags: () => columnTags }),
      )
    ).flatMap((live) => (live ? unlessHeld(live, reader) : []));
  const childrenOf = async (parents: readonly Named[]): Promise<Named[]> =>
    (await mapLimited(parents, (parent) => listChildren(reader, parent))).flat();
  const root = await read([{ kind: 'catalog', name: catalog }]);
  if (root.length === 0) {
    throw new WorkspaceError(reader.gaps[0]?.reason ?? `there is no catalog ${catalog} in ${reader.client.host}`);
  }
  const schemas = await read(await childrenOf(root));
  const objects = [...root, ...schemas, ...(await read(await childrenOf(schemas)))];
  if (only !== undefined && !objects.some(({ name }) => name === only)) {
    throw new WorkspaceError(reader.gaps[0]?.reason ?? `there is no ${only} in ${reader.client.host}`);
  }
  const content = await readContentOf(catalog, include, reader, (text) => notes.push(text));
  const hasAlerts = content.some(({ kind }) => kind === 'alert');
  const destinations = hasAlerts
    ? await reader.list<Snapshot['destinations'][number]>(
        'the destinations',
        '/api/2.0/notification-destinations',
        'results',
      )
    : [];
  return {
    objects,
    content,
    warehouses: (await listWarehouses(reader)) ?? [],
    destinations: destinations ?? [],
    notes,
  };
}
