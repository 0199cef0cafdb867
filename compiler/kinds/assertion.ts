import { ACTIONS } from '../../model/kinds/assertion';
import { patternsOf, selectorKeys, selectSecurables } from '../parts/selectors';
import { defineKind } from '../resolve/kind';
import { choice, environments, flag, oneOrMore, optional, struct, text } from '../schema/builders';
import { resolvePrincipals } from './principal';

const actions = oneOrMore(choice(...ACTIONS));

export const assertionSchema = struct({
  principal: optional(oneOrMore(text), 'Whom it is about.'),
  principals: optional(oneOrMore(text), 'The same as principal.'),
  can: optional(actions, 'Actions that they must have on every object named.'),
  cannot: optional(actions, 'Actions that they must not have on any object named, or on anything in it.'),
  ...selectorKeys,
  indirect: optional(
    flag,
    'true: cannot read also rules out every indirect path, such as a view, a copy or a job that they can edit.',
  ),
  reason: optional(text, 'Why it must hold; shown when it fails.'),
  environments,
});

export const assertions = defineKind({
  key: 'assertions',
  label: 'assertion',
  description: 'Statements about effective access, checked on every run.',
  schema: assertionSchema,
  resolve(entry, context) {
    const { spec, at } = entry;
    const who = context.oneOf(spec, at, ['principal', 'principals']);
    const principals = who ? resolvePrincipals(spec[who], at.get(who), context).map(({ principal }) => principal) : [];
    const securables = selectSecurables(entry, context);
    if (!who || spec[who]?.length === 0) context.missing(entry, 'principal is missing');
    if (!spec.can?.length && !spec.cannot?.length) context.missing(entry, 'an assertion needs can or cannot');
    for (const key of ['can', 'cannot'] as const) {
      const given = spec[key];
      if (!given) continue;
      context.estate.assertions.push({
        at: at.get(key),
        principals,
        can: key === 'can',
        actions: given,
        securables,
        patterns: patternsOf(entry),
        indirect: spec.indirect ?? false,
        reason: spec.reason,
      });
    }
  },
});
