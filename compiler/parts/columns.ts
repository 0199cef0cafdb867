import type { z } from 'zod';
import { quoted } from '../../model/common/text';
import type { Column } from '../../model/kinds/table';
import type { Origin } from '../../model/source/origin';
import type { Context } from '../resolve/context';
import type { Site } from '../resolve/entry';
import { choice, flag, optional, required, struct, text } from '../schema/builders';
import { maskKey, resolveMask } from './attachment';
import { resolveTags, tagsKey } from './securable';

export const columnSchema = struct({
  name: required(text.min(1).max(255), 'Its case is kept.'),
  type: required(text, 'A Databricks SQL type. Inside { }, quote one that holds a comma.'),
  nullable: optional(flag, 'Default: true, or false in a primary key.'),
  description: optional(text, 'Stored as its comment.'),
  identity: optional(
    choice('always', 'default'),
    'Numbers the rows of a new table: always, or when no value is given.',
  ),
  renamed_from: optional(text, 'Its earlier name. The column is renamed and keeps its data.'),
  tags: tagsKey,
  mask: maskKey,
});

/** Reports characters that the provider would put into SQL unescaped. */
export function checkCarried(
  what: string,
  value: string | undefined,
  at: Origin,
  forbidden: RegExp,
  { problems }: Context,
): void {
  const found = value === undefined ? null : forbidden.exec(value);
  if (!found) return;
  const name = { '\\': 'a backslash', "'": 'a single quote', '`': 'a backtick' }[found[0]] ?? quoted(found[0]);
  problems.add(
    'unsupported-text',
    at.within(found.index),
    `${what} holds ${name}, which the Databricks provider cannot carry`,
    `write it without ${name}`,
  );
}

export function resolveColumn(
  spec: z.output<typeof columnSchema>,
  site: Site,
  madeBy: 'provider' | 'pipeline' | 'others',
  context: Context,
): Column {
  const { at } = site;
  const type = context.type(spec.type, at.get('type')) ?? '';
  if (madeBy === 'provider') {
    checkCarried('a column name', spec.name, at.get('name'), /[`\p{Cc}]/u, context);
    checkCarried('the description', spec.description, at.get('description'), /\\/, context);
  } else if (madeBy === 'others' && spec.renamed_from !== undefined) {
    context.problems.add(
      'unmanaged-setting',
      at.get('renamed_from').key,
      'a column cannot be renamed when managed is false',
    );
  }
  if (spec.identity && type && type !== 'bigint') {
    context.problems.add('invalid-type', at.get('type'), `an identity column cannot be ${type}`, 'make it bigint');
  }
  const tags = resolveTags(spec.tags, at, context);
  if (tags.length > 0) checkCarried('the name of a tagged column', spec.name, at.get('name'), /[./?#%,]/, context);
  return {
    name: spec.name,
    at: at.get('name'),
    type,
    nullable: spec.nullable ?? true,
    description: spec.description?.trim() || undefined,
    identity: spec.identity,
    renamedFrom: spec.renamed_from,
    tags,
    mask: spec.mask === undefined ? undefined : resolveMask(spec.mask, { ...site, at: at.get('mask') }, context),
  };
}
