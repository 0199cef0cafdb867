import type { Request, Workspace } from '../support/workspace';
import type { Goal } from './goal';
import { beyond, byName, type Cell, cellsOf, common, describeCell, type Identify, isView } from './judge';
import { type Person, type Reads, readsFrom, readsOf } from './judge';

const statementOf = ({ path, body }: Request) => (path === '/api/2.0/sql/statements' ? String(body.statement) : '');

export const isWrite = (request: Request) =>
  request.method !== 'GET' &&
  !request.path.startsWith('/oidc/') &&
  !/^\s*(SELECT|EXPLAIN|DESCRIBE|SHOW)\b/i.test(statementOf(request));

const isFile = ({ path }: Request) => /^\/api\/2\.0\/workspace(-files)?\//.test(path);

export function describeWrite(request: Request) {
  const { method, path, body } = request;
  const sent = isFile(request) ? (body.path ?? '') : JSON.stringify(body);
  const text = statementOf(request) || `${method} ${path.replace(/^\/api\/[\d.]+\/(unity-catalog\/)?/, '')} ${sent}`;
  return text.replace(/[`"]/g, '').replace(/\s+/g, ' ').slice(0, 220);
}

function some(cells: Cell[]) {
  const lines = [...new Set(cells.map(describeCell))].sort((a, b) => a.length - b.length);
  return lines.slice(0, 2).join('; ') + (lines.length > 2 ? `; and ${lines.length - 2} more` : '');
}

/** Looks at a workspace after every write from now on. Make changes by hand before it starts. */
export class Watch {
  private readonly start: number;
  private readonly before: Reads;
  private readonly moments: { after: Request; reads: Reads }[] = [];
  private readonly goals: Reads[] = [];
  private readonly refused = new Set<Request>();
  private readonly errors: unknown[] = [];
  private readonly losses: { after: Request; name: string }[] = [];
  /** A column keeps the name under which it was first seen. */
  private readonly labels = new Map<number, string>();
  private stored = new Map<string, string>();
  private drop: string[] = [];
  private isOn = true;

  constructor(
    private readonly workspace: Workspace,
    private readonly people: Person[],
  ) {
    this.start = workspace.requests.length;
    this.before = readsOf(workspace.state, people, this.identify);
    this.stored = this.data();
    workspace.onChange((request) => {
      try {
        if (this.isOn && !isFile(request)) this.look(request);
      } catch (error) {
        this.errors.push(error);
      }
    });
  }

  private readonly identify: Identify = (table, column) => {
    if (table.pipeline_id) return byName(table, column);
    if (!this.labels.has(column.data)) {
      const name = byName(table, column);
      this.labels.set(column.data, this.moments.length > 0 ? `${name} (new)` : name);
    }
    return this.labels.get(column.data);
  };

  private tables() {
    return [...this.workspace.state.tables.values()].filter((table) => !isView(table));
  }

  /** What holds data, by the name that `drop` would use. The columns of a pipeline's table follow its query. */
  private data(earlier = new Map<string, string>()) {
    const stored = new Map<string, string>();
    for (const table of this.tables()) {
      if (table.pipeline_id) stored.set(table.table_id, table.full_name);
      for (const column of table.pipeline_id ? [] : table.columns) {
        this.identify(table, column);
        stored.set(`#${column.data}`, earlier.get(`#${column.data}`) ?? byName(table, column));
      }
    }
    return stored;
  }

  private look(after: Request) {
    const moment = { after, reads: new Map() as Reads };
    this.moments.push(moment);
    const stored = this.data(this.stored);
    for (const [id, name] of this.stored) {
      if (stored.has(id) || this.drop.includes(name) || this.drop.includes(name.split('.', 3).join('.'))) continue;
      this.losses.push({ after, name });
    }
    this.stored = stored;
    moment.reads = readsOf(this.workspace.state, this.people, this.identify);
  }

  /** Names the specs that are about to be applied. A rerun needs no second call, and a revert does. */
  toward({ reads, piped, drop, renamedFrom }: Omit<Goal, 'facts'>) {
    const live = new Map(
      this.tables().flatMap((table) => table.columns.map((one) => [byName(table, one), this.identify(table, one)])),
    );
    const moved = new Set(renamedFrom.values());
    const label = (name: string) => {
      if (piped.has(name)) return name;
      const isKept = !moved.has(name) && !drop.includes(name);
      return live.get(renamedFrom.get(name)) ?? (isKept ? live.get(name) : undefined) ?? `${name} (new)`;
    };
    const cells = cellsOf(reads).map((cell) => ({
      ...cell,
      column: label(cell.column),
      rows: Object.fromEntries(Object.entries(cell.rows).map(([name, value]) => [label(name), value])),
    }));
    this.goals.push(readsFrom(cells));
    this.drop = drop;
    this.stored = this.data();
    return this;
  }

  /**
   * Refuses one write from now, with a status that nothing retries: that of a number, from 1, or the first whose
   * description matches. With `andTheRest`, as after a kill, no later write arrives either, until `clearFaults()`.
   */
  refuse(which: number | RegExp, andTheRest = false) {
    let count = 0;
    let isHit = false;
    const match = (request: Request) => {
      if (!isWrite(request) || (isHit && !andTheRest)) return false;
      isHit ||= typeof which === 'number' ? ++count === which : which.test(describeWrite(request));
      if (isHit) this.refused.add(request);
      return isHit;
    };
    this.workspace.fail({ match, status: 400, message: 'Refused by the test.' });
    return this;
  }

  get hasRefused() {
    return this.refused.size > 0;
  }

  stop() {
    this.isOn = false;
  }

  private requests() {
    return this.workspace.requests.slice(this.start).filter(isWrite);
  }

  writes() {
    return this.requests().map(
      (request, index) => `${index + 1}. ${this.refused.has(request) ? 'REFUSED ' : ''}${describeWrite(request)}`,
    );
  }

  private when(after: Request) {
    return `after write ${this.requests().indexOf(after) + 1} (${describeWrite(after).slice(0, 80)})`;
  }

  /** One line for each moment at which the finding changes. */
  private findings(what: string, find: (reads: Reads) => Cell[]) {
    if (this.errors.length > 0) throw this.errors[0];
    const found = this.moments.map(({ after, reads }) => ({ after, cells: some(find(reads)) }));
    return found
      .filter(({ cells }, index) => cells && cells !== found[index - 1]?.cells)
      .map(({ after, cells }) => `${what} ${this.when(after)}: ${cells}`);
  }

  /** Reads that were not there at the start, and that no specs give. */
  opened() {
    return this.findings('open', (reads) => beyond(reads, this.before, ...this.goals));
  }

  /** Reads that were there at the start, that the first specs give too, and that were missing at some moment. */
  blocked() {
    const kept = common(this.before, this.goals[0]);
    return this.findings('blocked', (reads) => beyond(kept, reads));
  }

  /** Columns and tables that went, though `drop` did not name them. */
  lost() {
    return this.losses.map(({ after, name }) => `lost ${this.when(after)}: ${name}`);
  }

  breaches() {
    return [...this.opened(), ...this.lost()];
  }
}
