import { type JsonObject, listOf, objectOf, objectsOf, textOf } from '../../../model/common/json';
import { compare, groupBy } from '../../../model/common/text';
import { type Guard, parentsOf, targetOf } from '../wanted';
import type { Mentions } from './mentions';
import { isPolicy, type Tags, type Thing, type World } from './world';

/**
 * What stands between a table's cells and their readers. The planner cannot tell whether one function shows more than
 * another. It knows only that a cell shows no more than before while everything that covered it still does.
 */

export interface Cover {
  /** What decides the rows. */
  rows: Set<string>;
  /** The masks, by the column's id. */
  columns: Map<string, Set<string>>;
}

const TEXT = "\\s*'((?:[^'\\\\]|\\\\.)*)'\\s*";
const TEST = new RegExp(`\\s*has_?tag(?:_?value)?\\(${TEXT}(?:,${TEXT})?\\)\\s*(?:AND\\b|$)`, 'giy');
const unescaped = (text: string): string => text.replace(/\\(.)/g, '$1');

/** Undefined for a condition that is more than tests of tags joined by AND. */
function testOf(condition: string): ((tags: Tags) => boolean) | undefined {
  const tests = [...condition.matchAll(TEST)];
  if (tests.map(([text]) => text).join('') !== condition) return undefined;
  return (tags) =>
    tests.every(([, key = '', value]) =>
      value === undefined ? tags.has(unescaped(key)) : tags.get(unescaped(key)) === unescaped(value),
    );
}

export function functionOfPolicy(policy: JsonObject | undefined): string {
  return textOf(objectOf(policy?.column_mask ?? policy?.row_filter).function_name)?.toLowerCase() ?? '';
}

/** Whether a condition has this key as the first argument of any test, however that is written. */
export function namesTag(policy: JsonObject | undefined, key: string): boolean {
  const conditions = [policy?.when_condition, ...objectsOf(policy?.match_columns).map(({ condition }) => condition)];
  const firsts = conditions.flatMap((text) => [
    ...(textOf(text) ?? '').matchAll(/\(\s*r?(['"])((?:(?!\1)[^\\]|\\.)*)\1/gi),
  ]);
  return firsts.some(([, , text = '']) => unescaped(text) === key);
}

/** Works out covers in one state of the workspace, which must not change apart from its tables. */
export class Covers {
  private readonly policies: Map<string, Thing[]>;
  private readonly versions = new Map<string, string>();

  constructor(
    private readonly world: World,
    private readonly mentions: Mentions,
  ) {
    this.policies = groupBy([...world.values()].filter(isPolicy), ({ key }) => targetOf(key));
  }

  policiesOver(key: string): Thing[] {
    return [key, ...parentsOf(key)].flatMap((on) => this.policies.get(on) ?? []);
  }

  of(table: Thing): Cover {
    const guard = (given: Guard | undefined): string[] =>
      given ? [this.version(given.use) + JSON.stringify(given.columns ?? [])] : [];
    const cover: Cover = {
      // Other rows are as unknown as another filter.
      rows: new Set([JSON.stringify([table.location, table.isStale ?? false]), ...guard(table.filter)]),
      columns: new Map(table.columns.map(({ id, mask }) => [id, new Set(guard(mask))])),
    };
    for (const policy of this.policiesOver(table.key)) this.addPolicy(cover, table, policy);
    return cover;
  }

  private version(name: string): string {
    const known = this.versions.get(name) ?? this.mentions.version(`function ${name}`, this.world);
    this.versions.set(name, known);
    return known;
  }

  private addPolicy(cover: Cover, table: Thing, { policy = {}, definition = '' }: Thing): void {
    const above = parentsOf(table.key)
      .toReversed()
      .map((key) => this.world.get(key));
    const tags = new Map([...above, table].flatMap((thing) => [...(thing?.tags ?? [])]));
    const version = this.version(functionOfPolicy(policy));
    const applies = testOf(textOf(policy.when_condition) ?? '');
    const matchers = objectsOf(policy.match_columns).map(({ alias, condition }) => ({
      alias,
      test: testOf(textOf(condition) ?? ''),
    }));
    if (!applies || matchers.some(({ test }) => !test)) {
      // Someone else's policy that cannot be read: any tag that it names may decide anything.
      const named = (own: Tags): string[] =>
        [...own]
          .filter(([key]) => definition.includes(key))
          .map(String)
          .sort(compare);
      const columns = table.columns.flatMap(({ id, tags: own }) => named(own).map((tag) => id + tag)).sort(compare);
      cover.rows.add(JSON.stringify([definition, version, named(tags), columns]));
      return;
    }
    const matched = new Map(
      matchers.map(({ alias, test }) => [
        alias,
        table.columns.filter((column) => test?.(column.tags)).map(({ id }) => id),
      ]),
    );
    if (!applies(tags) || [...matched.values()].some((ids) => ids.length === 0)) return;
    const call = objectOf(policy.column_mask ?? policy.row_filter);
    const given = objectsOf(call.using).map(({ alias, constant }) => matched.get(alias)?.toSorted(compare) ?? constant);
    const audience = [policy.to_principals, policy.except_principals].map((list) => listOf(list).toSorted());
    const guard = version + JSON.stringify([given, audience]);
    if (!policy.column_mask) cover.rows.add(guard);
    else for (const id of matched.get(call.on_column) ?? []) cover.columns.get(id)?.add(guard);
  }
}

function includesAll(now: ReadonlySet<string> | undefined, then: ReadonlySet<string> | undefined): boolean {
  return now !== undefined && then !== undefined && [...then].every((guard) => now.has(guard));
}

/** Whether each cell shows no more than it does under one of the other covers. */
export function isWithin(cover: Cover, ...others: (Cover | undefined)[]): boolean {
  const candidates = others.filter((other) => includesAll(cover.rows, other?.rows));
  return (
    candidates.length > 0 &&
    [...cover.columns].every(([id, masks]) => candidates.some((other) => includesAll(masks, other?.columns.get(id))))
  );
}
