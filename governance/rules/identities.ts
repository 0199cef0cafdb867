import { reachable } from '../../model/common/graph';
import { listed } from '../../model/common/text';
import type { DataObject, Estate } from '../../model/estate';
import type { Principal } from '../../model/kinds/principal';
import { guardsOf, isGuarded, type Table } from '../../model/kinds/table';
import { columnKey } from '../../model/names';
import type { Attachment } from '../../model/parts/attachment';
import type { Access } from '../access/access';
import { doubtsAbout } from '../access/doubts';
import { identityOf, sourcesOf } from '../access/sources';
import { hiddenFrom } from '../access/visibility';
import { guardName } from '../objects/labels';
import { defineRule, type Finding } from './rule';

/** Pipelines, views and functions read with the rights of one identity, and not with those of their readers. */

/** The sources that an identity is proved to have no access to. Which grant a storage path needs is not worked out. */
function unreadable(
  access: Access,
  identity: Principal,
  object: DataObject,
): { names: string; hint: string } | undefined {
  const { estate, directory } = access;
  // A pipeline's tables belong to its identity.
  const isOwn = (source: DataObject): boolean =>
    source.kind === 'table' && directory.identities(identity).has(identityOf(estate, source)?.id ?? '');
  const isNamed = ({ kind, name }: DataObject): boolean =>
    kind === 'table'
      ? 'sql' in object && Boolean(object.sql?.info.tables.includes(name))
      : kind !== 'external location';
  const blocked = sourcesOf(estate, object).filter(
    (source) =>
      !access.can(identity, 'read', source) &&
      isNamed(source) &&
      !isOwn(source) &&
      doubtsAbout(access, identity, 'read', source, false).length === 0,
  );
  const [first] = blocked;
  const names = listed(
    blocked.map(({ name }) => name),
    'or',
    4,
  );
  return first && { names, hint: `${identity.name} lacks ${listed(access.missing(identity, 'read', first))}` };
}

/** A quarantine has the query of its table, which is judged in its place. */
function queried({ pipelines }: Estate) {
  return [...pipelines.values()].flatMap((pipeline) =>
    pipeline.tables.flatMap((table) =>
      table.sql && !table.flow?.quarantineOf ? { pipeline, table, at: table.sql.at } : [],
    ),
  );
}

export const pipelineCannotRead = defineRule({
  id: 'pipeline-cannot-read',
  why: 'A pipeline reads as its own identity, and its update fails on a source that this cannot read.',
  check: ({ estate, access }) =>
    queried(estate).flatMap(({ pipeline: { name, runAs }, table, at }): Finding[] => {
      const lack = runAs && unreadable(access, runAs, table);
      if (!lack) return [];
      const message = `pipeline ${name} makes ${table.name} as ${runAs.name}, who cannot read ${lack.names}`;
      return [{ at, object: table.name, message, hint: lack.hint }];
    }),
});

/** The filters, and the masks on columns, that a query meets: on its own tables, and behind its views and functions. */
function guardsMet(estate: Estate, table: Table): { source: Table; guard: Attachment }[] {
  const infos = [
    ...reachable(table.sql ? [table.sql.info] : [], ({ tables, functions }) => [
      ...tables.flatMap((name) => estate.views.get(name)?.sql?.info ?? []),
      ...functions.flatMap((name) => estate.functions.get(name)?.sql?.info ?? []),
    ]),
  ];
  const sources = new Set(infos.flatMap(({ tables }) => tables.flatMap((name) => estate.tables.get(name) ?? [])));
  const isRead = ({ name }: Table, column: string): boolean =>
    infos.some(({ columnsRead }) => columnsRead.includes(columnKey(name, column)) || columnsRead.includes(`${name}.*`));
  return [...sources].flatMap((source) =>
    guardsOf(source).flatMap((guard) =>
      guard.column === undefined || isRead(source, guard.column) ? { source, guard } : [],
    ),
  );
}

export const pipelineStoresHidden = defineRule({
  id: 'pipeline-stores-hidden',
  why: 'A pipeline stores what filters and masks show to its own identity, and no later reader gets the rest back.',
  check: ({ estate, access }) =>
    queried(estate).flatMap(({ pipeline: { name, runAs }, table, at }): Finding[] => {
      const met = guardsMet(estate, table).find(
        ({ guard }) => !runAs || access.directory.has(hiddenFrom(access, guard), runAs),
      );
      if (!met) return [];
      const { source, guard } = met;
      const isSure = runAs !== undefined && estate.functions.get(guard.use)?.policy !== undefined;
      const as = `${runAs?.name ?? 'whoever applies'}, who ${isSure ? 'is not' : 'may not be'} exempt`;
      const loss = guard.column === undefined ? 'lacks rows' : 'stores masked values';
      const exempt = runAs
        ? `exempt ${runAs.name} in ${guard.use}`
        : `set run_as to a principal that ${guard.use} exempts`;
      return [
        {
          at,
          object: table.name,
          message: `pipeline ${name} runs as ${as} from the ${guardName(guard.column)} of ${source.name}, and then ${table.name} ${loss}`,
          hint: `${exempt}, and guard ${table.name} itself; waive this if the copy is meant to hold less`,
          related: [{ at: guard.at, message: `the ${guardName(guard.column)} is set here` }],
        },
      ];
    }),
});

export const pipelineTableExposed = defineRule({
  id: 'pipeline-table-exposed',
  why: "A pipeline keeps a table's rows in an internal table of the same schema, which is reported to have no filter or mask.",
  check: ({ estate, access }) =>
    [...estate.pipelines.values()].flatMap(({ tables, runAs }) =>
      tables.filter(isGuarded).flatMap((table): Finding[] => {
        const { directory } = access;
        const [, schema] = access.chain(table);
        if (!schema) return [];
        const readers = access.who('read', schema) & ~directory.only(runAs ?? { id: '' });
        const guard = guardsOf(table).find((one) => readers & hiddenFrom(access, one));
        const exposed = guard ? directory.list(readers & hiddenFrom(access, guard)) : [];
        const [first] = exposed;
        if (!guard || !first) return [];
        const names = listed(
          exposed.map(({ name }) => name),
          'and',
          4,
        );
        return [
          {
            at: guard.at,
            object: table.name,
            message: `${names} can read every table in ${schema.name}, and so may read ${table.name} without its ${guardName(guard.column)}`,
            hint: 'grant on the tables, and not on their schema or catalog, or move this table to a schema of its own',
            related: access.via(first, ['read'], schema).flatMap(({ text, at }) => (at ? { at, message: text } : [])),
          },
        ];
      }),
    ),
});

export const ownerCannotRead = defineRule({
  id: 'owner-cannot-read',
  why: "A view or function reads with its owner's rights, so every query of it fails when the owner lacks them.",
  check: ({ estate, access }) =>
    [...estate.views.values(), ...estate.functions.values()].flatMap((object): Finding[] => {
      const { kind, name, owner } = object;
      const lack = owner && object.managed && unreadable(access, owner, object);
      if (!lack) return [];
      const message = `${kind} ${name} reads as its owner ${owner.name}, who cannot read ${lack.names}`;
      return [{ at: object.at.get('owner'), object: name, message, hint: lack.hint }];
    }),
});

export const ownerNeedsAdmin = defineRule({
  id: 'owner-needs-admin',
  why: 'Only a metastore admin can hand a view, function or model to anyone but themselves or a group that they are in.',
  check: ({ estate }) =>
    [...estate.views.values(), ...estate.functions.values(), ...estate.models.values()].flatMap(
      ({ kind, name, at, owner, managed, adopt }): Finding[] =>
        // What is adopted may have that owner already.
        managed && !adopt && owner && owner.kind !== 'group'
          ? [
              {
                at: at.get('owner'),
                object: name,
                message: `only ${owner.name} or a metastore admin can apply ${kind} ${name} with this owner`,
                hint: 'name a group that whoever applies is in, or turn this rule off if one of those two applies',
              },
            ]
          : [],
    ),
});
