import { canonicalType } from '../../formats/sql/types';
import type { JsonObject } from '../../model/common/json';
import { closest, isRecord, listed, quoted, suggest } from '../../model/common/text';
import type { Declaration, Estate } from '../../model/estate';
import { fullName, parentName, shortName } from '../../model/names';
import type { Problems } from '../../model/problems';
import type { Origin } from '../../model/source/origin';
import { markedWord, plainType } from '../../model/unchecked';
import { reportFault } from '../schema/parse';
import type { Folder } from '../source/folder';
import { type Budget, valueOf } from '../source/values';
import { type Entry, namePartsOf, nameKey, type Namespace } from './entry';

/** Suggestions compare with every name, so a flood of dangling references gets them only at first. */
const MOST_SUGGESTIONS = 500;

/** What the kinds share while one environment is resolved. */
export class Context {
  readonly budget: Budget = { values: 0, length: 0 };
  private readonly names = new Map<Namespace, Map<string, Declaration>>();
  /** Names that only other environments have. */
  private readonly elsewhere = new Set<string>();
  private suggestions = 0;

  /** @param unreadable the text, in lower case, of the specs that could not be parsed */
  constructor(
    readonly estate: Estate,
    readonly problems: Problems,
    readonly folder: Folder,
    readonly asOf: string,
    private readonly unreadable: readonly string[],
  ) {}

  declared(namespace: Namespace): Map<string, Declaration> {
    const names = this.names.get(namespace) ?? new Map<string, Declaration>();
    this.names.set(namespace, names);
    return names;
  }

  declare(namespace: Namespace, declaration: Declaration): boolean {
    const key = nameKey(namespace, declaration.name);
    const earlier = this.declared(namespace).get(key);
    if (earlier) this.problems.duplicate(`${namespace} ${quoted(declaration.name)}`, declaration.at, earlier.at);
    else {
      this.declared(namespace).set(key, declaration);
      this.estate.declarations.push(declaration);
    }
    return !earlier;
  }

  declareElsewhere(namespace: Namespace, name: string): void {
    this.elsewhere.add(`${namespace} ${nameKey(namespace, name)}`);
  }

  /** A name as it is declared: complete and lower case for a Unity Catalog object. */
  name(namespace: Namespace, written: string, at: Origin, scope: readonly string[]): string | undefined {
    const parts = namePartsOf(namespace);
    const result = parts ? fullName(written, parts, scope) : plainName(written);
    if ('name' in result) return result.name;
    this.problems.add('invalid-name', at, result.message, result.hint);
    return undefined;
  }

  /** The declared name that a reference means. A dangling one is reported. */
  find(namespace: Namespace, written: string, at: Origin, scope: readonly string[] = []): string | undefined {
    const name = this.name(namespace, written, at, scope);
    if (name === undefined) return undefined;
    const found = this.declared(namespace).get(nameKey(namespace, name));
    if (!found && !this.mayBeUnreadable(name)) {
      const hint = this.hintFor(namespace, name) ?? (namePartsOf(namespace) ? undefined : `declare the ${namespace}`);
      this.problems.add('unknown-reference', at, `${namespace} ${quoted(name)} is not declared`, hint);
    }
    return found?.name;
  }

  /**
   * Whether a file that could not be parsed may declare this name. Its syntax error is reported already, so a reference
   * to the name is not reported as well.
   */
  mayBeUnreadable(name: string): boolean {
    const word = shortName(name).toLowerCase();
    const isContainer = name.split('.').length < 3;
    return this.unreadable.some((text) => {
      const isWhollyUnknown = text === '';
      const namesContainerByVariable = isContainer && /^(catalogs|schemas):\s+\$\{/m.test(text);
      return isWhollyUnknown || text.includes(`${word}:`) || namesContainerByVariable;
    });
  }

  get hasUnreadable(): boolean {
    return this.unreadable.length > 0;
  }

  /** Whether an `environments` list takes in this environment. */
  isHere(names: readonly string[] | undefined, at: Origin): boolean {
    const { environment, allEnvironments } = this.estate;
    for (const [index, name] of (names ?? []).entries()) {
      if (!allEnvironments || allEnvironments.includes(name)) continue;
      this.problems.add(
        'unknown-reference',
        at.get(index),
        `there is no environment ${quoted(name)}`,
        suggest(name, allEnvironments),
      );
    }
    return names?.includes(environment) ?? true;
  }

  hintFor(namespace: Namespace, name: string): string | undefined {
    if (this.elsewhere.has(`${namespace} ${nameKey(namespace, name)}`)) {
      return `it is declared, but not for environment ${this.estate.environment}`;
    }
    if (this.suggestions++ > MOST_SUGGESTIONS) return undefined;
    const names = [...this.declared(namespace).values()].map((declaration) => declaration.name);
    const siblings = names.filter((other) => parentName(other) === parentName(name));
    const sibling = closest(shortName(name), siblings.map(shortName));
    // Prefer a like name under the same parent, and then the same name under another parent.
    const match =
      siblings.find((other) => shortName(other) === sibling) ??
      closest(
        name,
        names.filter((other) => shortName(other) === shortName(name)),
        255,
      );
    return match && `did you mean ${quoted(match)}?`;
  }

  /** The project's warehouse, for an object that needs one. */
  requireWarehouse(at: Origin): string {
    const { estate } = this;
    if (estate.warehouse === undefined) {
      const [only, second] = this.declared('warehouse').values();
      if (!only || second) {
        this.problems.add('missing-warehouse', at, 'this needs a SQL warehouse, and the project names none');
      }
      estate.warehouse = only?.name ?? '';
    }
    return estate.warehouse;
  }

  type(written: string, at: Origin): string | undefined {
    const marked = markedWord(written);
    const result = canonicalType(marked ?? written);
    if ('type' in result) return result.type;
    const passed = marked === undefined ? undefined : plainType(marked);
    const hint =
      marked === undefined ? result.hint : 'after unchecked, write a type alone, such as time(6) or array<time>';
    if (passed) this.problems.passOn(`type ${passed}`, at);
    else this.problems.add('invalid-type', at, result.message, hint);
    return passed;
  }

  /** The map at `at` with JSON's types, for what is passed through to Databricks. */
  json(at: Origin): JsonObject | undefined {
    const { node } = at;
    if (!node) return undefined;
    const { value, faults } = valueOf(node, at.variables, this.budget, true);
    for (const fault of faults) reportFault(fault, at, this.problems);
    return isRecord(value) && faults.length === 0 ? value : undefined;
  }

  missing({ at, mended }: Pick<Entry<unknown>, 'at' | 'mended'>, message: string, hint?: string): void {
    if (!mended) this.problems.add('missing-key', at.key, message, hint);
  }

  /** Which of the keys is set. More than one is reported. */
  oneOf<Key extends string>(spec: Partial<Record<Key, unknown>>, at: Origin, keys: readonly Key[]): Key | undefined {
    const [first, second] = keys.filter((key) => spec[key] !== undefined);
    if (second) this.problems.add('conflicting-keys', at.get(second).key, `${first} and ${second} cannot both be set`);
    return first;
  }

  /** Reports those of the keys that are set, though they mean nothing here. */
  forbid<Key extends string>(
    spec: Partial<Record<Key, unknown>>,
    at: Origin,
    keys: readonly Key[],
    reason: string,
  ): void {
    const set = keys.filter((key) => spec[key] !== undefined);
    if (set[0]) {
      this.problems.add('conflicting-keys', at.get(set[0]).key, `${listed(set)} cannot be set ${reason}`, 'remove it');
    }
  }

  /** Reports items that share a name, in any case, and returns the first of each. */
  distinct<T>(what: string, items: readonly T[], identify: (item: T) => { name: string; at: Origin }): T[] {
    const seen = new Map<string, Origin>();
    return items.filter((item) => {
      const { name, at } = identify(item);
      const earlier = seen.get(name.toLowerCase());
      if (earlier) this.problems.duplicate(`${what} ${quoted(name)}`, at, earlier);
      else seen.set(name.toLowerCase(), at);
      return !earlier;
    });
  }
}

function plainName(name: string): { name: string } | { message: string; hint: string } {
  return /^(?!\s)\P{Cc}{1,255}(?<!\s)$/u.test(name)
    ? { name }
    : {
        message: `${quoted(name)} cannot be a name`,
        hint: 'use 1 to 255 characters on one line, with no space at either end',
      };
}
