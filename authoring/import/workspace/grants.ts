import { parentName } from '../../../model/names';
import { BUILT_IN_ROLES, isGrantable, PRIVILEGES } from '../../../model/privileges';
import { isPlainWord, unchecked } from '../../../model/unchecked';
import type { LiveSecurable } from '../../../workspace/live/catalog';

export interface GrantSpec {
  /** Roles and privileges, by the principal's id. */
  words: Map<string, string[]>;
  /** The spec says all that is granted there, so exclusive mode revokes nothing. */
  isComplete: boolean;
}

/** The widest first, so that `write` is not spelled as `read` and more. */
const ROLES = ['write', 'read', 'create'];

/**
 * Live grants as a spec would give them. A role stands in only where it expands to exactly what is granted: its own
 * privileges on the object, and the USE privileges that it implies on the parents.
 */
export function grantSpecs(
  objects: readonly LiveSecurable[],
  partlySeen: ReadonlySet<LiveSecurable>,
  canName: (id: string) => boolean,
  note: (text: string) => void,
): Map<LiveSecurable, GrantSpec> {
  const specs = new Map<LiveSecurable, GrantSpec>();
  for (const object of objects) {
    const spec: GrantSpec = { words: new Map(), isComplete: object.grants !== undefined && !partlySeen.has(object) };
    for (const [id, held] of object.grants ?? []) {
      const unsayable = held.find((privilege) => !isPlainWord(privilege));
      if (unsayable === undefined && canName(id)) {
        spec.words.set(
          id,
          held.map((privilege) => (isGrantable(privilege, object) ? privilege : unchecked(privilege))),
        );
      } else {
        spec.isComplete = false;
        note(
          `${object.name}: the grants to ${id} are left as they are, since specs cannot say ${unsayable ?? 'that principal'}`,
        );
      }
    }
    specs.set(object, spec);
  }
  const containers = new Map(
    objects.filter(({ kind }) => kind === 'catalog' || kind === 'schema').map((object) => [object.name, object]),
  );
  const implied: [LiveSecurable | undefined, string, string][] = [];
  for (const [object, { words }] of specs) {
    const catalog = containers.get(object.name.split('.')[0] ?? '');
    const schema =
      object.kind === 'catalog' || object.kind === 'schema' ? object : containers.get(parentName(object.name));
    for (const [id, held] of words) {
      const gates = [
        [catalog, 'USE_CATALOG'],
        [schema, 'USE_SCHEMA'],
      ] as const;
      if (!gates.every(([on, gate]) => on && specs.get(on)?.words.has(id) && on.grants?.get(id)?.includes(gate))) {
        continue;
      }
      const fitting = (role: string): string[] =>
        (BUILT_IN_ROLES[role] ?? []).filter((privilege) => PRIVILEGES[object.kind].includes(privilege));
      let rest = held;
      const roles = ROLES.filter((role) => {
        const fits =
          fitting(role).length > 0 &&
          fitting(role).every((privilege) => rest.includes(privilege)) &&
          (role !== 'write' || fitting(role).length > fitting('read').length);
        if (fits) rest = rest.filter((privilege) => !fitting(role).includes(privilege));
        return fits;
      });
      words.set(id, [...roles, ...rest]);
      if (roles.length > 0) implied.push(...gates.map(([on, gate]): (typeof implied)[number] => [on, id, gate]));
    }
  }
  for (const [on, id, gate] of implied) {
    const words = on && specs.get(on)?.words;
    const rest = words?.get(id)?.filter((word) => word !== gate) ?? [];
    if (rest.length > 0) words?.set(id, rest);
    else words?.delete(id);
  }
  return specs;
}
