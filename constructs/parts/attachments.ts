import { label, partsOf } from '../../model/addresses';
import { attachmentsOf, type Table } from '../../model/kinds/table';
import type { LifetimeTask } from '../../workspace/runner/task';
import type { Emitter } from '../terraform/emitter';
import { hclString, reference } from '../terraform/escape';
import { hasPolicies } from './references';
import { emitLifetime, LIFETIMES } from './runner-tasks';

/** A filter or mask is detached before its function is dropped, and after everything else has changed. */
export function emitAttachmentLifetime(emitter: Emitter): void {
  const tasks = [...emitter.part.own.tables.values()].filter(hasPolicies).flatMap((table) =>
    attachmentsOf(table).map(({ column: written }): [string, LifetimeTask] => {
      const column = written?.toLowerCase();
      return [
        column === undefined ? `row filter of ${table.name}` : `mask on ${table.name}.${column}`,
        { do: 'own attachment', table: table.name, column },
      ];
    }),
  );
  emitLifetime(emitter, LIFETIMES.attachments, new Map(tasks), [LIFETIMES.functions]);
}

/**
 * Makes `plan` warn of a filter or mask that was removed by hand. The data source stands outside the block, since one
 * inside is read on every apply and no plan is then empty.
 */
export function emitPolicyCheck(table: Table, task: string, emitter: Emitter): void {
  const { escape } = emitter;
  const name = label('policies', ...partsOf(table));
  const info = `data.databricks_table.${name}.table_info[0]`;
  emitter.dataSource(`data.databricks_table.${name}`, { name: escape.text(table.name), depends_on: [task] });
  const assert = attachmentsOf(table).map(({ use, column }) => {
    const attached =
      column === undefined
        ? `${info}.row_filter[0]`
        : `[for c in ${info}.columns : c if lower(c.name) == lower(${hclString(column)})][0].mask[0]`;
    const what = column === undefined ? `The row filter of ${table.name}` : `The mask on ${table.name}.${column}`;
    return {
      condition: reference(`try(lower(${attached}.function_name) == ${hclString(use)}, false)`),
      error_message: escape.text(`${what} is no longer ${use}. Set it again with: terraform apply -replace=${task}`),
    };
  });
  emitter.fragment(`check.${name}`, { check: { [name]: { assert } } });
}
