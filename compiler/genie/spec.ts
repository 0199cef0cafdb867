import { z } from 'zod';
import { RELATIONSHIPS } from '../../formats/genie';
import {
  choice,
  flag,
  list,
  mapOf,
  oneOrMore,
  openChoice,
  optional,
  required,
  scalar,
  struct,
  text,
} from '../schema/builders';
import { sqlKeys } from '../sql/source';

/** The Genie format of a spec. */

const id = optional(
  text.regex(/^[0-9a-f]{32}$/, 'an id has 32 hex digits'),
  'Its id in the space. Default: made from its name or question.',
);
const synonyms = optional(list(text), 'Other words that people use for it.');
const question = required(text.min(1), 'The question, as people would ask it.');

const column = struct({
  description: optional(text, 'What it holds, in place of its comment.'),
  synonyms,
  exclude: optional(flag, 'true: Genie does not see it. This is no access control.'),
  format_assistance: optional(flag, 'true: Genie samples its values to learn their format.'),
  entity_matching: optional(
    flag,
    'true: Genie stores its distinct values to match words against. Turns on format_assistance.',
  ),
});

const table = struct({
  name: required(text, 'A table, view or metric view.'),
  description: optional(text, 'What it holds, in place of its comment.'),
  columns: optional(mapOf(column), 'Settings by column name.'),
  metric_view: optional(flag, 'true for a metric view that the specs do not declare.'),
});

const example = struct({
  question,
  ...sqlKeys('The query that answers it. :name stands for a parameter.'),
  guidance: optional(text, 'When Genie should use it.'),
  parameters: optional(
    mapOf(
      struct({
        type: optional(
          openChoice('STRING', 'DATE', 'DATETIME', 'INTEGER', 'DECIMAL', 'DOUBLE', 'BOOLEAN'),
          'Default: string.',
        ),
        description: optional(text, 'What it means.'),
        default: optional(oneOrMore(scalar), 'Its value when the question gives none.'),
      }),
    ),
    'The parameters that its query uses.',
  ),
  id,
});

const join = struct({
  left: required(text, 'One table of the space.'),
  right: required(text, 'The other.'),
  on: required(text, 'The condition, with columns qualified by the short table names or the aliases.'),
  left_alias: optional(text, 'Default: the short name of left.'),
  right_alias: optional(text, 'Default: the short name of right.'),
  relationship: optional(choice(...RELATIONSHIPS), 'From left to right. Default: many_to_one.'),
  description: optional(text, 'What it means.'),
  guidance: optional(text, 'When Genie should use it.'),
  id,
});

const snippet = struct({
  ...sqlKeys('One expression, with columns qualified by their table.'),
  title: optional(text, 'Default: its name.'),
  synonyms,
  description: optional(text, 'What it means.'),
  guidance: optional(text, 'When Genie should use it.'),
  id,
});
const snippets = mapOf(z.union([text, snippet]));

export const contentKeys = {
  tables: optional(list(z.union([text, table])).min(1), 'What it can query.'),
  instructions: optional(
    z.union([text, struct({ text: required(text, 'The instructions.'), id })]),
    'General guidance in plain words.',
  ),
  sample_questions: optional(list(z.union([text.min(1), struct({ question, id })])), 'Questions offered to new users.'),
  examples: optional(list(example), 'Questions with the SQL that answers them.'),
  functions: optional(
    list(z.union([text, struct({ name: required(text, 'The function.'), id })])),
    'SQL functions that it may call.',
  ),
  joins: optional(list(join), 'How its tables join, besides the joins that their foreign keys give.'),
  strict: optional(flag, 'false: mistakes in its SQL and column names are warnings. Default: true.'),
  foreign_key_joins: optional(flag, 'false: foreign keys give no joins. Default: true.'),
  measures: optional(snippets, 'Aggregates, by name.'),
  filters: optional(snippets, 'Conditions, by name, with no WHERE.'),
  expressions: optional(snippets, 'Derived values, by name.'),
  benchmarks: optional(
    list(struct({ question, ...sqlKeys('The query that gives the right answer.'), id })),
    'Questions that measure its accuracy.',
  ),
};

export type ContentSpec = z.output<z.ZodObject<typeof contentKeys>>;
