import { objectName } from '../../formats/sql/clauses';
import { EVERYONE } from '../../model/kinds/principal';
import type { LiveFunction, LiveTable } from '../client/api';
import { type Client, path, UC } from '../client/client';
import { hasStatus, WorkspaceError } from '../client/errors';
import { StatementError } from '../client/statements';
import { argumentsOf } from '../live/catalog';
import { TAGS } from '../runner/plan/tag-steps';

/** What safety rests on and no source confirms. `doctor --trial` tries each, and `docs/reference/beliefs.md` lists them. */

/** The scratch schema. Whatever a trial makes goes in there, and holds only constants. */
export interface Scratch {
  client: Client;
  schema: string;
  sql(statement: string): Promise<(string | null)[][]>;
}

export interface Belief {
  id: string;
  belief: string;
  /** What Lakeform does, so that nobody is harmed where the belief is false. */
  safeSide: string;
  /** How it is tried. */
  method: string;
  /** Gives what speaks against the belief, if anything does. It throws when it cannot tell. */
  attempt(scratch: Scratch): Promise<string | undefined>;
}

const inSql = ({ schema }: Scratch, name: string): string => objectName(`${schema}.${name}`);

function read<T>({ client, schema }: Scratch, kind: string, name: string): Promise<T> {
  return client.get<T>(path(`${UC}/${kind}`, `${schema}.${name}`));
}

async function makeTable(scratch: Scratch, name: string): Promise<string> {
  const table = inSql(scratch, name);
  await scratch.sql(`CREATE TABLE ${table} (a string, b string) TBLPROPERTIES ('delta.columnMapping.mode' = 'name')`);
  return table;
}

/** The reason, where the very thing that is tried is refused. A lack of rights says nothing about the belief. */
function refusalOf(write: Promise<unknown>): Promise<string | undefined> {
  return write.then(
    () => undefined,
    (error: unknown) => {
      if (!(error instanceof StatementError || hasStatus(error, 400)) || /PERMISSION/.test(error.message)) throw error;
      return `it is refused: ${error.message}`;
    },
  );
}

async function renameUnderGuard(
  scratch: Scratch,
  name: string,
  returns: string,
  attach: (use: string) => string,
): Promise<string | undefined> {
  const [table, use] = [await makeTable(scratch, name), inSql(scratch, `${name}_guard`)];
  const parameters = returns === 'boolean' ? 'a string' : 'b string, a string';
  await scratch.sql(`CREATE FUNCTION ${use}(${parameters}) RETURNS ${returns} RETURN CAST(NULL AS ${returns})`);
  await scratch.sql(`ALTER TABLE ${table} ${attach(use)}`);
  const refusal = await refusalOf(scratch.sql(`ALTER TABLE ${table} RENAME COLUMN a TO renamed`));
  if (refusal) return refusal;
  const { row_filter: filter, columns = [] } = await read<LiveTable>(scratch, 'tables', name);
  const guard = filter ?? columns.find(({ mask }) => mask)?.mask;
  if (!guard) return 'it is gone after the rename';
  return argumentsOf(guard).includes('renamed') ? undefined : 'it does not name the renamed column';
}

function tag({ client, schema }: Scratch, column: string, tag_key: string): Promise<unknown> {
  return client.call('POST', TAGS, { entity_type: 'columns', entity_name: `${schema}.${column}`, tag_key });
}

export const BELIEFS: readonly Belief[] = [
  {
    id: 'filter-follows-rename',
    belief: 'A column that a row filter is given can be renamed, and the filter follows it.',
    safeSide: 'The table is held for the rename, and the filter is set again afterwards.',
    method: 'It renames such a column, and reads the filter.',
    attempt: (scratch) => renameUnderGuard(scratch, 'filtered', 'boolean', (use) => `SET ROW FILTER ${use} ON (a)`),
  },
  {
    id: 'mask-follows-rename',
    belief: "A column that another column's mask is given can be renamed, and the mask follows it.",
    safeSide: 'The table is held, and the mask is taken off for the rename and set again afterwards.',
    method: 'It renames such a column, and reads the mask.',
    attempt: (scratch) =>
      renameUnderGuard(scratch, 'masked', 'string', (use) => `ALTER COLUMN b SET MASK ${use} USING COLUMNS (a)`),
  },
  {
    id: 'tags-follow-rename',
    belief: 'The tags of a column follow it when it is renamed.',
    safeSide: 'A table is held for the rename where a policy matches those tags. Tags that are lost are set again.',
    method: 'It renames a tagged column, and reads its tags.',
    async attempt(scratch: Scratch): Promise<string | undefined> {
      const table = await makeTable(scratch, 'tagged');
      await tag(scratch, 'tagged.a', 'lakeform_trial');
      await scratch.sql(`ALTER TABLE ${table} RENAME COLUMN a TO renamed`);
      const route = path(TAGS, 'columns', `${scratch.schema}.tagged.renamed`, 'tags');
      const tags = await scratch.client.list(route, 'tag_assignments');
      return tags.length > 0 ? undefined : 'the renamed column has no tag';
    },
  },
  {
    id: 'function-keeps-rights',
    belief: '`CREATE OR REPLACE FUNCTION` keeps the grants and the owner of the function.',
    safeSide:
      'A function is replaced only when it differs, and then gets the grants and the owner of the specs again. Grants that others made on it may be lost.',
    method: 'It grants a function to `account users`, hands it to them, replaces it, and reads both.',
    async attempt(scratch: Scratch): Promise<string | undefined> {
      const { client, schema } = scratch;
      const define = (value: number): Promise<unknown> =>
        scratch.sql(`CREATE OR REPLACE FUNCTION ${inSql(scratch, 'replaced')}() RETURNS int RETURN ${value}`);
      const grants = path(`${UC}/permissions/function`, `${schema}.replaced`);
      await define(1);
      await client.call('PATCH', grants, { changes: [{ principal: EVERYONE.id, add: ['EXECUTE'] }] });
      await client.call('PATCH', path(`${UC}/functions`, `${schema}.replaced`), { owner: EVERYONE.id });
      await define(2);
      const lost = [
        ...((await client.list(grants, 'privilege_assignments')).length > 0 ? [] : ['its grant']),
        ...((await read<LiveFunction>(scratch, 'functions', 'replaced')).owner === EVERYONE.id ? [] : ['its owner']),
      ];
      return lost.length > 0 ? `it lost ${lost.join(' and ')}` : undefined;
    },
  },
  {
    id: 'columns-match-by-name',
    belief: "The `columns` of a pipeline's table meet those of its query by name, and not by place.",
    safeSide:
      'The query is put in the order of `columns`. Where its order is unknown, that is done for a table with a filter, a mask or column tags.',
    method: 'It makes a materialized view whose query gives two columns the other way round, and reads one.',
    async attempt(scratch: Scratch): Promise<string | undefined> {
      const view = inSql(scratch, 'ordered');
      await scratch.sql(`CREATE MATERIALIZED VIEW ${view} (a string, b string) AS SELECT 'b' AS b, 'a' AS a`);
      const value = (await scratch.sql(`SELECT a FROM ${view}`))[0]?.[0];
      if (value !== 'a' && value !== 'b') throw new WorkspaceError('the materialized view gave neither value');
      return value === 'a' ? undefined : 'they are matched by place';
    },
  },
  {
    id: 'backing-table-is-closed',
    belief: "The table in which a pipeline stores a masked table's rows does not show them unmasked.",
    safeSide: "`validate` warns where a pipeline's table has a filter or mask, and its schema or catalog has readers.",
    method:
      'It makes a masked materialized view, and reads each table that appears beside it. It reads as you, their owner, and so may find more than a reader would.',
    async attempt(scratch: Scratch): Promise<string | undefined> {
      const [use, secret] = [inSql(scratch, 'hide'), 'in the clear'];
      await scratch.sql(`CREATE FUNCTION ${use}(a string) RETURNS string RETURN 'hidden'`);
      const view = inSql(scratch, 'stored');
      await scratch.sql(`CREATE MATERIALIZED VIEW ${view} (a string MASK ${use}) AS SELECT '${secret}' AS a`);
      const [catalog_name, schema_name] = scratch.schema.split('.');
      const tables = await scratch.client.list<LiveTable>(`${UC}/tables`, 'tables', { catalog_name, schema_name });
      for (const { name } of tables.filter((table) => table.name.startsWith('__materialization'))) {
        const rows = await scratch.sql(`SELECT * FROM ${inSql(scratch, name)}`).catch((error: unknown) => {
          if (error instanceof StatementError && /PERMISSION|NOT_FOUND/.test(error.message)) return [];
          throw error;
        });
        if (rows.flat().includes(secret)) return `${name} shows the value without its mask`;
      }
      return undefined;
    },
  },
  {
    id: 'tag-key-takes-slash',
    belief: 'A tag key may hold `/`.',
    safeSide: '`validate` refuses such a key.',
    method: 'It sets such a tag on a column.',
    async attempt(scratch: Scratch): Promise<string | undefined> {
      await makeTable(scratch, 'slashed');
      return refusalOf(tag(scratch, 'slashed.a', 'lakeform/trial'));
    },
  },
];
