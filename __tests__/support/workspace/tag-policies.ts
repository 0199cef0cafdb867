import { invalid } from './errors';
import { accountPrincipal } from './identity';
import { asList, asObject, asObjects, type Json, required } from './json';
import { page } from './paging';
import { recordRoutes } from './records';
import { type Call, type Routes, UC } from './routing';
import { getSecurable, policiesOn, securableType } from './securables';
import type { State } from './state';

function checkPolicy(state: State, policy: Json): Json {
  const on = required(policy, 'on_securable_fullname');
  getSecurable(state, securableType(state, required(policy, 'on_securable_type'), on), on);
  getSecurable(state, 'function', required(asObject(policy.column_mask ?? policy.row_filter), 'function_name'));
  for (const name of [policy.to_principals, policy.except_principals].flatMap(asList)) {
    accountPrincipal(state, String(name));
  }
  const conditions = [policy.when_condition, ...asObjects(policy.match_columns).map(({ condition }) => condition)];
  for (const [, key = ''] of conditions.join(' ').matchAll(/hasTag(?:Value)?\('([^']*)'/g)) {
    if (!state.governedTags.has(key))
      throw invalid(`Compilation error with message 'Unknown tag policy key \`${key}\`'.`);
  }
  return { id: state.nextUuid() };
}

function listPolicies(call: Call) {
  const { state, params, query } = call;
  const type = securableType(state, params.type, params.name);
  const parts = getSecurable(state, type, params.name).full_name.split('.');
  const parents = (['catalog', 'schema'] as const).slice(0, query.include_inherited === 'true' ? parts.length - 1 : 0);
  const entries = [...parents, type].flatMap((level, index) =>
    policiesOn(state, level, (level === type ? parts : parts.slice(0, index + 1)).join('.')),
  );
  return page(
    call,
    'policies',
    entries.map(([, policy]) => policy),
  );
}

export const tagPolicyRoutes: Routes = {
  [`GET ${UC}/policies/:type/:name`]: listPolicies,
  ...recordRoutes('/api/2.1/tag-policies', {
    store: (state) => state.governedTags,
    key: ['tag_key'],
    check: (state) => ({ id: state.nextUuid() }),
  }),
  ...recordRoutes(`${UC}/policies`, {
    store: (state) => state.policies,
    key: ['on_securable_type', 'on_securable_fullname', 'name'],
    check: checkPolicy,
  }),
};
