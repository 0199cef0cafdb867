import { groupBy, sortedBy, unique } from '../../model/common/text';
import { allObjects } from '../../model/estate';
import type { EstateObject } from '../../model/kinds';
import { EVERYONE, type Mention } from '../../model/kinds/principal';
import { targetName } from '../../model/names';
import type { Location } from '../../model/source/file';
import type { Access } from '../access/access';
import type { Undecided } from '../access/doubts';
import type { Matrix, Row } from '../access/matrix';
import { item, remembered } from '../access/pool';
import { givenOn } from './audit-grants';
import { clearGroups, type SensitiveEntry } from './audit-sensitive';

/** Each owner, with what they are asked to sign off. */

export interface SheetLine extends Partial<Location> {
  /** Absent on a line that lists the members of a group. */
  securable?: string;
  principals: string[];
  /** In words: privileges, ownership, a path, the real values of a column, or an unknown answer. */
  access: string;
  reason?: string;
  expires?: string;
  /** The object holds some of this sheet's, and is on another sheet itself. */
  inherited?: true;
}

export interface OwnerEntry {
  env: string;
  /** Absent on the sheet of the objects that have no named owner, nor one above them. */
  owner?: string;
  kind?: string;
  owns: string[];
  /** The other objects on the sheet. The specs name no owner for them. */
  answersFor: string[];
  sheet: SheetLine[];
}

interface Found {
  matrix: Matrix;
  sensitive: readonly SensitiveEntry[];
  undecided: readonly Undecided[];
}

function ownerOf(object: EstateObject): Mention | undefined {
  if ('permissions' in object) return object.permissions.find(({ level }) => level === 'IS_OWNER');
  return 'owner' in object && object.owner ? { principal: object.owner, at: object.at.get('owner') } : undefined;
}

/** Who owns an object, and what is given on it. */
function ownLines(object: EstateObject): SheetLine[] {
  const [securable, owner] = [targetName(object), ownerOf(object)];
  const given = givenOn(object).filter(({ privileges }) => privileges[0] !== 'IS_OWNER');
  return [
    ...(owner ? [{ securable, principals: [owner.principal.name], access: 'ownership', ...owner.at.location }] : []),
    ...given.map(({ principal, privileges, reason, expires, at }) => ({
      securable,
      principals: [principal],
      access: privileges.join(', '),
      reason,
      expires,
      ...at.location,
    })),
    ...(object.kind === 'share' ? object.recipients : []).map(({ name, at }) => ({
      securable,
      principals: [targetName({ kind: 'recipient', name })],
      access: 'SELECT',
      ...at.location,
    })),
  ];
}

function pathLines({ cells, ways, principals }: Matrix, row: Row): SheetLine[] {
  const readers = new Map<string, string[]>();
  row.cells.forEach((id, place) => {
    for (const way of item(cells, id).indirect) {
      remembered(readers, item(ways, way).through, () => []).push(item(principals, place).name);
    }
  });
  return [...groupBy(readers, ([, names]) => JSON.stringify(names)).values()].map((same) => ({
    securable: row.name,
    principals: item(same, 0)[1],
    access: `its data, through ${same.map(([through]) => through).join(', ')}`,
  }));
}

function clearLines({ securable, name, readers, file, line, column }: SensitiveEntry): SheetLine[] {
  return clearGroups(securable, readers).map(({ principals, answer, through, reason }) => ({
    securable,
    principals,
    access: `${answer === 'can' ? '' : 'possibly '}the real values of ${name}${through && `, through ${through}`}`,
    reason,
    ...{ file, line, column },
  }));
}

function doubtLines(entries: readonly Undecided[]): SheetLine[] {
  return [...groupBy(entries, ({ action, reason }) => `${action} ${reason}`).values()].map((same) => {
    const { securable, action, reason, file, line, column } = same[0] as Undecided;
    const principals = same.map(({ principal }) => principal);
    return { securable, principals, access: `possibly ${action}`, reason, file, line, column };
  });
}

/** The members, at any depth, of the groups that a sheet names. */
function memberLines({ estate, directory }: Access, sheet: readonly SheetLine[]): SheetLine[] {
  return unique(sheet.flatMap(({ principals }) => principals))
    .sort()
    .flatMap((name) => {
      const group = name === EVERYONE.name ? undefined : estate.groups.get(name);
      const members = group ? directory.list(directory.within(group) & ~directory.only(group)) : [];
      if (!group || members.length === 0) return [];
      const principals = members.map((member) => member.name);
      return [{ principals, access: `membership of ${name}`, ...group.at.location }];
    });
}

/** An object with no named owner is on the sheet of the nearest one above it. */
export function ownersOf(access: Access, { matrix, sensitive, undecided }: Found): OwnerEntry[] {
  const { estate } = access;
  const rows = new Map(matrix.objects.map((row) => [row.name, row]));
  const columns = groupBy(sensitive, ({ securable }) => securable);
  const doubts = groupBy(undecided, ({ securable }) => securable);
  const chain = (object: EstateObject): EstateObject[] =>
    'grants' in object ? (access.chain(object) as EstateObject[]) : [object];
  const signerOf = (object: EstateObject): Mention['principal'] | undefined =>
    chain(object).map(ownerOf).find(Boolean)?.principal;
  const linesOf = (object: EstateObject): SheetLine[] => {
    const [name, row] = [targetName(object), rows.get(targetName(object))];
    return [
      ...ownLines(object),
      ...(row ? pathLines(matrix, row) : []),
      ...(columns.get(name) ?? []).flatMap(clearLines),
      ...doubtLines(doubts.get(name) ?? []),
    ];
  };

  const listed = allObjects(estate).filter(
    (object) => 'grants' in object || 'permissions' in object || object.kind === 'share' || ownerOf(object),
  );
  const order = new Map(matrix.objects.map(({ name }, index) => [name, index]));
  const inOrder = (objects: Iterable<EstateObject>): EstateObject[] =>
    [...objects]
      .map((object) => ({ object, place: order.get(targetName(object)) ?? order.size }))
      .sort((a, b) => a.place - b.place)
      .map(({ object }) => object);

  const entries = [...groupBy(inOrder(listed), (object) => signerOf(object)?.id).values()].map((objects) => {
    const [signer, own] = [signerOf(objects[0] as EstateObject), new Set(objects)];
    const lines = inOrder(new Set(objects.flatMap(chain))).flatMap((object) =>
      own.has(object) ? linesOf(object) : ownLines(object).map((line): SheetLine => ({ ...line, inherited: true })),
    );
    return {
      env: estate.environment,
      owner: signer?.name,
      kind: signer?.kind,
      owns: objects.filter(ownerOf).map(targetName),
      answersFor: objects.filter((object) => !ownerOf(object)).map(targetName),
      sheet: [...lines, ...memberLines(access, lines)],
    };
  });
  return sortedBy(entries, ({ owner }) => (owner === undefined ? '1' : `0${owner}`));
}
