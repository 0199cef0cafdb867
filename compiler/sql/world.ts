import type { Identifier } from '../../formats/sql/ast';
import { BUILT_IN_FUNCTIONS } from '../../formats/sql/function-names';
import { dottedNames, identifierOf, isParameter, type Token } from '../../formats/sql/tokens';
import type { Code } from '../../model/codes';
import { closest, didYouMean, plural, quoted } from '../../model/common/text';
import { parentsOf } from '../../model/estate';
import type { SqlFunction } from '../../model/kinds/function';
import { EVERYONE, WORKSPACE_LOCAL } from '../../model/kinds/principal';
import { shortName } from '../../model/names';
import { everything, type Lineage, merged, NOTHING, type Shape, type Sql, UNKNOWN } from '../../model/parts/lineage';
import { shapeOf } from '../../model/shapes';
import type { Origin } from '../../model/source/origin';
import type { Context } from '../resolve/context';
import type { Named, World } from './expression';

export interface SqlOptions {
  form: 'query' | 'expression' | 'either';
  /** A dashboard's query may follow statements such as `SET use_cached_result = false`. */
  allowsPrelude?: boolean;
  /** The `:name` parameters that it may use. Default: none. */
  parameters?: readonly string[];
  /** Tables, or a function's parameters, that an expression sees without a FROM. */
  given?: { qualifier: string[]; label: string; shape: Shape }[];
  /** In an exported document a short name is only a warning, and these complete it. */
  exported?: { catalog?: string; schema?: string };
  /** It has the comment `lakeform: unchecked`. */
  isMarked?: boolean;
}

/**
 * Reports a table or function that cannot exist: the specs create its schema or catalog, and do not declare it.
 * Anything elsewhere is unknown, and gets at most a warning when it is a near miss.
 */
export function checkExists(namespace: 'table' | 'function', name: string, at: Origin, context: Context): void {
  const { estate, problems } = context;
  if (context.declared(namespace).has(name) || context.mayBeUnreadable(name)) return;
  const [nearest] = parentsOf(estate, { name });
  const hint = context.hintFor(namespace, name);
  const isSchemaBroken = nearest?.kind === 'catalog' && context.declared('schema').has(name.split('.', 2).join('.'));
  if (nearest?.managed && !isSchemaBroken && name.split('.')[1] !== 'information_schema') {
    problems.add(`unknown-${namespace}`, at, `${namespace} ${quoted(name)} does not exist`, hint);
    return;
  }
  const near = hint?.startsWith('did') ? closest(name, context.declared(namespace).keys(), 2) : undefined;
  if (near) {
    problems.add(
      'suspect-name',
      at,
      `${namespace} ${quoted(name)} is not declared, and is close to one that is`,
      `did you mean ${quoted(near)}?`,
    );
  }
}

/** The geospatial families, and the keywords that the parser gives as calls. */
const TAKEN_AS_KNOWN = /^(st_|h3_|(grouping sets|table|stream)$)/;

function resultOf({ returns, sql, policy }: SqlFunction): Shape {
  const body = sql?.info ?? { columns: [], rest: policy ? undefined : UNKNOWN };
  if (!Array.isArray(returns)) {
    return { columns: [{ ...everything(body), type: returns }], rest: returns ? undefined : UNKNOWN };
  }
  return {
    columns: returns.map(({ name, type }, index) => ({
      ...merged([body.rest ? everything(body) : body.columns[index]]),
      name,
      type,
    })),
  };
}

/** Answers the resolver from the estate, reports what is wrong, and notes what one piece of SQL reads. */
export class EstateWorld implements World {
  readonly tables = new Set<string>();
  readonly functions = new Set<string>();
  readonly columnsRead = new Set<string>();
  readonly paths = new Set<string>();
  readonly indexes = new Set<string>();
  unknown = false;

  constructor(
    private readonly sql: Sql,
    private readonly tokens: readonly Token[],
    private readonly options: SqlOptions,
    private readonly context: Context,
  ) {}

  report(code: Code, at: Identifier, message: string, hint?: string): void {
    this.context.problems.add(code, this.origin([at]), message, hint);
  }

  read({ sources }: Lineage): void {
    for (const source of sources) this.columnsRead.add(source);
  }

  readsUnknown(): void {
    this.unknown = true;
  }

  named(what: Named, written: string): Shape {
    const name = written.replace(/`|^\s+|\s+$|\s+(?=\.)|(?<=\.)\s+/g, '').toLowerCase();
    const open = { columns: [], rest: UNKNOWN };
    // An escape, or a setting that is filled in later, may stand for any text.
    if (/\\|\$\{/.test(written)) this.unknown = true;
    if (what === 'path') this.paths.add(written);
    else if (name.split('.').length !== 3) this.unknown = true;
    else if (what === 'index') this.indexes.add(name);
    else {
      this.tables.add(name);
      const { columns, rest } = shapeOf(this.context.estate, name);
      return { columns, rest: rest ?? UNKNOWN };
    }
    return open;
  }

  table(parts: Identifier[], ctes: string[]): Shape {
    // delta.`/path` reads files, not a table.
    const path = parts.length === 2 ? (parts[1]?.name ?? '') : '';
    if (/[/:]/.test(path)) return this.named('path', path);
    const name = this.fullName('table', parts, ctes);
    if (name === undefined) {
      this.unknown = true;
      return { columns: [], rest: UNKNOWN };
    }
    this.tables.add(name);
    checkExists('table', name, this.origin(parts), this.context);
    return shapeOf(this.context.estate, name);
  }

  call(parts: Identifier[], argumentCount: number, wantsTable: boolean): Shape | undefined {
    const written = dotted(parts);
    if (parts.length === 1 && (BUILT_IN_FUNCTIONS.has(written) || this.takeAsBuiltIn(parts))) return undefined;
    const name = /^(builtin|session)\.\w+$/.test(written) ? undefined : this.fullName('function', parts, []);
    const called = name === undefined ? undefined : this.context.estate.functions.get(name);
    if (name !== undefined) {
      this.functions.add(name);
      checkExists('function', name, this.origin(parts), this.context);
    } else if (!written.startsWith('builtin.')) this.unknown = true;
    if (!called) return { columns: [], rest: UNKNOWN };
    const mismatch = (message: string, hint?: string): void =>
      this.context.problems.add('sql-mismatch', this.origin(parts), message, hint);
    const { parameters, returns } = called;
    if (
      parameters &&
      (argumentCount > parameters.length || argumentCount < parameters.filter((field) => !field.default).length)
    ) {
      mismatch(
        `${called.name} takes ${plural(parameters.length, 'argument')}, and is given ${argumentCount}`,
        `its parameters are: ${parameters.map((field) => field.name).join(', ') || 'none'}`,
      );
    }
    if (returns && Array.isArray(returns) !== wantsTable) {
      mismatch(
        `${called.name} is a ${wantsTable ? 'scalar' : 'table'} function`,
        wantsTable ? 'call it in the select list' : 'call it in FROM',
      );
      return { columns: [], rest: NOTHING };
    }
    return resultOf(called);
  }

  parameter(name: string): void {
    const declared = this.options.parameters;
    if (declared?.some((other) => other.toLowerCase() === name.toLowerCase())) return;
    const colon = this.tokens.find(
      (_, index) => isParameter(this.tokens, index) && identifierOf(this.tokens[index + 1]) === name,
    );
    const hint = declared
      ? didYouMean(name, declared)
      : 'this SQL cannot take parameters: write the value, or use a ${variable}';
    this.report('unknown-parameter', { name, start: colon?.start ?? 0 }, `parameter :${name} is not declared`, hint);
  }

  group(name: string): void {
    const { context } = this;
    const declared = context.declared('principal').get(name);
    if (name === EVERYONE.name || declared?.kind === 'groups' || context.mayBeUnreadable(name)) return;
    const literal = this.tokens.find(
      (token, index) => token.text.slice(1, -1) === name && this.tokens[index - 1]?.text === '(',
    );
    const at = this.sql.at.within(literal?.start ?? 0);
    const severity = this.options.exported ? 'warning' : 'error';
    if (WORKSPACE_LOCAL.includes(name)) {
      context.problems.add(
        'workspace-local-group',
        at,
        `${quoted(name)} is a workspace-local group, so this test is always false`,
        undefined,
        { severity },
      );
    } else {
      const hint =
        declared || name.includes('@')
          ? 'test a user or service principal with session_user()'
          : (context.hintFor('principal', name) ?? 'declare it under groups');
      context.problems.add('unknown-principal', at, `group ${quoted(name)} is not declared`, hint, { severity });
    }
  }

  /** Databricks has more functions than are listed here. Only the short name of a declared one needs the mark to pass. */
  private takeAsBuiltIn(parts: Identifier[]): boolean {
    const [written, { isMarked }, { problems }] = [dotted(parts), this.options, this.context];
    if (!isMarked && this.sameShortName('function', written)) return false;
    if (TAKEN_AS_KNOWN.test(written)) return true;
    this.unknown = true;
    const meant =
      isMarked || written.length < 4 || written.startsWith('ai_') ? undefined : closest(written, BUILT_IN_FUNCTIONS, 1);
    if (meant) {
      const message = `${quoted(written)} is not a known built-in function`;
      problems.add('suspect-name', this.origin(parts), message, `did you mean ${meant}?`);
    } else problems.passOn(`function ${written}`, this.origin(parts));
    return true;
  }

  private sameShortName(namespace: 'table' | 'function', written: string): string | undefined {
    return [...this.context.declared(namespace).keys()].find(
      (name) => shortName(name) === shortName(written) && name.endsWith(`.${written}`),
    );
  }

  private fullName(namespace: 'table' | 'function', parts: Identifier[], ctes: string[]): string | undefined {
    const written = dotted(parts);
    if (parts.length >= 3) return written;
    const { exported } = this.options;
    const defaults = [exported?.catalog, exported?.schema].slice(0, 3 - parts.length);
    if (defaults.every(Boolean)) return [...defaults, written].join('.').toLowerCase();
    const full = this.sameShortName(namespace, written);
    const hint = (full && `write ${full}`) ?? didYouMean(written, ctes);
    const severity = exported ? 'warning' : 'error';
    this.context.problems.add(
      'sql-short-name',
      this.origin(parts),
      `${quoted(written)} is not a full ${namespace} name`,
      hint,
      { severity },
    );
    return undefined;
  }

  /** The parser gives no position for a function or keyword, so then its first mention stands in. */
  private origin(parts: Identifier[]): Origin {
    const [first] = parts;
    const mentions =
      first?.start === undefined ? dottedNames(this.tokens).filter(({ name }) => name === dotted(parts)) : [];
    return this.sql.at.within(first?.start ?? (mentions.find(({ isCall }) => isCall) ?? mentions[0])?.start ?? 0);
  }
}

function dotted(parts: Identifier[]): string {
  return parts.map(({ name }) => name.toLowerCase()).join('.');
}
