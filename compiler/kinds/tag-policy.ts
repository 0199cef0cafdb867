import { reachable } from '../../model/common/graph';
import { groupBy, listed, quoted, sortedBy, suggest } from '../../model/common/text';
import { parentsOf, securables } from '../../model/estate';
import { EVERYONE, type Principal } from '../../model/kinds/principal';
import { guardsOf, type Table } from '../../model/kinds/table';
import type { TagCondition, TagPolicy } from '../../model/kinds/tag-policy';
import type { Attachment, Audience } from '../../model/parts/attachment';
import type { Tag } from '../../model/parts/securable';
import { place } from '../../model/source/file';
import type { Origin } from '../../model/source/origin';
import { checkAttachment, findGuard } from '../parts/attachment';
import { described, each } from '../parts/described';
import type { Context } from '../resolve/context';
import { defineKind } from '../resolve/kind';
import { environments, flag, list, oneOrMore, optional, required, struct, text } from '../schema/builders';
import { checkNestedPolicies } from '../sql/link';
import { resolvePrincipals } from './principal';

export const governedTagSchema = struct({
  description: optional(text, 'What it means.'),
  values: optional(list(text.min(1).max(256)).max(500), 'The values that it may have. Without them it is key-only.'),
  managed: optional(
    flag,
    'false: something else creates it. It belongs to the whole account, so only one environment may manage it.',
  ),
  adopt: optional(flag, 'true: take over the one that already exists.'),
  environments,
});

export const governedTags = defineKind({
  key: 'governed_tags',
  label: 'governed tag',
  description: 'Tags with a fixed list of values, which policies can match on.',
  namespace: 'governed tag',
  schema: governedTagSchema,
  resolve(entry, context) {
    const { name, spec, at } = entry;
    const { managed = true, adopt = false, values = [] } = spec;
    if (managed && /[*./<>%&?\\=]/.test(name)) {
      context.problems.add('invalid-name', at, `${quoted(name)} cannot name a governed tag`);
    }
    // The provider fails on a tag with no description.
    const description = spec.description?.trim() || `The tag ${name}`;
    context.estate.governedTags.set(name, {
      kind: 'governed tag',
      ...described(entry, { description, values: [...values].sort() }),
      managed,
      adopt,
      description,
      values: [...new Set(values)].sort(),
    });
  },
});

function checkValue(key: string, value: string, at: Origin, { estate, problems }: Context): void {
  const governed = estate.governedTags.get(key);
  if (
    !governed ||
    governed.values.includes(value) ||
    (governed.values.length === 0 && (value === '' || !governed.managed))
  ) {
    return;
  }
  problems.add(
    'ungoverned-tag',
    at,
    `${quoted(value)} is not a value of the governed tag ${key}`,
    suggest(value, governed.values) ?? 'leave the value out',
  );
}

function conditions(written: readonly string[] | undefined, list: Origin, context: Context): TagCondition[] {
  return (written ?? []).map((condition, index) => {
    const [, key = '', value] = /^(.*?)(?:\s*=\s*(.*))?$/s.exec(condition.trim()) ?? [];
    const at = list.get(index);
    if (!context.declared('governed tag').has(key)) {
      context.problems.add(
        'ungoverned-tag',
        at,
        `${quoted(key)} is not a governed tag, and policies match no other`,
        context.hintFor('governed tag', key),
      );
    } else if (value !== undefined) checkValue(key, value, at, context);
    return { key, value };
  });
}

function holds({ key, value }: TagCondition, tags: readonly Tag[]): boolean {
  return tags.some((tag) => tag.key === key && (value === undefined || tag.value === value));
}

/** Notes on a table what the policy does there. */
function apply(policy: TagPolicy, table: Table, context: Context): void {
  const chain = [table, ...parentsOf(context.estate, table)];
  // The nearest value of a key hides those above it.
  const inherited = [...new Map(chain.toReversed().flatMap(({ tags }) => tags.map((tag) => [tag.key, tag]))).values()];
  if (!chain.includes(policy.on) || !policy.when.every((condition) => holds(condition, inherited))) return;
  const matches = policy.columns.map((condition) =>
    (table.columns ?? []).filter(({ tags }) => holds(condition, tags)).map(({ name }) => name),
  );
  const isMask = policy.role === 'column mask';
  const [masked = [], ...others] = isMask ? matches : [[undefined], ...matches];
  const at = policy.at.get(isMask ? 'mask' : 'row_filter');
  if (masked.length === 0) return;
  if (others.some((columns) => columns.length === 0)) {
    if (isMask) {
      context.problems.add(
        'policy-mismatch',
        at,
        `${table.name} lacks a column that this mask is given, so ${listed(masked as string[])} stays unmasked`,
        'tag that column',
        { severity: 'warning' },
      );
    }
    return;
  }
  const ambiguous = others.find((columns) => columns.length > 1);
  if (ambiguous) {
    context.problems.add(
      'policy-conflict',
      at,
      `${listed(ambiguous as string[])} of ${table.name} all match one argument of this policy`,
      'tag only one of them',
    );
  }
  for (const column of masked) {
    const attachment: Attachment = {
      use: policy.use,
      columns: others.map(([name]) => name ?? ''),
      at,
      audience: policy,
      column,
    };
    checkAttachment(attachment, table, column, context);
    table.tagged.push(attachment);
  }
}

/** Whether someone is sure to be under both, may be, or cannot be. */
function overlap(a: Audience, b: Audience, { estate }: Context): 'sure' | 'possible' | undefined {
  const inside = (principals: readonly Principal[]): Set<string> =>
    reachable(
      principals.map(({ id }) => id),
      (id) => estate.groups.get(id)?.members?.map(({ principal }) => principal.id) ?? [],
    );
  const exempt = inside([...a.except, ...b.except]);
  const [first, second] = [a, b].map(({ to }) => [...inside(to)].filter((id) => !exempt.has(id))) as [
    string[],
    string[],
  ];
  if (first.length === 0 || second.length === 0 || exempt.has(EVERYONE.id)) return undefined;
  return first.includes(EVERYONE.id) || second.includes(EVERYONE.id) || first.some((id) => second.includes(id))
    ? 'sure'
    : 'possible';
}

function checkConflicts(table: Table, context: Context): void {
  const everyone: Audience = { to: [EVERYONE], except: [] };
  for (const rivals of groupBy(guardsOf(table), ({ column }) => column).values()) {
    for (const [index, later] of rivals.entries()) {
      for (const earlier of rivals.slice(0, index)) {
        const isSame = earlier.use === later.use && earlier.columns.join() === later.columns.join();
        const shared = isSame ? undefined : overlap(earlier.audience ?? everyone, later.audience ?? everyone, context);
        if (!shared) continue;
        const target = later.column === undefined ? `the rows of ${table.name}` : `${table.name}.${later.column}`;
        const message = `${later.use} here and ${earlier.use} at ${place(earlier.at.location)} both reach ${target}${shared === 'sure' ? '' : ' for anyone who is in both audiences'}`;
        context.problems.add('policy-conflict', later.at, message, undefined, {
          severity: shared === 'sure' ? 'error' : 'warning',
          related: [{ at: earlier.at, message: 'the other' }],
          subject: table.name,
        });
      }
    }
  }
}

/** A quarantine holds the same data as its table, and may lie outside a policy that covers the table. */
function checkQuarantine({ name, at, flow, tagged }: Table, { estate, problems }: Context): void {
  const missed = estate.tables
    .get(flow?.quarantineOf ?? '')
    ?.tagged.find(({ use, column }) => !tagged.some((own) => own.use === use && own.column === column));
  if (!missed) return;
  problems.add(
    'policy-mismatch',
    at,
    `a policy applies ${missed.use} to ${flow?.quarantineOf}, and none applies it to its quarantine ${name}`,
    'put the policy on a schema or catalog that holds both',
    { related: [{ at: missed.at, message: 'the policy' }], subject: name },
  );
}

export const tagPolicySchema = struct({
  description: optional(text, 'Stored as its comment.'),
  on: required(text, 'The full name of the catalog, schema or table that it covers.'),
  mask: optional(text, 'The column mask that it applies.'),
  row_filter: optional(text, 'The row filter that it applies.'),
  columns: optional(
    oneOrMore(text),
    "For each parameter of the function, the tag of its column: key or key=value. A mask's first chooses the masked columns.",
  ),
  when: optional(oneOrMore(text), 'Tags that a table must have, itself or from its schema or catalog.'),
  to: optional(oneOrMore(text), 'Whom it applies to. Default: account users.'),
  except: optional(oneOrMore(text), 'Who sees the data as it is.'),
  environments,
});

export const tagPolicies = defineKind({
  key: 'policies',
  label: 'policy',
  description: 'Row filters and masks that reach tables and columns by their governed tags (ABAC).',
  namespace: 'policy',
  schema: tagPolicySchema,
  resolve(entry, context) {
    const { spec, at, scope } = entry;
    const { estate, problems } = context;
    const key = context.oneOf(spec, at, ['mask', 'row_filter']);
    if (!key) return context.missing(entry, 'a policy needs mask or row_filter');
    const level = (['catalog', 'schema', 'table'] as const)[Math.min(2, spec.on.split('.').length - 1)] ?? 'catalog';
    const name = context.find(level, spec.on, at.get('on')) ?? '';
    const on = estate.catalogs.get(name) ?? estate.schemas.get(name) ?? estate.tables.get(name);
    if (level === 'table' && name && context.declared('table').get(name)?.kind !== 'tables') {
      problems.add(
        'invalid-value',
        at.get('on'),
        `${name} is not a table`,
        'put the policy on the tables that it reads',
      );
    }
    const use = findGuard(spec[key] ?? '', { at: at.get(key), scope }, context);
    const people = (which: 'to' | 'except'): Principal[] =>
      sortedBy(
        resolvePrincipals(spec[which], at.get(which), context).map(({ principal }) => principal),
        ({ id }) => id,
      );
    const [to, except] = [spec.to?.length ? people('to') : [EVERYONE], people('except')];
    const [when, columns] = [
      conditions(spec.when, at.get('when'), context),
      conditions(spec.columns, at.get('columns'), context),
    ];
    if (key === 'mask' && columns.length === 0) {
      context.missing(entry, 'columns is missing', 'name the tag of the columns to mask, such as pii=email');
    }
    if (columns.length > 3 || Math.max(to.length, except.length) > 20) {
      problems.add(
        'service-limit',
        at,
        'a policy takes at most 3 columns, and 20 principals in to and in except',
        'use groups, or a function with fewer parameters',
      );
    }
    if (!on || use === undefined) return;
    // The function must fit even while no table has the tags.
    const given = [...(spec.columns ?? [])];
    const masked = key === 'mask' ? given.shift() : undefined;
    const before = problems.errors;
    if (key === 'row_filter' || masked !== undefined) {
      checkAttachment({ use, columns: given, at: at.get(key) }, { name }, masked, context);
    }
    const names = (principals: Principal[]): string[] => principals.map((principal) => principal.name);
    const settings = {
      description: spec.description,
      on: on.name,
      [key]: use,
      columns: spec.columns,
      when: spec.when,
      ...each('to', names(to)),
      ...each('except', names(except)),
    };
    const role = key === 'mask' ? 'column mask' : 'row filter';
    const policy: TagPolicy = {
      kind: 'policy',
      ...described(entry, settings, { functions: [use] }),
      role,
      description: spec.description?.trim() || undefined,
      on,
      use,
      when,
      columns,
      to,
      except,
    };
    estate.policies.set(entry.name, policy);
    if (problems.errors > before) return;
    for (const table of estate.tables.values()) apply(policy, table, context);
  },
  finish(context) {
    const { estate } = context;
    const columns = [...estate.tables.values(), ...estate.views.values()].flatMap(
      (relation): { tags: Tag[] }[] => relation.columns ?? [],
    );
    for (const { key, value, at } of [...securables(estate), ...columns].flatMap(({ tags }) => tags)) {
      checkValue(key, value, at, context);
    }
    for (const table of estate.tables.values()) {
      if (table.tagged.length > 0) checkConflicts(table, context);
      checkQuarantine(table, context);
    }
    checkNestedPolicies(context);
  },
});
