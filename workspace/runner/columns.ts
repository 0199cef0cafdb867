import {
  columnDefinition,
  type ColumnDefinition,
  identifier,
  literal,
  parseColumnDefinition,
} from '../../formats/sql/clauses';
import { type LiveColumn, type LiveTable, sameName, sameTypeText } from '../client/api';
import { WorkspaceError } from '../client/errors';
import { StatementError } from '../client/statements';
import type { Session } from './session';
import type { TableTask } from './task';

const MAPPING = 'delta.columnMapping.mode';

/**
 * Brings a table's columns to the spec, by name. The provider matches them by position, so it would show one column's
 * data as another's, and it drops whatever it does not know.
 */
export class ColumnChanges {
  private readonly wanted: ColumnDefinition[];
  private readonly live: LiveColumn[];
  private readonly renames: { column: LiveColumn; to: string }[] = [];
  private readonly unwanted: LiveColumn[];
  private isMapped: boolean;

  /** Throws, before anything is changed, when the spec would lose a column that it does not release. */
  constructor(
    private readonly task: TableTask,
    table: LiveTable,
    private readonly session: Session,
  ) {
    this.wanted = (task.columns ?? []).map(parseColumnDefinition);
    this.live = (table.columns ?? []).map((column) => ({ ...column }));
    this.isMapped = ['name', 'id'].includes(table.properties?.[MAPPING] ?? '');
    for (const { name } of this.wanted) {
      const from = task.renamed?.find((renamed) => renamed.name === name)?.from;
      const column = this.find(name) ?? (from === undefined ? undefined : this.find(from));
      if (column && column.name !== name) this.renames.push({ column, to: name });
    }
    const isKept = (column: LiveColumn): boolean =>
      this.wanted.some(({ name }) => sameName(name, column.name)) ||
      this.renames.some((rename) => rename.column === column);
    this.unwanted = this.live.filter((column) => !isKept(column));
    const lost = this.unwanted.filter(({ name }) => task.protect !== false && !this.isReleased(name));
    if (lost.length > 0) {
      const names = lost.map(({ name }) => `${task.table}.${name}`).join(', ');
      throw new WorkspaceError(
        `${names} would lose its data. Declare it, list it under drop, or name it in renamed_from.`,
      );
    }
  }

  async rename(): Promise<void> {
    for (const { column, to } of this.renames) {
      await this.withMapping(`RENAME COLUMN ${identifier(column.name)} TO ${identifier(to)}`);
      column.name = to;
    }
  }

  async addAndAlter(): Promise<void> {
    for (const [index, wanted] of this.wanted.entries()) {
      const previous = this.wanted[index - 1];
      const place = previous ? `AFTER ${identifier(previous.name)}` : 'FIRST';
      const alter = (clause: string): Promise<void> => this.alter(`ALTER COLUMN ${identifier(wanted.name)} ${clause}`);
      const column = (await this.retyped(wanted)) ?? (await this.add(wanted, place));
      if (this.live.filter((other) => !this.unwanted.includes(other))[index] !== column) {
        await alter(place);
        this.live.splice(this.live.indexOf(column), 1);
        this.insert(column, wanted);
      }
      if (literal(column.comment ?? '') !== (wanted.comment ?? "''")) await alter(`COMMENT ${wanted.comment ?? "''"}`);
      if ((column.nullable ?? false) !== wanted.nullable) {
        await alter(wanted.nullable ? 'DROP NOT NULL' : 'SET NOT NULL');
      }
    }
  }

  /** A masked column is dropped with its mask on, so its values are never shown. */
  async drop(): Promise<void> {
    for (const { name } of this.unwanted) {
      await explained(
        this.withMapping(`DROP COLUMN ${identifier(name)}`),
        `If a row filter or mask still uses ${name}, apply its removal first, and then drop the column.`,
      );
    }
  }

  /** The live column, with the wanted type. Undefined when it has to be added. */
  private async retyped({ name, type }: ColumnDefinition): Promise<LiveColumn | undefined> {
    const column = this.find(name);
    if (!column || sameTypeText(column.type_text, type)) return column;
    if (this.isReleased(name)) {
      await this.withMapping(`DROP COLUMN ${identifier(name)}`);
      this.live.splice(this.live.indexOf(column), 1);
      return undefined;
    }
    await explained(
      this.alter(`ALTER COLUMN ${identifier(name)} TYPE ${type}`),
      `${name} is ${column.type_text}. To widen it, set the property delta.enableTypeWidening. To replace it with an empty column, list ${this.task.table}.${name} under drop.`,
    );
    return column;
  }

  /** Delta adds only nullable columns. */
  private async add(wanted: ColumnDefinition, place: string): Promise<LiveColumn> {
    await this.alter(`ADD COLUMN ${columnDefinition({ ...wanted, nullable: true, comment: undefined })} ${place}`);
    const column = { name: wanted.name, type_text: wanted.type, nullable: true };
    this.insert(column, wanted);
    return column;
  }

  private insert(column: LiveColumn, wanted: ColumnDefinition): void {
    const previous = this.wanted[this.wanted.indexOf(wanted) - 1];
    this.live.splice(this.live.findIndex(({ name }) => name === previous?.name) + 1, 0, column);
  }

  private find(name: string): LiveColumn | undefined {
    return this.live.find((column) => sameName(column.name, name));
  }

  private isReleased(name: string): boolean {
    return this.task.drop?.some((released) => sameName(released, name)) ?? false;
  }

  private alter(clause: string): Promise<void> {
    return this.session.alter(this.task.table, clause);
  }

  /** Delta renames and drops columns only with column mapping. */
  private async withMapping(clause: string): Promise<void> {
    if (!this.isMapped) await this.alter(`SET TBLPROPERTIES (${literal(MAPPING)} = 'name')`);
    this.isMapped = true;
    await this.alter(clause);
  }
}

async function explained(step: Promise<void>, advice: string): Promise<void> {
  try {
    await step;
  } catch (error) {
    throw error instanceof StatementError ? new StatementError(`${error.message}\n${advice}`) : error;
  }
}
