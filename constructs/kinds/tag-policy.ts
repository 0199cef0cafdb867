import { literal } from '../../formats/sql/clauses';
import { addressOf } from '../../model/addresses';
import { nonEmpty } from '../../model/common/json';
import type { GovernedTag, TagCondition, TagPolicy } from '../../model/kinds/tag-policy';
import { commonMeta } from '../parts/lifecycle';
import { managedAddress, readsOf } from '../parts/references';
import { LIFETIMES } from '../parts/runner-tasks';
import { GovernedTagResource, PolicyInfo } from '../terraform/bindings';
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
}

function test({ key, value }: TagCondition): string {
  return value === undefined ? `hasTag(${literal(key)})` : `hasTagValue(${literal(key)}, ${literal(value)})`;
}

export function emitTagPolicy(policy: TagPolicy, emitter: Emitter): void {
  const { estate } = emitter;
  const { on, use: functionName, when, columns } = policy;
  const matchColumns = columns.map((condition, index) => ({
    alias: `column_${index + 1}`,
    condition: test(condition),
  }));
  const given = matchColumns.map(({ alias }) => ({ alias }));
  const isMask = policy.role === 'column mask';
  const config = {
    name: policy.name,
    comment: policy.description,
    onSecurableType: on.kind.toUpperCase(),
    onSecurableFullname: on.name,
    forSecurableType: 'TABLE',
    policyType: isMask ? 'POLICY_TYPE_COLUMN_MASK' : 'POLICY_TYPE_ROW_FILTER',
    toPrincipals: policy.to.map(({ id }) => id),
    exceptPrincipals: nonEmpty(policy.except.map(({ id }) => id)),
    whenCondition: when.map(test).join(' AND ') || undefined,
    matchColumns: nonEmpty(matchColumns),
    columnMask: isMask ? { functionName, onColumn: 'column_1', using: nonEmpty(given.slice(1)) } : undefined,
    rowFilter: isMask ? undefined : { functionName, using: nonEmpty(given) },
  };
  const tags = [...when, ...columns].map(({ key }) => managedAddress(estate.governedTags.get(key)));
  const after = [managedAddress(on), LIFETIMES.functions, ...tags, ...readsOf(estate, [policy.reads])];
  emitter.resource(PolicyInfo, addressOf(policy), emitter.escape.deep(config), commonMeta(policy, emitter, after));
}
