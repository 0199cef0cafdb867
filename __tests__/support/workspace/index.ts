import { alertRoutes } from './alerts';
import { dashboardRoutes } from './dashboards';
import { destinationRoutes } from './destinations';
import { Refusal } from './errors';
import { Faults, type RequestFault, type StatementFault } from './faults';
import { folderRoutes } from './folders';
import { genieRoutes } from './genie';
import { changeGrants, grantRoutes, grantsOn } from './grants';
import { identityRoutes } from './identity';
import { jobRoutes } from './jobs';
import type { Json } from './json';
import { monitorRoutes } from './monitors';
import { type AclKind, aclOf, permissionRoutes } from './permissions';
import { pipelineRoutes } from './pipelines';
import type { Request } from './routing';
import { getSecurable, type SecurableType } from './securables';
import { Server } from './server';
import { sharingRoutes } from './sharing';
import { credentials, signInRoutes } from './sign-in';
import { getColumn } from './sql/columns';
import { type Engine, execute } from './sql/execute';
import { DEPLOYER, type Options, State } from './state';
import { statementRoutes } from './statements';
import { storageRoutes } from './storage';
import { tagPolicyRoutes } from './tag-policies';
import { tagRoutes, tagsOn } from './tags';
import { unityCatalogRoutes } from './unity-catalog';
import { vectorSearchRoutes } from './vector-search';
import { saveWarehouse, warehouseRoutes } from './warehouses';

export type { Options, Request, RequestFault, StatementFault };
export type { Column, State, Table } from './state';

/** A Databricks workspace on the loopback interface. It keeps state, and refuses what Databricks refuses. */
export interface Workspace {
  url: string;
  token: string;
  clientId: string;
  clientSecret: string;
  /** Who the caller is, and so the first owner of everything. */
  user: string;
  /** Rejects with the first error that an `onChange` callback threw. */
  close(): Promise<void>;
  /** A request without a socket. It is logged, meets the faults and calls `onChange`. A dropped reply throws. */
  handle(method: string, pathAndQuery: string, body?: Json): { status: number; body: Json };

  state: State;
  requests: Request[];
  /** SQL that was submitted in a request, in order, whether or not it succeeded. */
  statements: string[];
  /** `METHOD path` of each request that no route answers. */
  unknownRoutes: string[];

  // These three give `{}` for an object that does not exist.
  grants(type: SecurableType, name: string): Record<string, string[]>;
  tags(entityType: 'catalogs' | 'schemas' | 'tables' | 'columns' | 'volumes', name: string): Record<string, string>;
  acl(kind: AclKind, id: string): Record<string, string>;

  // Changes made by hand. They throw on a refusal, and pass by the logs, the faults and `onChange`.
  grant(type: SecurableType, name: string, principal: string, privileges: string[]): void;
  sql(statement: string): void;
  call(method: string, pathAndQuery: string, body?: Json): Json;
  /** From now on the table has rows. Only these columns hold NULLs, and those that are added later. */
  setRows(table: string, nulls?: string[]): void;
  /** Returns the id. */
  addWarehouse(name: string): string;

  fail(fault: RequestFault): void;
  failStatement(pattern: RegExp, fault?: StatementFault): void;
  /** The first `polls` replies say PENDING, then RUNNING. The statement takes effect with the next one. */
  slowStatement(pattern: RegExp, polls: number): void;
  clearFaults(): void;
  /** Called after each request that may have changed state, before its reply is sent. */
  onChange(callback: (request: Request) => void): void;
}

function emptyIfMissing<T>(read: () => Record<string, T>): Record<string, T> {
  try {
    return read();
  } catch (error) {
    if (error instanceof Refusal && error.status === 404) return {};
    throw error;
  }
}

function setRows(state: State, name: string, nulls: string[]): void {
  const table = getSecurable(state, 'table', name);
  state.withRows.add(table);
  for (const column of table.columns) state.withNulls.delete(column);
  for (const column of nulls) state.withNulls.add(getColumn(table, column));
}

/** Every SQL statement goes to `engine`. */
export async function startWorkspace(options: Options = {}, engine: Engine = execute): Promise<Workspace> {
  const state = new State(options);
  const faults = new Faults();
  const statements: string[] = [];
  const server = new Server(state, faults, {
    ...signInRoutes,
    ...identityRoutes,
    ...unityCatalogRoutes,
    ...grantRoutes,
    ...tagRoutes,
    ...statementRoutes(faults, statements, engine),
    ...warehouseRoutes,
    ...folderRoutes,
    ...permissionRoutes,
    ...alertRoutes,
    ...destinationRoutes,
    ...dashboardRoutes,
    ...genieRoutes,
    ...storageRoutes,
    ...sharingRoutes,
    ...tagPolicyRoutes,
    ...monitorRoutes,
    ...vectorSearchRoutes,
    ...pipelineRoutes,
    ...jobRoutes,
  });
  const url = options.listen === false ? '' : await server.listen();

  return {
    url,
    token: credentials.token,
    clientId: credentials.clientId,
    clientSecret: credentials.clientSecret,
    user: DEPLOYER,
    close: () => server.close(),
    handle: (method, pathAndQuery, body = {}) => server.handle(method, pathAndQuery, body),

    state,
    requests: server.requests,
    statements,
    unknownRoutes: server.unknownRoutes,

    grants: (type, name) => emptyIfMissing(() => grantsOn(state, type, name)),
    tags: (entityType, name) => emptyIfMissing(() => Object.fromEntries(tagsOn(state, entityType, name))),
    acl: (kind, id) =>
      emptyIfMissing(() => Object.fromEntries(aclOf(state, kind, id).map((entry) => [entry.principal, entry.level]))),

    grant: (type, name, principal, add) => changeGrants(state, type, name, [{ principal, add }]),
    sql: (statement) => void engine(state, statement),
    call: (method, pathAndQuery, body = {}) => server.call(method, pathAndQuery, body),
    setRows: (table, nulls = []) => setRows(state, table, nulls),
    addWarehouse: (name) => saveWarehouse(state, { name, cluster_size: '2X-Small' }).id,

    fail: (fault) => faults.fail(fault),
    failStatement: (pattern, fault) => faults.failStatement(pattern, fault),
    slowStatement: (pattern, polls) => faults.slowStatement(pattern, polls),
    clearFaults: () => faults.clear(),
    onChange: (callback) => void server.listeners.push(callback),
  };
}
