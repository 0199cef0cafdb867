import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { principalsOf } from '../../governance/access/directory';
import { didYouMean, messageOf } from '../../model/common/text';
import { type DataObject, type Estate, relationOf, securables } from '../../model/estate';
import { EVERYONE } from '../../model/kinds/principal';
import { columnNamed } from '../../model/names';
import type { Origin } from '../../model/source/origin';
import { sameTypeText } from '../client/api';
import { WorkspaceError } from '../client/errors';
import { execute, StatementError } from '../client/statements';
import { readInfo } from '../live/catalog';
import { callerName } from '../live/content';
import { lookUp } from '../live/identities';
import { mapLimited } from '../client/limited';
import type { Reader } from '../live/reader';
import { plannedQueries } from './queries';
import { findWarehouses } from './warehouses';

export interface Check {
  /** `unknown` is a check that could not be made; `skipped` one that has to wait for the first apply. */
  status: 'ok' | 'failed' | 'unknown' | 'skipped';
  code: string;
  message: string;
  fix?: string;
  at?: Origin;
}

const ok = (code: string, message: string): Check => ({ status: 'ok', code, message });
const failed = (code: string, message: string, fix: string, at?: Origin): Check => ({
  status: 'failed',
  code,
  message,
  fix,
  at,
});

export async function checkTerraform(): Promise<Check> {
  const fix = 'install Terraform 1.7 or later, and put it on the PATH';
  try {
    const options = { timeout: 30_000, env: { ...process.env, CHECKPOINT_DISABLE: '1' } };
    const { stdout } = await promisify(execFile)(
      process.env.TERRAFORM_BINARY_NAME || 'terraform',
      ['version'],
      options,
    );
    const [version = '', major, minor] = /(\d+)\.(\d+)\.\d+/.exec(stdout) ?? [];
    return Number(major) * 1000 + Number(minor) >= 1007
      ? ok('terraform', `Terraform ${version}`)
      : failed('terraform-too-old', `Terraform ${version} is too old`, fix);
  } catch {
    return failed('terraform-missing', 'terraform cannot be run', fix);
  }
}

async function checkPrincipals(estate: Estate, reader: Reader): Promise<Check[]> {
  const principals = [...new Map(principalsOf(estate).map((principal) => [principal.id, principal])).values()].filter(
    ({ id }) => id !== EVERYONE.id,
  );
  const checks = await mapLimited(principals, async (principal): Promise<Check[]> => {
    const what = `${principal.kind} ${principal.name}`;
    const found = await reader.attempt(what, () => lookUp(reader.client, principal));
    if (!found || found.identity) return found ? [ok('principal', `${what} exists`)] : [];
    const fix = found.isCertain
      ? 'create it in the account, or correct its name; group names keep their case'
      : 'add it to this workspace or correct its name; only a workspace admin can search the whole account';
    const at = estate.declarations.find(({ label, name }) => `${label} ${name}` === what)?.at;
    return [
      failed('principal-missing', `${what} was not found in the ${found.isCertain ? 'account' : 'workspace'}`, fix, at),
    ];
  });
  return checks.flat();
}

async function checkUnmanaged(object: DataObject, reader: Reader): Promise<Check[]> {
  const what = `${object.kind} ${object.name}`;
  const live = await readInfo(reader, object);
  if (!live) {
    return live === null
      ? [failed('object-missing', `${what} does not exist`, 'have its owner create it, or correct its name', object.at)]
      : [];
  }
  const listed: { name: string; type?: string; at: Origin }[] =
    object.kind === 'table' || object.kind === 'view' ? (object.columns ?? []) : [];
  const used =
    object.kind === 'table'
      ? [...object.masks]
          .map(([name, { at }]) => ({ name, at }))
          .concat((object.rowFilter?.columns ?? []).map((name) => ({ name, at: object.rowFilter?.at ?? object.at })))
      : [];
  const wanted: typeof listed = listed.length > 0 ? listed : used;
  const faults = (live.columns?.length ? wanted : []).flatMap(({ name, type, at }) => {
    const column = columnNamed(live.columns, name);
    if (!column) {
      return [
        failed(
          'column-missing',
          `${what} has no column ${name}`,
          didYouMean(name, live.columns?.map((other) => other.name) ?? []) ?? 'take it out of the spec',
          at,
        ),
      ];
    }
    return type && !sameTypeText(type, column.type_text)
      ? [
          failed(
            'column-type',
            `${object.name}.${name} is ${column.type_text}, not ${type}`,
            `set its type to ${column.type_text}`,
            at,
          ),
        ]
      : [];
  });
  return faults.length > 0 ? faults : [ok('object', `${what} exists`)];
}

async function checkQueries(estate: Estate, warehouseId: string | undefined, reader: Reader): Promise<Check[]> {
  const exists = new Map<DataObject, Promise<boolean>>();
  const isApplied = (object: DataObject): Promise<boolean> => {
    if (!exists.has(object)) {
      exists.set(
        object,
        readInfo(reader, object).then((live) => live !== null),
      );
    }
    return exists.get(object) as Promise<boolean>;
  };
  const checks = await mapLimited(
    plannedQueries(estate),
    async ({ what, at, text, reads, defaults }): Promise<Check[]> => {
      const read = [
        ...reads.tables.map((name) => relationOf(estate, name)),
        ...reads.functions.map((name) => estate.functions.get(name)),
      ];
      const applied = await Promise.all(read.flatMap((object) => (object?.managed ? [isApplied(object)] : [])));
      if (warehouseId === undefined || applied.includes(false)) {
        return [
          {
            status: 'skipped',
            code: 'query',
            message: `${what} waits for ${warehouseId === undefined ? 'a warehouse' : 'what it reads to be applied'}`,
            at,
          },
        ];
      }
      const plan = await reader.attempt(`the plan of ${what}`, () =>
        execute(reader.client, warehouseId, `EXPLAIN ${text}`, defaults).then(
          (rows) => rows.flat().join('\n'),
          (error: unknown) =>
            error instanceof StatementError ? `Error occurred: ${error.message}` : Promise.reject(error as Error),
        ),
      );
      if (plan === undefined) return [];
      // EXPLAIN succeeds even when planning fails, and then gives the error as its result.
      const reason = /^(?:== Physical Plan ==\s+org\.apache\S*Exception|\s*Error occurred[^:]*):\s*([^]*)/.exec(
        plan,
      )?.[1];
      return [
        reason === undefined
          ? ok('query', `${what} can be planned`)
          : failed(
              'query-failed',
              `${what}: ${reason.trim().slice(0, 500)}`,
              'mend the SQL, or the rights of whoever signed in',
              at,
            ),
      ];
    },
  );
  return checks.flat();
}

/** Whether one environment can be applied and its queries run. It changes nothing, but may start a warehouse. */
export async function checkEnvironment(estate: Estate, connect: () => Reader): Promise<Check[]> {
  let reader: Reader;
  let signedIn: Check;
  try {
    reader = connect();
    signedIn = ok('sign-in', `signed in to ${reader.client.host} as ${await callerName(reader)}`);
  } catch (error) {
    if (!(error instanceof WorkspaceError)) throw error;
    return [
      failed(
        'sign-in-failed',
        messageOf(error),
        'set DATABRICKS_HOST with DATABRICKS_TOKEN or an OAuth client, or name a profile',
      ),
    ];
  }
  const { all: warehouses, usable } = await findWarehouses(estate, reader);
  const warehouseChecks = warehouses.flatMap(({ warehouse: { name, managed, id, at }, found }): Check[] => {
    if (found !== null) return found ? [ok('warehouse', `warehouse ${name} exists`)] : [];
    return [
      managed && id === undefined
        ? { status: 'skipped', code: 'warehouse', message: `warehouse ${name} is not applied yet`, at }
        : failed('warehouse-missing', `warehouse ${name} does not exist`, 'correct its title or id', at),
    ];
  });
  const checks = [
    signedIn,
    ...warehouseChecks,
    ...(await checkPrincipals(estate, reader)),
    ...(
      await mapLimited(
        securables(estate).filter(({ managed, adopt }) => !managed || adopt),
        (object) =>
          checkUnmanaged(
            object.managed && object.kind === 'table'
              ? { ...object, columns: undefined, rowFilter: undefined, masks: new Map() }
              : object,
            reader,
          ),
      )
    ).flat(),
    ...(await checkQueries(estate, usable, reader)),
  ];
  return [
    ...checks,
    ...reader.gaps.map(({ what, reason }): Check => ({
      status: 'unknown',
      code: 'unreadable',
      message: `${what}: ${reason}`,
      fix: 'sign in as someone who may see it, or try again',
    })),
  ];
}
