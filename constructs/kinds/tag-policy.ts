import { literal } from '../../formats/sql/clauses';
import { addressOf, label } from '../../model/addresses';
import { type Json, type JsonObject, nonEmpty, setPath, textOf } from '../../model/common/json';
import { compare } from '../../model/common/text';
import type { GovernedTag, TagCondition, TagPolicy } from '../../model/kinds/tag-policy';
import { POLICY_FIELDS } from '../../workspace/runner/plan/definition-text';
import type { LifetimeTask } from '../../workspace/runner/task';
import { keyOf, policyKey } from '../../workspace/runner/wanted';
import { awaitBeforeClose, emitMarker, keysRead } from '../parts/governance';
import { commonMeta } from '../parts/lifecycle';
import { awaitStacks, managedAddress } from '../parts/references';
import { emitLifetime, LIFETIMES } from '../parts/runner-tasks';
import { GovernedTagResource } from '../terraform/bindings';
import type { Emitter } from '../terraform/emitter';

export function emitGovernedTags(tags: GovernedTag[], emitter: Emitter): void {
  // One after the other, since Databricks refuses two at once.
  let previous: string | undefined;
  emitter.each(tags, (tag) => {
    if (!tag.managed) return emitter.forget(tag);
    const config = {
      tagKey: tag.name,
      description: tag.description,
      values: nonEmpty(tag.values.map((name) => ({ name }))),
    };
    emitter.resource(
      GovernedTagResource,
      addressOf(tag),
      emitter.escape.deep(config),
      commonMeta(tag, emitter, [previous]),
    );
    previous = addressOf(tag);
  });
  const catalogs = [...emitter.estate.catalogs.keys()].sort(compare);
  const tasks = tags.map(({ name, managed }): [string, LifetimeTask] => [
    name,
    { do: 'own governed tag', tag: name, managed, catalogs },
  ]);
  emitLifetime(emitter, LIFETIMES.governedTags, new Map(tasks), tags.map(managedAddress));
}

function test({ key, value }: TagCondition): string {
  return value === undefined ? `hasTag(${literal(key)})` : `hasTagValue(${literal(key)}, ${literal(value)})`;
}

export function emitTagPolicy(policy: TagPolicy, emitter: Emitter): void {
  const { on, use: functionName, when, columns } = policy;
  const matchColumns = columns.map((condition, index) => ({
    alias: `column_${index + 1}`,
    condition: test(condition),
  }));
  const given = matchColumns.map(({ alias }) => ({ alias }));
  const isMask = policy.role === 'column mask';
  const call = { function_name: functionName, using: nonEmpty(given.slice(isMask ? 1 : 0)) };
  const body: JsonObject = {
    comment: policy.description,
    for_securable_type: 'TABLE',
    policy_type: isMask ? 'POLICY_TYPE_COLUMN_MASK' : 'POLICY_TYPE_ROW_FILTER',
    to_principals: policy.to.map(({ id }) => id),
    except_principals: nonEmpty(policy.except.map(({ id }) => id)),
    when_condition: when.map(test).join(' AND ') || undefined,
    match_columns: nonEmpty(matchColumns),
    column_mask: isMask ? { ...call, on_column: 'column_1' } : undefined,
    row_filter: isMask ? undefined : call,
  };
  // The API's fields have the names of the provider's arguments.
  for (const { path, value } of emitter.takeOverrides(policy, ['comment', ...POLICY_FIELDS])) {
    setPath(body, path, value as Json);
  }
  const { comment, ...fields } = body;
  const object = { comment: textOf(comment), policy: fields, reads: keysRead(policy, [policy.reads], emitter) };
  const key = policyKey(keyOf(on.kind, on.name), policy.name);
  emitter.wanted.set(key, { unit: label('policy', policy.name), object });
  if (on.kind !== 'table') awaitBeforeClose(on, emitter);
  awaitStacks(policy, on.managed ? [on] : [], emitter);
  const place = { name: policy.name, on_securable_type: on.kind.toUpperCase(), on_securable_fullname: on.name };
  emitMarker(policy, emitter.escape.deep({ ...place, ...body }), emitter);
  // An earlier release had the provider make it.
  emitter.forgetAddress(`databricks_policy_info.${label(...on.name.split('.'), policy.name)}`);
}
