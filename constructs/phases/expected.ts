import { createHash } from 'node:crypto';
import { listOf, objectOf, objectsOf, textOf } from '../../model/common/json';
import { compare } from '../../model/common/text';
import { functionOfPolicy } from '../../workspace/runner/plan/cover';
import { CATALOG_TAGS, keyOf, nameOf, targetOf, typeOf, type WantedObject } from '../../workspace/runner/wanted';

/** What a plan expects to find of the things that only the runner sets, as lines of text. `sensors.ts` reads the same lines. */

export interface Expected {
  facts: string[];
  /** What has to be read for them. Each is a type in the plural, as the tags' API spells it, and a name. */
  objects: string[];
  tables: string[];
  tagged: string[];
  policyTargets: string[];
}

const plural = (key: string): string => `${typeOf(key)}s ${nameOf(key)}`;

function policyFact(key: string, { policy = {} }: WantedObject): string {
  const sorted = (list: unknown): string => (listOf(list) as string[]).toSorted(compare).join();
  const conditions = objectsOf(policy.match_columns).map((match) => textOf(objectOf(match).condition));
  const fields = [functionOfPolicy(policy), sorted(policy.to_principals), sorted(policy.except_principals)];
  return [key, ...fields, textOf(policy.when_condition) ?? '', conditions.join()].join(' | ');
}

/** With each run of white space as one space, since a server may lay the text out anew. */
function bodyDigest(sql: string[]): string {
  const text = sql
    .join('\n')
    .normalize()
    .trim()
    .replace(/[\t\n\f\r ]+/g, ' ');
  return createHash('sha1').update(text).digest('hex').slice(0, 12);
}

/** Terraform lowers a few letters in another way, so a name that is not ASCII is looked for as it is spelled. */
const spelling = (column: string): string => (/^[ -~]*$/.test(column) ? column.toLowerCase() : column);

function expect(
  entry: string,
  object: WantedObject,
  { facts, objects, tables, tagged, policyTargets }: Expected,
): void {
  const key = keyOf(typeOf(entry) === CATALOG_TAGS ? 'catalog' : typeOf(entry), nameOf(entry));
  const name = nameOf(key);
  const before = facts.length;
  if (object.policy) {
    facts.push(policyFact(key, object));
    policyTargets.push(plural(targetOf(key)));
    return void objects.push(plural(targetOf(key)));
  }
  const expectTags = (entity: string, tags: Record<string, string> | undefined): void => {
    if (tags) tagged.push(entity);
    for (const [tag, value] of Object.entries(tags ?? {})) facts.push(`tag ${entity} ${tag}=${value}`);
  };
  if (typeOf(key) === 'function' && object.sql) facts.push(`${key} ${bodyDigest(object.sql)}`);
  if (object.starts_held ?? object.pipeline ?? (typeOf(entry) === 'metric_view' || undefined)) facts.push(plural(key));
  if (object.row_filter) facts.push(`filter ${name} ${object.row_filter.use}`);
  expectTags(plural(key), object.tags);
  for (const { name: column, mask, tags } of object.columns ?? []) {
    if (mask) facts.push(`mask ${name}.${spelling(column)} ${mask.use}`);
    expectTags(`columns ${name}.${spelling(column)}`, tags);
  }
  if (object.row_filter ?? object.columns?.some(({ mask, tags }) => mask ?? tags)) tables.push(plural(key));
  if (facts.length > before) objects.push(plural(key));
}

export function expectedOf(entries: Iterable<[entry: string, object: WantedObject]>): Expected {
  const expected: Expected = { facts: [], objects: [], tables: [], tagged: [], policyTargets: [] };
  for (const [entry, object] of entries) expect(entry, object, expected);
  return expected;
}
