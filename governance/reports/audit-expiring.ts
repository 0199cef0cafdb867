import { groupBy, sortedBy } from '../../model/common/text';
import { type Estate, securables } from '../../model/estate';
import { targetName } from '../../model/names';
import { type Location, place } from '../../model/source/file';
import { givenOn } from './audit-grants';

export const SOON_DAYS = 30;

const DAY_MS = 86_400_000;

/** A grant or waiver, as it is written once. */
export interface ExpiringEntry extends Location {
  env: string;
  kind: 'grant' | 'waiver';
  principal?: string;
  privileges?: string[];
  rule?: string;
  objects: string[];
  reason?: string;
  expires: string;
  /** Zero on its last day. */
  daysLeft: number;
}

/** What holds on the date, and ends within `SOON_DAYS` of it. The first to end comes first. */
export function expiringOf(estate: Estate, date: string): ExpiringEntry[] {
  const env = estate.environment;
  const ending = (expires: string | undefined): { expires: string; daysLeft: number }[] => {
    if (expires === undefined) return [];
    const daysLeft = (Date.parse(expires) - Date.parse(date)) / DAY_MS;
    return daysLeft >= 0 && daysLeft <= SOON_DAYS ? [{ expires, daysLeft }] : [];
  };
  const onObjects = securables(estate)
    .filter(({ grants }) => grants.some(({ expires }) => expires))
    .flatMap((object) =>
      givenOn(object).flatMap(({ principal, privileges, reason, expires, at }) =>
        ending(expires).map((end): ExpiringEntry => {
          const objects = [targetName(object)];
          return { env, kind: 'grant', principal, privileges, objects, reason, ...end, ...at.location };
        }),
      ),
    );
  const written = groupBy(onObjects, (entry) =>
    [place(entry), entry.principal, entry.expires, entry.privileges].join(),
  );
  const grants = [...written.values()].map((same) => ({
    ...(same[0] as ExpiringEntry),
    objects: same.flatMap(({ objects }) => objects),
  }));
  const waivers = estate.waivers.flatMap(({ rule, objects, reason, expires, at }) =>
    ending(expires).map((end): ExpiringEntry => ({
      env,
      kind: 'waiver',
      rule,
      objects,
      reason,
      ...end,
      ...at.location,
    })),
  );
  return sortedBy([...grants, ...waivers], ({ expires }) => expires);
}
