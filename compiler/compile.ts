import { quoted, suggest } from '../model/common/text';
import type { Estate } from '../model/estate';
import { hasErrors, mergeProblems, type Problem, Problems, UsageError } from '../model/problems';
import { resolveEnvironment } from './resolve/environment';
import { isDate } from './schema/builders';
import type { Sources } from './source/load';

export interface CompileOptions {
  /** Default: all environments. */
  env?: string;
  /** The date that `expires` is compared with, as YYYY-MM-DD. Default: `LAKEFORM_AS_OF`, or today in UTC. */
  asOf?: string;
}

export interface CompiledEnvironment {
  /** Undefined when `lakeform.yaml` is too faulty to go on. */
  estate?: Estate;
  problems: Problems;
}

export interface Compiled {
  sources: Sources;
  /** Each environment that was asked for, with its own problems. */
  environments: CompiledEnvironment[];
  estates: Estate[];
  /** Those of the files and of all environments, in one sorted list. */
  problems: Problem[];
  /** Whether the estates hold all that the specs say, which they do when no problem is an error. */
  isComplete: boolean;
}

export function asOfDate({
  asOf = process.env.LAKEFORM_AS_OF || new Date().toISOString().slice(0, 10),
}: CompileOptions): string {
  if (!isDate(asOf)) throw new UsageError(`${quoted(asOf)} is not a date; write it like 2027-03-31`);
  return asOf;
}

export function compile(sources: Sources, options: CompileOptions): Compiled {
  const { env } = options;
  const asOf = asOfDate(options);
  if (env !== undefined && sources.project && !sources.environments.has(env)) {
    throw new UsageError(
      `there is no environment ${quoted(env)}; ${suggest(env, sources.environments.keys()) ?? 'declare one'}`,
    );
  }
  const wanted = [...sources.environments].filter(([name]) => env === undefined || name === env);
  const environments = wanted.map(([name, variables]) => {
    const problems = new Problems(name);
    return { estate: resolveEnvironment(sources, variables, asOf, problems), problems };
  });
  const estates = environments.flatMap(({ estate }) => estate ?? []);
  const problems = mergeProblems([sources.problems, ...environments.map((compiled) => compiled.problems.all)]);
  const isComplete = estates.length > 0 && estates.length === wanted.length && !hasErrors(problems);
  return { sources, environments, estates, problems, isComplete };
}
