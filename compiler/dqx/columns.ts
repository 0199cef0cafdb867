import { codeTokens } from '../../formats/sql/tokens';
import { didYouMean, quoted } from '../../model/common/text';
import { columnNames, columnOf, everything, type Shape } from '../../model/parts/lineage';
import { shapeOf } from '../../model/shapes';
import type { Origin } from '../../model/source/origin';
import type { Context } from '../resolve/context';
import { checkSql } from '../sql/check';
import { fieldOf } from '../sql/scope';
import { inlineSql } from '../sql/source';

const PATH = /^[\p{L}_][\p{L}\p{N}_]*(\.[\p{L}_][\p{L}\p{N}_]*)*$/u;
const CONSTANT = /^(\d{4}-\d\d-\d\d([T ][\d:.+Z-]+)?|true|false|null|current_\w+)$/i;

/** Checks the columns and SQL in the checks of one table, and notes what they read. */
export class TableColumns {
  readonly read = new Set<string>();
  private readonly shape: Shape;

  constructor(
    private readonly table: string,
    private readonly context: Context,
  ) {
    this.shape = shapeOf(context.estate, table);
  }

  /** A name, which needs no backticks, a path into a struct, or an expression. */
  column(text: string, at: Origin): void {
    if (text === '*') return;
    if (!this.declares(text) && !PATH.test(text)) {
      // With the columns unknown, `unit price` may well be one.
      if (this.shape.rest && !/[(`[]/.test(text)) return this.readAll();
      if (!/^[\p{L}\p{N}_ ]+$/u.test(text) || /^\d+$|\b(case|is|and|or|not|like|between|div)\b/i.test(text)) {
        return this.expression(text, at);
      }
    }
    const [name = '', ...fields] = this.declares(text) ? [text] : text.split('.');
    const column = columnOf(this.shape, name);
    const value = column
      ? fieldOf(
          column,
          fields.map((field) => ({ name: field })),
        )
      : { message: `${this.table} has no column ${quoted(name)}`, hint: this.nearest(name) };
    if ('message' in value) this.context.problems.add('unknown-column', at, value.message, value.hint);
    else for (const source of value.sources) this.read.add(source);
  }

  /** What a column is compared with. DQX reads text as SQL, unless it is a date. */
  value(text: string, at: Origin, isListed = false): void {
    if (CONSTANT.test(text) || Number.isFinite(Number(text))) return;
    const isBare = isListed ? !/['"`(]/.test(text) : PATH.test(text);
    if (!isBare) return this.expression(text, at);
    if (columnOf(this.shape, text.split('.')[0] ?? '')) return this.column(text, at);
    const near = isListed ? undefined : this.nearest(text);
    this.context.problems.add(
      'unknown-column',
      at,
      `DQX reads ${quoted(text)} as SQL, and ${this.table} has no such column`,
      near ?? `for text, write ${quoted(`'${text}'`)}`,
      // Earlier releases of DQX took the items of a list for text.
      isListed ? { severity: 'warning' } : {},
    );
  }

  expression(text: string, at: Origin): void {
    // A subquery may read temporary views of the job, and the job fills in {{ placeholders }}.
    if (text.includes('{{') || codeTokens(text).some(({ upper }) => upper === 'SELECT')) return this.readAll();
    const given = [{ qualifier: this.table.split('.'), label: this.table, shape: this.shape }];
    const info = checkSql(inlineSql(text, at), { form: 'expression', given }, this.context);
    if (!info.checked) this.readAll();
    for (const source of info.columnsRead) this.read.add(source);
  }

  readAll(): void {
    for (const source of everything(this.shape).sources) this.read.add(source);
  }

  private declares(name: string): boolean {
    return columnNames(this.shape).some((other) => other.toLowerCase() === name.toLowerCase());
  }

  private nearest(name: string): string | undefined {
    return didYouMean(name, columnNames(this.shape));
  }
}
