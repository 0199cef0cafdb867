import { groupBy, unique } from '../../../model/common/text';
import { remembered } from '../../access/pool';
import type { ReportedChange } from '../../diff';
import { isDestructive } from '../../diff/change';

/** Finds the changes that several environments have in common, also where each has its own name for a catalog. */

export interface Shared {
  /** The changes have the names of the environment that has no `catalogs`. */
  environments: { env: string; catalogs: [own: string, shown: string][] }[];
  changes: ReportedChange[];
}

/** For each catalog of an environment, its counterpart in the leading one, or else itself. */
type Counterparts = Map<string, string>;

function catalogOf({ kind, securable }: ReportedChange): string | undefined {
  return kind === 'catalog' ? securable : /^[\w-]+(?=\.)/.exec(securable)?.[0];
}

/** The changed objects of each catalog, without the catalog's name. */
function contentsOf(changes: readonly ReportedChange[]): Map<string, Set<string>> {
  const contents = new Map<string, Set<string>>();
  for (const change of changes) {
    const catalog = catalogOf(change);
    if (catalog) remembered(contents, catalog, () => new Set<string>()).add(change.securable.slice(catalog.length));
  }
  return contents;
}

function counterparts(own: Map<string, Set<string>>, leading: Map<string, Set<string>>): Counterparts {
  const free = new Map([...leading].filter(([catalog]) => !own.has(catalog)));
  return new Map(
    [...own].map(([catalog, names]) => {
      let [best, most] = [catalog, 0];
      for (const [other, theirs] of leading.has(catalog) ? [] : free) {
        const common = [...names].filter((name) => theirs.has(name)).length;
        if (common > most) [best, most] = [other, common];
      }
      free.delete(best);
      return [catalog, best];
    }),
  );
}

/** Equal for changes that differ only in their environment and its catalogs. A deletion always keeps its own name. */
function keyOf(change: ReportedChange, catalogs: Counterparts | undefined): string {
  const general = (text: string, pattern: RegExp): string =>
    isDestructive(change)
      ? text
      : text.replace(pattern, (name) => (catalogs?.has(name) ? `\0${catalogs.get(name)}` : name));
  const { kind, securable, detail, principal, memberOf, terms, sensitive } = change;
  const name = general(securable, kind === 'catalog' ? /.+/ : /^[\w-]+(?=\.)/);
  const words = general(detail, /(?<![\w.-])[\w-]+(?=\.\w)/g);
  return [change.change, kind, name, words, principal, memberOf, terms, sensitive].join('\x01');
}

/** Gives a function that parts some of the changes by the environments that have them, the most widely shared first. */
export function sharing(all: readonly ReportedChange[]): (changes: ReportedChange[]) => Shared[] {
  const byEnvironment = groupBy(all, ({ env }) => env);
  const names = [...byEnvironment.keys()];
  if (names.length === 1) return (changes) => [{ environments: names.map((env) => ({ env, catalogs: [] })), changes }];
  // The names that a reviewer must recognize are those of production.
  const leader = names.find((env) => /^pro?d/i.test(env)) ?? names.at(-1) ?? '';
  const leading = contentsOf(byEnvironment.get(leader) ?? []);
  const catalogs = new Map([...byEnvironment].map(([env, own]) => [env, counterparts(contentsOf(own), leading)]));
  const renamed = (env: string, shown: string): [string, string][] =>
    [...(catalogs.get(env) ?? [])].flatMap(([own, counterpart]) =>
      [...(catalogs.get(shown) ?? [])].flatMap(([theirs, same]): [string, string][] =>
        same === counterpart && theirs !== own ? [[own, theirs]] : [],
      ),
    );
  const environmentsOf = (alike: readonly ReportedChange[]): string[] => unique(alike.map(({ env }) => env));

  return (changes) => {
    const alikes = groupBy(changes, (change) => keyOf(change, catalogs.get(change.env))).values();
    const parts = [...groupBy(alikes, (alike) => environmentsOf(alike).join(' ')).values()].map((part): Shared => {
      const environments = environmentsOf(part[0] ?? []);
      const shown = environments.includes(leader) ? leader : (environments[0] ?? '');
      const differs = part.some(
        (alike) => unique(alike.map(({ securable, detail }) => `${securable} ${detail}`)).length > 1,
      );
      return {
        environments: environments.map((env) => ({ env, catalogs: differs ? renamed(env, shown) : [] })),
        changes: part.flatMap((alike) => alike.find(({ env }) => env === shown) ?? []),
      };
    });
    const place = ({ environments }: Shared): number => names.indexOf(environments[0]?.env ?? '');
    return parts.sort((a, b) => b.environments.length - a.environments.length || place(a) - place(b));
  };
}
