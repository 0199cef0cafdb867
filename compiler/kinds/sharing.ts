import { z } from 'zod';
import { sortedBy, withArticle } from '../../model/common/text';
import { relationOf } from '../../model/estate';
import type { Shared, SharedTable } from '../../model/kinds/sharing';
import { isGuarded } from '../../model/kinds/table';
import { columnNamed } from '../../model/names';
import type { Described } from '../../model/parts/described';
import { knownColumns } from '../../model/shapes';
import type { Origin } from '../../model/source/origin';
import { described, each } from '../parts/described';
import { findColumn } from '../parts/find-column';
import { refuseUnmanaged } from '../parts/securable';
import type { Context } from '../resolve/context';
import type { Entry } from '../resolve/entry';
import { defineKind } from '../resolve/kind';
import { environments, flag, list, mapOf, oneOrMore, optional, required, struct, text } from '../schema/builders';
import { tablesBehind } from '../sql/link';
import { secret } from './destination';
import { resolvePrincipal } from './principal';

const common = {
  description: optional(text, 'Stored as its comment.'),
  adopt: optional(flag, 'true: take over the one of this name that already exists.'),
  environments,
};
const owner = optional(text, 'The principal that owns it.');
const managed = optional(flag, 'false: something else creates it.');

function shared(
  entry: Entry<{ description?: string; adopt?: boolean; owner?: string; managed?: boolean }>,
  settings: Described['settings'],
  context: Context,
): Shared {
  const { spec, at } = entry;
  const resolved = spec.owner === undefined ? undefined : resolvePrincipal(spec.owner, at.get('owner'), context);
  const description = spec.description?.trim() || undefined;
  return {
    ...described(entry, { description, owner: resolved?.name, ...settings }),
    managed: spec.managed ?? true,
    adopt: spec.adopt ?? false,
    description,
    owner: resolved,
  };
}

export const recipientSchema = struct({
  ...common,
  owner,
  managed,
  sharing_id: optional(
    text.regex(/^(aws|azure|gcp):[\w-]+:[0-9a-f-]{36}$/, 'write it like aws:eu-west-1:<metastore id>'),
    'The sharing identifier of a recipient on Databricks. Without it, the recipient gets a token.',
  ),
  allowed_ips: optional(
    list(
      text.refine(
        (given) => z.regexes.ipv4.test(given) || z.regexes.cidrv4.test(given),
        'write an IPv4 address or range',
      ),
    ).min(1),
    'The addresses that its token works from.',
  ),
});

export const recipients = defineKind({
  key: 'recipients',
  label: 'recipient',
  description: 'Organisations outside the account that read shares.',
  namespace: 'recipient',
  schema: recipientSchema,
  resolve(entry, context) {
    const { sharing_id: sharingId, allowed_ips: allowedIps } = entry.spec;
    context.oneOf(entry.spec, entry.at, ['sharing_id', 'allowed_ips']);
    refuseUnmanaged(entry, ['allowed_ips', 'adopt'], context);
    context.estate.recipients.set(entry.name, {
      kind: 'recipient',
      ...shared(entry, { sharing_id: sharingId, allowed_ips: allowedIps }, context),
      sharingId,
      allowedIps,
    });
  },
});

export const providerSchema = struct({
  ...common,
  managed,
  profile: optional(secret, 'The credential file that the provider sent, as {secret: name}.'),
});

export const providers = defineKind({
  key: 'providers',
  label: 'provider',
  description:
    'Organisations whose shares become catalogs here. One on Databricks appears by itself: declare it with managed: false.',
  namespace: 'provider',
  schema: providerSchema,
  resolve(entry, context) {
    const { profile, managed: isManaged = true } = entry.spec;
    if (isManaged && !profile) {
      context.missing(entry, 'profile is missing', 'add profile: {secret: name}, or managed: false');
    }
    refuseUnmanaged(entry, ['profile', 'adopt'], context);
    context.estate.providers.set(entry.name, {
      kind: 'provider',
      ...shared(entry, { profile: profile?.secret }, context),
      profile,
    });
  },
});

const sharedTable = struct({
  name: required(text, 'A table or view.'),
  as: optional(text.regex(/^[^.\s]+\.[^.\s]+$/, 'write schema.table'), 'What recipients call it, as schema.table.'),
  history: optional(
    flag,
    'true: recipients can also read its earlier versions, deleted rows included. Default: false.',
  ),
  partitions: optional(
    list(mapOf(text).refine((partition) => partition.size > 0, 'name a partition column and its value')).min(1),
    'Shares only these partitions: each is a map of partition column to value.',
  ),
});

export const shareSchema = struct({
  ...common,
  owner,
  tables: required(list(z.union([text, sharedTable])).min(1), 'What it holds.'),
  recipients: optional(oneOrMore(text), 'Who reads it. Replaces all grants on the share.'),
});

function resolveTable(
  spec: z.output<typeof sharedTable>,
  at: Origin,
  scope: readonly string[],
  context: Context,
): SharedTable[] {
  const { estate, problems } = context;
  const name = context.find('table', spec.name, at.get('name'), scope);
  const relation = name === undefined ? undefined : relationOf(estate, name);
  if (name !== undefined && estate.vectorIndexes.has(name)) {
    problems.add('cannot-share', at.get('name'), `${name} is a vector index`);
  }
  if (!relation) return [];
  if (relation.kind === 'table' && relation.format !== 'DELTA') {
    problems.add(
      'cannot-share',
      at.get('name'),
      `${relation.name} is ${withArticle(relation.format)} table`,
      'share a Delta copy of it',
    );
  }
  if (estate.catalogs.get(relation.name.split('.', 1).join())?.share) {
    problems.add(
      'cannot-share',
      at.get('name'),
      `${relation.name} comes from a share itself`,
      'share a copy of it, if its provider allows that',
    );
  }
  const guarded = (relation.kind === 'table' ? [relation] : tablesBehind(relation, estate)).find(isGuarded);
  if (guarded) {
    problems.add(
      'cannot-share',
      at.get('name'),
      `${guarded === relation ? relation.name : `${relation.name} reads ${guarded.name}, which`} has a row filter or mask, and a share does not carry it`,
    );
  }
  if (relation.kind === 'view') context.forbid(spec, at, ['partitions', 'history'], 'on a view');
  const columns = knownColumns(estate, relation.name);
  const partitions = (spec.partitions ?? []).map((partition, index) =>
    [...partition].map(([written, value]) => {
      const where = at.get('partitions', index, written).key;
      const column = findColumn({ name: relation.name, columns }, written, where, context);
      if (
        relation.kind === 'table' &&
        relation.managed &&
        (relation.sql ?? !relation.flow) &&
        columnNamed(columns, column) &&
        !relation.partitionBy.some((known) => known.toLowerCase() === column.toLowerCase())
      ) {
        problems.add(
          'cannot-share',
          where,
          `${column} is not a partition column of ${relation.name}`,
          'share a view that selects these rows',
        );
      }
      return { column, value };
    }),
  );
  return [
    {
      name: relation.name,
      at: at.get('name'),
      isView: relation.kind === 'view',
      alias: spec.as?.toLowerCase(),
      history: spec.history ?? false,
      partitions,
    },
  ];
}

export const shares = defineKind({
  key: 'shares',
  label: 'share',
  description: 'Delta Sharing shares.',
  namespace: 'share',
  schema: shareSchema,
  resolve(entry, context) {
    const { spec, at, scope } = entry;
    const all = spec.tables.flatMap((given, index) =>
      resolveTable(typeof given === 'string' ? { name: given } : given, at.get('tables', index), scope, context),
    );
    const once = context.distinct('shared table', all, (table) => table);
    const tables = sortedBy(
      context.distinct('shared table', once, (table) => ({
        name: table.alias ?? table.name.replace(/^[^.]*\./, ''),
        at: table.at,
      })),
      ({ name }) => name,
    );
    const named = (spec.recipients ?? []).flatMap((written, index) => {
      const name = context.find('recipient', written, at.get('recipients', index));
      return name === undefined ? [] : [{ name, at: at.get('recipients', index) }];
    });
    const readers = sortedBy(
      context.distinct('recipient', named, (recipient) => recipient),
      ({ name }) => name,
    );
    const extent = ({ alias, history, partitions }: SharedTable): string =>
      [
        partitions
          .map((partition) => partition.map(({ column, value }) => `${column} = ${value}`).join(' and '))
          .join(' or ') || 'whole',
        history && 'with history',
        alias && `as ${alias}`,
      ]
        .filter(Boolean)
        .join(', ');
    const settings = {
      ...Object.fromEntries(tables.map((table) => [`tables ${table.name}`, extent(table)])),
      ...each(
        'recipients',
        readers.map(({ name }) => name),
      ),
    };
    context.estate.shares.set(entry.name, {
      kind: 'share',
      ...shared(entry, settings, context),
      reads: { tables: tables.map(({ name }) => name) },
      tables,
      recipients: readers,
    });
  },
});
