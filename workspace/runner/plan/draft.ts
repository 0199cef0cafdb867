import { objectName } from '../../../formats/sql/clauses';
import { lookup } from '../../../model/common/text';
import { nameOf } from '../wanted';
import { RANK, type Step, textOf, type Write } from './step';
import type { Column, Thing } from './world';

const ALTER_WORDS: Record<string, string> = {
  VIEW: 'VIEW',
  METRIC_VIEW: 'VIEW',
  MATERIALIZED_VIEW: 'MATERIALIZED VIEW',
  STREAMING_TABLE: 'STREAMING TABLE',
};

export function alter({ key, form = '' }: Thing, clause: string): Write {
  return { sql: `ALTER ${lookup(ALTER_WORDS, form) ?? 'TABLE'} ${objectName(nameOf(key))} ${clause}` };
}

/** The steps that change one object, in order, and the object as they leave it. */
export class Draft {
  readonly steps: Step[] = [];
  /** Of the steps that are added next. */
  rank: number = RANK.narrows;

  constructor(
    public thing: Thing,
    private readonly sent: ReadonlySet<string> = new Set(),
  ) {}

  add(write: Write, change: Partial<Thing>, { states = [], ...more }: Partial<Step> = {}): void {
    this.thing = { ...this.thing, ...change };
    const { key } = this.thing;
    this.steps.push({ key, write, rank: this.rank, ...more, states: [...states, [key, this.thing]] });
  }

  /** For what protects nothing, and the server may store in a spelling of its own: a success is taken at its word. */
  addOnce(write: Write, change: Partial<Thing> = {}): void {
    if (this.sent.has(textOf(write))) this.thing = { ...this.thing, ...change };
    else this.add(write, change);
  }

  alter(clause: string): Write {
    return alter(this.thing, clause);
  }

  column(id: string): Column | undefined {
    return this.thing.columns.find((column) => column.id === id);
  }

  /** The present names of these columns. */
  names(ids: readonly string[] = []): string[] {
    return ids.map((id) => this.column(id)?.name ?? id);
  }

  withColumn(id: string, change: Partial<Column>): Pick<Thing, 'columns'> {
    return { columns: this.thing.columns.map((column) => (column.id === id ? { ...column, ...change } : column)) };
  }
}
