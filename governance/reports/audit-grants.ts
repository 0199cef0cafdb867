import { groupBy, unique } from '../../model/common/text';
import type { EstateObject } from '../../model/kinds';
import type { Grant } from '../../model/kinds/grant';
import type { Origin } from '../../model/source/origin';

/** What one principal is given on one object, on the same terms. */
export interface Given {
  principal: string;
  /** Or a permission level. */
  privileges: string[];
  reason?: string;
  expires?: string;
  at: Origin;
}

/** The USE privileges that a role implies are left out: they come and go with the grant that needs them. */
export function givenOn(object: EstateObject): Given[] {
  if ('permissions' in object) {
    return object.permissions.map(({ principal, level, at }) => ({
      principal: principal.name,
      privileges: [level],
      at,
    }));
  }
  const written = 'grants' in object ? object.grants.filter(({ impliedBy }) => impliedBy === undefined) : [];
  const alike = groupBy(written, ({ principal, expires, reason, at }) =>
    [principal.id, expires, reason, at.file.name].join('\0'),
  );
  return [...alike.values()].map((grants) => {
    const { principal, reason, expires, at } = grants[0] as Grant;
    return {
      principal: principal.name,
      privileges: unique(grants.map(({ privilege }) => privilege)),
      reason,
      expires,
      at,
    };
  });
}
