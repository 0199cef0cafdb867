import { quoted } from '../../model/common/text';
import { type Estate, objectsWith, securables } from '../../model/estate';
import { targetName } from '../../model/names';
import { UsageError } from '../../model/problems';
import { WorkspaceError } from '../client/errors';
import { grantsRoute, readGrants } from '../live/catalog';
import { callerName, entryName, permissionsRoute, readPermissions } from '../live/content';
import type { Reader } from '../live/reader';
import { ContentFinder } from './content';

/** Takes away what the specs do not give, on an object where no Terraform resource would. Says what it took. */
export async function revokeUndeclared(estate: Estate, name: string, reader: Reader): Promise<string[]> {
  const { client } = reader;
  const unreadable = (): never => {
    throw new WorkspaceError(`nothing was revoked: ${reader.gaps[0]?.reason ?? `${name} does not exist`}`);
  };
  const object = [...objectsWith(estate, 'content'), ...estate.warehouses.values()].find(
    (candidate) => targetName(candidate) === name,
  );
  if (object) {
    const id = (await new ContentFinder(estate, reader).find(object))?.id ?? unreadable();
    const live = (await readPermissions(reader, object.kind, id, object.title)) ?? unreadable();
    const caller = await callerName(reader);
    const kept = live.filter(
      (entry) =>
        entryName(entry) === caller ||
        entry.permission_level === 'IS_OWNER' ||
        object.permissions.some(({ principal }) => principal.id === entryName(entry)),
    );
    await client.call('PUT', permissionsRoute(object.kind, id), { access_control_list: kept });
    return live
      .filter((entry) => !kept.includes(entry))
      .map((entry) => `${entry.permission_level} from ${entryName(entry)}`);
  }
  const targets = securables(estate).filter(
    (candidate) => candidate.name === name.toLowerCase() && candidate.grantMode === 'exclusive',
  );
  if (targets.length === 0) {
    throw new UsageError(`${quoted(name)} is not the full name of a declared object whose grants are exclusive`);
  }
  const revoked: string[] = [];
  for (const target of targets) {
    const changes = [...((await readGrants(reader, target)) ?? unreadable())].flatMap(([principal, held]) => {
      const remove = held.filter(
        (privilege) =>
          !target.grants.some((grant) => grant.principal.id === principal && grant.privilege === privilege),
      );
      return remove.length > 0 ? [{ principal, remove }] : [];
    });
    if (changes.length > 0) await client.call('PATCH', grantsRoute(target), { changes });
    revoked.push(...changes.map(({ principal, remove }) => `${remove.join(', ')} from ${principal}`));
  }
  return revoked;
}
