import { defineKind } from '../resolve/kind';
import { date, environments, oneOrMore, optional, required, struct, text } from '../schema/builders';

export const waiverSchema = struct({
  rule: required(text, 'The id of a rule, or the code of a warning.'),
  objects: required(oneOrMore(text), "Names or patterns of what it covers. A table's name covers its columns."),
  reason: required(text.trim().min(1), 'Why the finding is acceptable; shown in audits.'),
  expires: optional(date, 'The last day on which it holds.'),
  environments,
});

export const waivers = defineKind({
  key: 'waivers',
  label: 'waiver',
  description: 'Findings that are accepted, each with its reason.',
  schema: waiverSchema,
  resolve({ spec, at, scope }, { estate, problems, asOf }) {
    const { rule, reason, expires } = spec;
    const expired = expires !== undefined && expires < asOf;
    if (expired) problems.add('expired-waiver', at.get('expires'), `this waiver expired on ${expires}`);
    const objects = spec.objects.flatMap((name) =>
      [0, 1, 2].map((parts) => [...scope.slice(0, parts), name.toLowerCase()].join('.')),
    );
    estate.waivers.push({ at: at.get('rule'), rule, objects: [...new Set(objects)], reason, expires, expired });
  },
});
