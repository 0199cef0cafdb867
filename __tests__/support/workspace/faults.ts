import type { Request } from './routing';

export interface RequestFault {
  /** A RegExp is tested against `METHOD path`. */
  match: RegExp | ((request: Request) => boolean);
  /** @default every time, until `clearFaults()`. The provider retries 429 and 503 without end. */
  times?: number;
  /** @default 500 */
  status?: number;
  message?: string;
  headers?: Record<string, string>;
  /** Destroy the socket instead of replying. */
  drop?: boolean;
  /** Make the change first, then fail the reply. */
  after?: boolean;
}

export interface StatementFault {
  /** @default every time, until `clearFaults()` */
  times?: number;
  message?: string;
}

// Unlike `test`, `search` keeps no position between calls when the RegExp is global.
const matches = (pattern: RegExp, text: string) => text.search(pattern) >= 0;

function useUp<T extends { times?: number }>(faults: T[], applies: (fault: T) => boolean): T | undefined {
  const fault = faults.find((candidate) => candidate.times !== 0 && applies(candidate));
  if (fault?.times !== undefined) fault.times--;
  return fault;
}

export class Faults {
  private requests: RequestFault[] = [];
  private statements: (StatementFault & { pattern: RegExp })[] = [];
  private delays: { pattern: RegExp; polls: number }[] = [];

  fail(fault: RequestFault): void {
    this.requests.push({ ...fault });
  }

  failStatement(pattern: RegExp, fault: StatementFault = {}): void {
    this.statements.push({ ...fault, pattern });
  }

  slowStatement(pattern: RegExp, polls: number): void {
    this.delays.push({ pattern, polls });
  }

  clear(): void {
    this.requests = [];
    this.statements = [];
    this.delays = [];
  }

  forRequest(request: Request): RequestFault | undefined {
    return useUp(this.requests, ({ match }) =>
      typeof match === 'function' ? match(request) : matches(match, `${request.method} ${request.path}`),
    );
  }

  forStatement(sql: string): StatementFault | undefined {
    return useUp(this.statements, ({ pattern }) => matches(pattern, sql));
  }

  pollsFor(sql: string): number {
    return this.delays.find(({ pattern }) => matches(pattern, sql))?.polls ?? 0;
  }
}
