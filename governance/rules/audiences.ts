import { listed } from '../../model/common/text';
import { type Content, objectsWith } from '../../model/estate';
import { EVERYONE, type Principal } from '../../model/kinds/principal';
import type { Access } from '../access/access';
import { sourcesOf } from '../access/paths';
import { guardOn, guardsOn, rowsSeen } from '../access/visibility';
import { defineRule, type Finding } from './rule';

/** A group whose members the specs list is judged by them, and not by itself. */
function isLeaf({ estate }: Access, { id }: Principal): boolean {
  return !estate.groups.get(id)?.members?.length;
}

export const filterLeavesNoRows = defineRule({
  id: 'filter-leaves-no-rows',
  why: 'A reader whom the filter does not list gets an empty result and no error.',
  check({ estate, access }) {
    const { directory } = access;
    const filters = [...estate.tables.values()].flatMap((table) =>
      guardsOn(table).map((filter) => ({ table, filter })),
    );
    return filters.flatMap(({ table, filter }) => {
      const readers = access.who('read', table);
      // Open to all and filtered is the usual way to let the filter alone decide.
      if (directory.has(readers, EVERYONE)) return [];
      const blind = directory
        .list(readers)
        .filter(
          (principal) =>
            isLeaf(access, principal) &&
            guardOn(access, principal, table) === filter &&
            rowsSeen(access, principal, table).sees === 'none',
        );
      const message = `${listed(
        blind.map(({ name }) => name),
        'and',
        6,
      )} can read ${table.name}, and ${filter.use} leaves them no rows`;
      return blind.length > 0
        ? [
            {
              at: filter.at,
              object: table.name,
              message,
              hint: 'list them under allow or unrestricted, or take their grant away',
            },
          ]
        : [];
    });
  },
});

/** The first thing that a principal lacks to read all that an object reads. */
function unreadable(access: Access, principal: Principal, object: Content): { text: string; hint: string } | undefined {
  const blocked = sourcesOf(access.estate, object).filter((source) => !access.can(principal, 'read', source));
  const [source] = blocked;
  const text = `${principal.name} cannot read ${listed(
    blocked.map(({ name }) => name),
    'or',
    4,
  )}`;
  return source && { text, hint: `${principal.name} lacks ${listed(access.missing(principal, 'read', source))}` };
}

function runsAsViewer(object: Content): boolean {
  switch (object.kind) {
    case 'alert':
      return false;
    case 'dashboard':
      return !object.embedCredentials;
    case 'Genie space':
      return true;
  }
}

export const audienceCannotRead = defineRule({
  id: 'audience-cannot-read',
  why: "Dashboards and Genie run with the viewer's own rights, unless credentials are embedded.",
  check: ({ estate, access }) =>
    objectsWith(estate, 'content')
      .filter(runsAsViewer)
      .flatMap((object) =>
        object.permissions.flatMap(({ principal, at }): Finding[] => {
          const viewers = isLeaf(access, principal)
            ? [principal]
            : access.directory.list(access.directory.within(principal)).filter((member) => isLeaf(access, member));
          const lack = viewers.reduce<ReturnType<typeof unreadable>>(
            (found, viewer) => found ?? unreadable(access, viewer, object),
            undefined,
          );
          return lack
            ? [
                {
                  at,
                  object: object.name,
                  message: `${object.kind} ${object.name} is shared with ${principal.name}, and ${lack.text}`,
                  hint: lack.hint,
                },
              ]
            : [];
        }),
      ),
});

export const alertUnheard = defineRule({
  id: 'alert-unheard',
  why: 'An alert with no recipient fires in silence.',
  check: ({ estate }) =>
    [...estate.alerts.values()]
      .filter(({ recipients, paused }) => recipients.length === 0 && !paused)
      .map(({ name, at, severity }) => ({
        at,
        object: name,
        message: `nobody hears of alert ${name}`,
        hint: `add notify, or a route for severity ${severity}`,
      })),
});

export const alertCannotRead = defineRule({
  id: 'alert-cannot-read',
  why: 'An alert whose identity cannot run its query fails at every evaluation.',
  check: ({ estate, access }) =>
    [...estate.alerts.values()].flatMap((alert): Finding[] => {
      const { runAs, name } = alert;
      if (!runAs) return [];
      const found = { at: alert.at.get('run_as'), object: name };
      const lack = unreadable(access, runAs, alert);
      const warehouse = estate.warehouses.get(alert.warehouse);
      const users = access.directory.anyOf(warehouse?.permissions.filter(({ level }) => level !== 'CAN_VIEW') ?? []);
      const hasWarehouse = !warehouse?.managed || access.directory.has(users, runAs);
      return [
        ...(lack
          ? [{ ...found, message: `alert ${name} runs as ${runAs.name}, and ${lack.text}`, hint: lack.hint }]
          : []),
        ...(hasWarehouse
          ? []
          : [
              {
                ...found,
                message: `alert ${name} runs as ${runAs.name}, who cannot use warehouse ${alert.warehouse}`,
                hint: 'add it to the permissions of the warehouse',
              },
            ]),
      ];
    }),
});
