import { openWorkspace } from '../support/deployment';
import type { Workspace } from '../support/workspace';

/** Workspaces made without Lakeform, for the tests of the judge itself. */

export const member = (group: string) => `is_account_group_member('${group}')`;

export const filter = (body: string, name = 'f') =>
  `CREATE OR REPLACE FUNCTION c.s.${name}(value string) RETURNS boolean RETURN ${body}`;

export const mask = (body: string, name = 'm') =>
  `CREATE OR REPLACE FUNCTION c.s.${name}(value string) RETURNS string RETURN ${body}`;

export const FILTER_ON = 'ALTER TABLE c.s.t SET ROW FILTER c.s.f ON (region)';
export const MASK_ON = 'ALTER TABLE c.s.t ALTER COLUMN email SET MASK c.s.m';

export async function withTable(...statements: string[]) {
  const workspace = await openWorkspace();
  const table = `c.s.t (region string, email string) TBLPROPERTIES ('delta.columnMapping.mode' = 'name')`;
  for (const made of ['CATALOG c', 'SCHEMA c.s', `TABLE ${table}`]) workspace.sql(`CREATE ${made}`);
  for (const statement of statements) workspace.sql(statement);
  return workspace;
}

export function letRead(workspace: Workspace, group: string, table = 'c.s.t') {
  workspace.grant('catalog', 'c', group, ['USE_CATALOG', 'USE_SCHEMA']);
  workspace.grant('table', table, group, ['SELECT']);
  return workspace;
}
