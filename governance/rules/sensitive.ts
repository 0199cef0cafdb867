import { codeTokens, dottedNames } from '../../formats/sql/tokens';
import { listed } from '../../model/common/text';
import type { View } from '../../model/kinds/view';
import { columnKey, columnNamed } from '../../model/names';
import type { Access } from '../access/access';
import { NOBODY } from '../access/directory';
import type { Exposure, SensitiveColumn } from '../access/sensitive';
import { guardOn, maskSeen } from '../access/visibility';
import { defineRule } from './rule';

export const sensitiveUnmasked = defineRule({
  id: 'sensitive-unmasked',
  why: 'Everyone who can read the table sees a column that has no mask.',
  check: ({ sensitive }) =>
    sensitive
      .filter(({ mask, table }) => !mask && table.kind === 'table')
      .map(({ table, column, at, tags }) => ({
        at,
        object: columnKey(table.name, column),
        message: `${table.name}.${column} is tagged ${listed(tags.map(({ key }) => key))}, and has no mask`,
        hint: 'give the column a mask',
      })),
});

/** How a column's real values get to an object, if they do. A mask tests who is asking, and some ask as someone else. */
function howExposed(
  { table, column, mask }: SensitiveColumn,
  { object }: Exposure,
  access: Access,
): string | undefined {
  if (object.kind === 'share') return 'and so leaves the account';
  if (!mask || table.kind !== 'table') return 'with no mask';
  if (object.kind === 'index') return 'as a copy, which has no mask';
  if (object.kind === 'dashboard' && object.embedCredentials) {
    return 'as its publisher, who may be exempt from its mask';
  }
  const pipeline = object.kind === 'table' ? access.estate.pipelines.get(object.flow?.pipeline ?? '') : undefined;
  const asker = object.kind === 'alert' ? object.runAs : pipeline?.runAs;
  if (!asker) return pipeline && `as whoever runs pipeline ${pipeline.name}, who may be exempt from its mask`;
  return maskSeen(access, asker, guardOn(access, asker, table, column))
    ? undefined
    : `as ${asker.name}, who is exempt from its mask`;
}

export const sensitiveExposed = defineRule({
  id: 'sensitive-exposed',
  why: "A view, dashboard, alert or Genie space passes a column's values on to people who have no grant on its table.",
  check: ({ sensitive, access }) =>
    sensitive.flatMap((source) =>
      source.reaches.flatMap((exposure) => {
        const { table, column, at, mask } = source;
        const { object, possibly, covered } = exposure;
        const how = covered ? undefined : howExposed(source, exposure, access);
        if (!how) return [];
        const message = `the sensitive column ${table.name}.${column} ${possibly ? 'may reach' : 'reaches'} ${object.kind} ${object.name} ${how}`;
        return [
          {
            at: object.at,
            object: object.name,
            message,
            hint:
              object.kind === 'table'
                ? 'mask the column there, or leave it out'
                : mask || object.kind === 'share' || object.kind === 'index'
                  ? 'leave the column out'
                  : 'mask the column, or leave it out',
            related: [{ at, message: 'tagged here' }],
          },
        ];
      }),
    ),
});

const HIDING =
  /^(is_account_group_member|is_member|session_user|current_user|mask|ai_mask|sha|sha1|sha2|md5|aes_encrypt)$/;

/** A view is taken to hide something when it tests who asks, scrambles a value, or blanks a sensitive column. */
function isMasking({ sql }: View, { estate }: Access, sensitive: readonly SensitiveColumn[]): boolean {
  if (!sql) return false;
  const { columns, tables, functions } = sql.info;
  const blanks = sensitive.some(({ table, column }) => {
    const output = tables.includes(table.name)
      ? columnNamed(
          columns.map((own) => ({ ...own, name: own.name ?? '' })),
          column,
        )
      : undefined;
    return output?.sources.length === 0;
  });
  const callsPolicy = functions.some((name) => {
    const called = estate.functions.get(name);
    return called && (called.role !== 'function' || called.sql?.info.groups.length);
  });
  return (
    blanks ||
    callsPolicy ||
    dottedNames(codeTokens(sql.text)).some(
      ({ name, isCall }) => HIDING.test(name) && (isCall || name.endsWith('_user')),
    )
  );
}

export const viewBypassed = defineRule({
  id: 'view-bypassed',
  why: 'A view hides nothing from those who can read the table behind it.',
  check: ({ estate, access, sensitive }) =>
    [...estate.views.values()].flatMap((view) => {
      const { directory } = access;
      const tables = (view.sql?.info.tables ?? []).flatMap((name) => estate.tables.get(name) ?? []);
      if (tables.length === 0 || !isMasking(view, access, sensitive)) return [];
      // The view's owner must read the table, and those who write it see it anyway.
      const trusted = view.owner ? directory.within(view.owner) : NOBODY;
      return tables.flatMap((table) => {
        const both = directory.list(
          access.who('read', view) & access.who('read', table) & ~trusted & ~access.who('write', table),
        );
        const [first] = both;
        if (!first) return [];
        const related = access
          .via(first, ['read'], table)
          .flatMap(({ text, at }) => (at ? [{ at, message: text }] : []));
        const message = `${listed(
          both.map(({ name }) => name),
          'and',
          6,
        )} can read ${table.name}, the table behind the masking view ${view.name}`;
        return [
          {
            at: view.at,
            object: view.name,
            message,
            hint: 'grant on the view alone, or put a mask or filter on the table',
            related,
          },
        ];
      });
    }),
});
