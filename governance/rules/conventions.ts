import vm from 'node:vm';
import { choice, flag, list, mapOf, optional, text } from '../../compiler';
import { listed, quoted } from '../../model/common/text';
import { securables } from '../../model/estate';
import { shortName } from '../../model/names';
import type { Tag } from '../../model/parts/securable';
import type { Origin } from '../../model/source/origin';
import type { Access } from '../access/access';
import { defineRule } from './rule';

const KINDS = ['catalog', 'schema', 'table', 'view', 'volume', 'function', 'column'] as const;
const kinds = optional(
  list(choice(...KINDS)),
  'The kinds that it applies to. Default: catalog, schema, table, view, volume.',
);

/** What a rule without the option `kinds` looks at. */
export const USUAL_KINDS: readonly string[] = KINDS.slice(0, 5);

interface Subject {
  kind: string;
  name: string;
  short: string;
  at: Origin;
  description?: string;
  tags: Tag[];
}

/** The managed objects of these kinds. Those of others are not ours to name or describe. */
function subjects({ estate }: Access, wanted: readonly string[] = USUAL_KINDS): Subject[] {
  const objects = securables(estate).filter(({ managed, kind }) => managed && wanted.includes(kind));
  const tables = wanted.includes('column') ? [...estate.tables.values()].filter(({ managed }) => managed) : [];
  return [
    ...objects.map((object) => ({ ...object, short: shortName(object.name) })),
    ...tables.flatMap((table) =>
      (table.columns ?? []).map((column) => ({
        ...column,
        kind: 'column',
        name: `${table.name}.${column.name}`,
        short: column.name,
      })),
    ),
  ];
}

export const noOwner = defineRule({
  id: 'no-owner',
  why: 'An object with no owner belongs to whoever applied it first.',
  options: {
    each: optional(
      flag,
      'true: every object needs an owner of its own. By default that of its schema or catalog will do.',
    ),
  },
  check: ({ access, estate, options }) =>
    securables(estate)
      .filter(
        (object) =>
          object.managed && (options.each ? !object.owner : access.chain(object).every(({ owner }) => !owner)),
      )
      .map(({ kind, name, at }) => ({
        at,
        object: name,
        message: `${kind} ${name} has no owner`,
        hint: `set owner to a group${options.each ? '' : ', here or on what holds it'}`,
      })),
});

export const ownedByPerson = defineRule({
  id: 'owned-by-person',
  why: 'An object that a person owns is stranded when they leave.',
  check: ({ estate }) =>
    securables(estate)
      .filter(({ owner }) => owner?.kind === 'user')
      .map(({ kind, name, owner, at }) => ({
        at: at.get('owner'),
        object: name,
        message: `${kind} ${name} is owned by the person ${owner?.name}`,
        hint: 'set owner to a group',
      })),
});

export const requiredTags = defineRule({
  id: 'required-tags',
  why: 'Tags are how objects are found, charged and governed.',
  level: 'off',
  options: { tags: list(text).min(1).describe('The keys that each must have.'), kinds },
  check: ({ access, options }) =>
    subjects(access, options.kinds).flatMap(({ kind, name, at, tags }) => {
      const missing = options.tags.filter((key) => !tags.some((tag) => tag.key === key));
      return missing.length > 0 && kind !== 'function'
        ? [
            {
              at,
              object: name,
              message: `${kind} ${name} has no tag ${listed(missing, 'or')}`,
              hint: 'add it under tags',
            },
          ]
        : [];
    }),
});

export const requiredDescription = defineRule({
  id: 'required-description',
  why: 'People and Genie choose data by its description.',
  level: 'off',
  options: { kinds },
  check: ({ access, options }) =>
    subjects(access, options.kinds)
      .filter(({ description }) => !description)
      .map(({ kind, name, at }) => ({
        at,
        object: name,
        message: `${kind} ${name} has no description`,
        hint: 'add description',
      })),
});

function isRegExp(source: string): boolean {
  try {
    return new RegExp(source, 'u') instanceof RegExp;
  } catch {
    return false;
  }
}

export const naming = defineRule({
  id: 'naming',
  why: 'Names that follow one pattern can be guessed, and matched by grants.',
  level: 'off',
  options: {
    patterns: mapOf(text.refine(isRegExp, 'write a regular expression'))
      .refine(
        (patterns) => [...patterns.keys()].every((kind) => KINDS.some((known) => known === kind)),
        `its keys are ${listed(KINDS)}`,
      )
      .describe('For each kind, a regular expression that the whole of its short name must match.'),
  },
  check: ({ access, options }) =>
    [...options.patterns].flatMap(([kind, source]) => {
      const all = subjects(access, [kind]);
      // The expression comes from a spec, and may take for ever.
      const sandbox = { names: all.map(({ short }) => short), pattern: new RegExp(`^(?:${source})$`, 'u') };
      const fits = vm.runInNewContext('names.map((name) => pattern.test(name))', sandbox, {
        timeout: 5000,
      }) as boolean[];
      return all.flatMap(({ name, short, at }, index) =>
        fits[index]
          ? []
          : [
              {
                at,
                object: name,
                message: `the ${kind} name ${quoted(short)} does not match ${source}`,
                hint: 'rename it',
              },
            ],
      );
    }),
});
