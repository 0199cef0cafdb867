import { z } from 'zod';
import { optional, required } from '../../compiler';
import { checkSpecs } from '../../constructs/check';
import { review } from '../../constructs/stacks/touched';
import { ask } from '../../governance/access/question';
import { isDestructive, isWeakening, isWidening } from '../../governance/diff/change';
import { problemCounts, problemJson, problemText } from '../../governance/reports/problems';
import { quoted } from '../../model/common/text';
import type { Estate } from '../../model/estate';
import { type Problem, UsageError } from '../../model/problems';
import { explanations } from '../commands/explain';
import type { CommonOptions } from '../shared/command';
import { commitEstates, revisionOf } from '../shared/git-base';
import { page } from './bounded';
import { schemaAt } from './spec-keys';

/** No tool takes a path: each reads the folder that the server was started on, afresh. */

export interface Tool<Input = unknown> {
  description: string;
  input: z.ZodType<Input>;
  run(input: Input, project: CommonOptions): object;
}

function tool<Input>(definition: Tool<Input>): Tool {
  return definition;
}

const word = z.string().min(1).max(1000);
const shared = {
  env: optional(word, 'One environment of lakeform.yaml. Default: all.'),
  offset: optional(z.int().min(0), 'Where to go on in a result that was cut: its cut.nextOffset.'),
};

function within(project: CommonOptions, env: string | undefined): CommonOptions {
  if (project.env !== undefined && env !== undefined && env !== project.env) {
    throw new UsageError(`this server was started for the environment ${project.env} alone`);
  }
  return { ...project, env: env ?? project.env };
}

/** Puts first what a cut must not hide. */
function gravestFirst<T>(items: readonly T[], ...tests: ((item: T) => boolean)[]): T[] {
  const rank = (item: T): number => [...tests, () => true].findIndex((test) => test(item));
  return items.toSorted((a, b) => rank(a) - rank(b));
}

const isError = ({ severity }: Problem): boolean => severity === 'error';

function estatesOf(options: CommonOptions): Estate[] {
  const { estates, problems, isComplete } = checkSpecs(options);
  if (isComplete) return estates;
  const first = problems.filter(isError).slice(0, 3);
  const summary = `the specs do not compile (${problemCounts(problems)}); validate lists every problem`;
  throw new UsageError([summary, ...first.map((problem) => problemText(problem))].join('\n\n'));
}

export const TOOLS: Record<string, Tool> = {
  validate: tool({
    description:
      'Checks the specs as they are saved now. Gives each problem with its file, line and a hint, errors first. Call it after every edit.',
    input: z.strictObject(shared),
    run: ({ env, offset }, project) => {
      const { problems } = checkSpecs(within(project, env));
      const sorted = gravestFirst(problems, isError, ({ severity }) => severity === 'warning');
      const summary = { valid: !problems.some(isError), summary: problemCounts(problems) };
      return page({ problems: sorted.map(problemJson) }, summary, offset);
    },
  }),
  schema: tool({
    description:
      'Gives the JSON Schema of one key of the spec format, or lists the top-level keys. Any value may also be written ${variable}.',
    input: z.strictObject({
      key: optional(word, 'Keys joined by dots, without the names of objects: tables, or dashboards.pages.widgets.'),
    }),
    run: ({ key }) => schemaAt(key),
  }),
  explain: tool({
    description:
      'Shows an object or column as resolved: each value and where it was written, its lineage, and what reads it.',
    input: z.strictObject({
      name: required(word, 'An object or table.column. The last parts of a name are enough.'),
      ...shared,
    }),
    run: ({ name, env, offset }, project) =>
      page({ objects: explanations(estatesOf(within(project, env)), name) }, {}, offset),
  }),
  access: tool({
    description:
      'Shows who can do what according to the specs, and through which grants. With both a principal and a securable it also says what is lacking. What the specs cannot decide is under undecided, with the reason.',
    input: z.strictObject({
      principal: optional(
        z.union([word, z.array(word).min(1).max(100)]),
        'A group, service principal or e-mail address. A list means someone who is all of them. Default: all.',
      ),
      securable: optional(
        word,
        'A name, its last parts, or a pattern with *. table.column asks who reads that column in the clear. Default: all.',
      ),
      ...shared,
    }),
    run: ({ env, offset, ...question }, project) => {
      const { unknown, ...lists } = ask(estatesOf(within(project, env)), question);
      return page(lists, { unknown }, offset);
    },
  }),
  diff: tool({
    description:
      'Compares the saved specs with a git commit: what data is deleted, which guards are weakened, who gains or loses access, and what else changes, in that order. It also names the Terraform stacks that change.',
    input: z.strictObject({
      base: optional(word, "A commit, branch or tag of the project's repository; never a folder. Default: HEAD."),
      ...shared,
    }),
    run: ({ base: ref = 'HEAD', env, offset }, project) => {
      const options = within(project, env);
      const estates = estatesOf(options);
      const revision = revisionOf(ref, options.specs);
      if (!revision) throw new UsageError(`${quoted(ref)} is not a git commit in this project`);
      const notes: string[] = [];
      const before = commitEstates(revision, options.specs, options, (note) => notes.push(note));
      const { changes, stacks, ...verdict } = review(before.estates, estates, before.errors);
      return page(
        { changes: gravestFirst(changes, isDestructive, isWeakening, isWidening), stacks },
        { ...verdict, notes },
        offset,
      );
    },
  }),
};
