import { z } from 'zod';
import { anyMap, choice, list, optional, required, struct, text } from '../schema/builders';

export const checkSchema = struct({
  name: optional(text, 'What the results call it. Default: made from the function and column.'),
  criticality: optional(choice('error', 'warn'), 'error, the default, marks a row as invalid; warn only notes it.'),
  filter: optional(text, 'A SQL condition: only these rows are checked.'),
  check: required(
    struct({
      function: required(text, 'A check function of DQX, or one of custom_functions.'),
      arguments: optional(anyMap, 'Its arguments, by name.'),
      for_each_column: optional(
        list(z.union([text, list(text).min(1)])).min(1),
        'Repeats the check for each column, or each list of columns.',
      ),
    }),
    'What is checked.',
  ),
  message_expr: optional(text, 'A SQL expression that gives the message of a failure.'),
  user_metadata: optional(anyMap, 'Labels that DQX copies into its results.'),
});

export const dqxKeys = {
  checks: optional(list(checkSchema), 'The checks, in the format of DQX.'),
  file: optional(text, 'A DQX YAML or JSON file, relative to this spec, in place of checks.'),
  custom_functions: optional(list(text), 'The names of your own check functions.'),
};

export type DqxSpec = z.output<z.ZodObject<typeof dqxKeys>>;
export type Check = z.output<typeof checkSchema>;
