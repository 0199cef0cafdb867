import type { Estate } from './estate';
import type { Sources } from './load';
import { mergeProblems, type Problem, Problems, UsageError } from './problems';
import { resolveEnvironment } from './resolve';
import { isDate } from './schema';
import { quoted, suggest } from './text';

export interface CompileOptions {
  /** Default: all environments. */
  env?: string;
  /** The date that `expires` is compared with, as YYYY-MM-DD. Default: `LAKEFORM_AS_OF`, or today in UTC. */
  asOf?: string;
}

export interface Compiled {
  /** Complete only when no problem is an error. */
  estates: Estate[];
  problems: Problem[];
}

export function asOfDate({
  asOf = process.env.LAKEFORM_AS_OF || new Date().toISOString().slice(0, 10),
}: CompileOptions): string {
  if (!isDate(asOf)) throw new UsageError(`${quoted(asOf)} is not a date; write it like 2027-03-31`);
  return asOf;
}

/** @param review further checks on each resolved environment */
export function compile(
  sources: Sources,
  options: CompileOptions,
  review?: (estate: Estate, problems: Problems) => void,
): Compiled {
  const { env } = options;
  const asOf = asOfDate(options);
  if (env !== undefined && sources.project && !sources.environments.has(env)) {
    throw new UsageError(
      `there is no environment ${quoted(env)}; ${suggest(env, sources.environments.keys()) ?? 'declare one'}`,
    );
  }
  const lists = [sources.problems];
  const estates = [...sources.environments].flatMap(([name, variables]) => {
    if (env !== undefined && name !== env) return [];
    const problems = new Problems(name);
    const estate = resolveEnvironment(sources, variables, asOf, problems);
    if (estate) review?.(estate, problems);
    lists.push(problems.all);
    return estate ?? [];
  });
  return { estates, problems: mergeProblems(lists) };
}
