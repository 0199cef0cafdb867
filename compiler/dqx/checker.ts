import { type JsonObject, listOf, textOf } from '../../model/common/json';
import { closest, didYouMean, listed, lookup, plural, quoted } from '../../model/common/text';
import type { Origin } from '../../model/source/origin';
import { isPlainWord, markedWord, PLAIN_WORD_HINT } from '../../model/unchecked';
import type { Context } from '../resolve/context';
import { Cursor } from '../source/json-document';
import { checkExists } from '../sql/world';
import { TableColumns } from './columns';
import { ARGUMENT_KINDS, DQX_VERSION, expectedArguments, expectedHint, FUNCTIONS, ONE_OF } from './functions';
import type { Check } from './spec';
import { SHAPES } from './values';

type Signature = ReadonlyMap<string, boolean>;

/** Functions that read columns which their arguments do not name. */
const READS_ANY = ['sql_query', 'compare_datasets', 'has_no_row_anomalies'];

/** Checks calls of check functions on one table. */
export class CallChecker {
  readonly columns: TableColumns;

  constructor(
    table: string,
    private readonly custom: readonly string[],
    private readonly mended: boolean,
    private readonly context: Context,
  ) {
    this.columns = new TableColumns(table, context);
  }

  /** @param given its arguments, with their types */
  check({ function: written, for_each_column: each }: Check['check'], given: JsonObject, at: Origin): void {
    const name = markedWord(written) ?? written;
    const signature = FUNCTIONS.get(name);
    if (!signature && !this.custom.includes(name)) {
      if (name === written || !isPlainWord(name)) return this.unknown(written, at.get('function'));
      this.context.problems.passOn(`function ${name}`, at.get('function'));
    }
    if (!signature || READS_ANY.includes(name)) this.columns.readAll();
    const repeated = each && (signature?.has('columns') ? 'columns' : 'column');
    const items = new Cursor(each, at.get('for_each_column')).items;
    if (!signature) {
      for (const item of items) this.names(item, this.columns);
      return;
    }
    if (repeated && !signature.has(repeated)) {
      this.invalid(at.get('for_each_column').key, `${name} takes no column, so it cannot be repeated`, 'remove it');
    } else if (repeated) for (const item of items) this.argument(repeated, item, 'each item of for_each_column');
    const all = new Cursor(given, at.get('arguments'));
    const present = new Set<string>(repeated ? [repeated] : []);
    for (const [key, value] of Object.entries(given)) {
      if (!signature.has(key)) present.add(this.unexpected(name, key, signature, all.at.get(key).key));
      else if (value !== null) {
        present.add(key);
        this.argument(key, all.get(key));
      }
    }
    const missing = [...signature].flatMap(([key, isRequired]) => (isRequired && !present.has(key) ? [key] : []));
    const choices = lookup(ONE_OF, name) ?? [];
    const [first, second] = choices.filter((key) => present.has(key));
    if (choices.length > 0 && !first) missing.push(listed(choices, 'or'));
    if (missing.length > 0 && !this.mended) {
      this.invalid(at.get('function'), `${name} needs ${listed(missing)}`, 'add it under arguments');
    }
    if (second) this.invalid(all.at.get(second).key, `${first} and ${second} cannot both be set`, 'keep one of them');
    this.reference(all);
  }

  private unknown(name: string, at: Origin): void {
    const hint =
      (markedWord(name) === undefined ? expectedHint(name) : PLAIN_WORD_HINT) ??
      didYouMean(name, [...FUNCTIONS.keys(), ...this.custom]) ??
      'if it is your own, list it under custom_functions; if it is newer, write unchecked before it';
    this.context.problems.add('unknown-check', at, `DQX ${DQX_VERSION} has no function ${quoted(name)}`, hint);
  }

  /** Gives the argument that was meant, which is then not missing as well. */
  private unexpected(name: string, key: string, signature: Signature, at: Origin): string {
    const meant = expectedArguments(key).find((other) => signature.has(other)) ?? closest(key, signature.keys());
    const hint = meant ? `did you mean ${quoted(meant)}?` : `it takes ${listed([...signature.keys()])}`;
    this.invalid(at, `${name} has no argument ${quoted(key)}`, hint);
    return meant ?? key;
  }

  private argument(key: string, cursor: Cursor, label = key): void {
    const kind = ARGUMENT_KINDS.get(key);
    const { value = null, text, at } = cursor;
    if (!kind) return;
    if (!SHAPES[kind].fits(value)) {
      const wantsList = text !== undefined && SHAPES[kind].fits([text]);
      const wantsText = typeof value !== 'object' && SHAPES[kind].fits('');
      const hint = wantsList ? `write [${text}]` : wantsText ? 'put it in quotes' : 'change it, or leave it out';
      return this.invalid(at, `${label} must be ${SHAPES[kind].words}`, hint);
    }
    if (kind === 'column' || kind === 'columns') this.names(cursor, this.columns);
    if (kind === 'condition' && text) this.columns.expression(text, at);
    if (kind === 'value' && text) this.columns.value(text, at);
    if (kind === 'values') for (const item of cursor.items) if (item.text) this.columns.value(item.text, item.at, true);
  }

  private names(cursor: Cursor, columns: TableColumns): void {
    for (const { text, at } of [cursor, ...cursor.items]) if (text !== undefined) columns.column(text, at);
  }

  /** The other side of a comparison of two tables. */
  private reference(all: Cursor): void {
    const [own, other] = [all.get('columns'), all.get('ref_columns')];
    const [ours, theirs] = [listOf(own.value).length, listOf(other.value).length];
    if (ours > 0 && theirs > 0 && ours !== theirs) {
      const message = `ref_columns names ${plural(theirs, 'column')}, and columns names ${ours}`;
      this.invalid(other.at, message, 'they are matched in order, one for one');
    }
    const { value, at } = all.get('ref_table');
    const table = textOf(value)?.replaceAll('`', '').toLowerCase();
    if (table?.split('.').length !== 3 || table.includes('{{')) return;
    checkExists('table', table, at, this.context);
    const columns = new TableColumns(table, this.context);
    for (const key of ['ref_columns', 'ref_column', 'ref_group_by']) this.names(all.get(key), columns);
  }

  private invalid(at: Origin, message: string, hint: string): void {
    this.context.problems.add('invalid-check', at, message, hint);
  }
}
