import { setTimeout as sleep } from 'node:timers/promises';
import { ApiError, hasStatus } from './errors';

const ATTEMPTS = 8;
const LONGEST_WAIT_SECONDS = 30;
/** Above the longest that a statement is left to run in one call. */
const REQUEST_SECONDS = 65;

export interface Request {
  method: string;
  url: string;
  headers: Record<string, string>;
  body?: string;
  /** Values that no error may show, even when the server repeats them. */
  secrets: (string | undefined)[];
  seconds?: number;
  /** What errors call it. Default: its method and path. */
  label?: string;
  ignoresReply?: boolean;
}

function serverMessage(text: string): string {
  try {
    const body = JSON.parse(text) as Record<string, unknown>;
    const parts = [body.error_code ?? body.error, body.message ?? body.detail ?? body.error_description];
    return parts.filter((part) => typeof part === 'string').join(': ');
  } catch {
    return text
      .replace(/<[^>]*>/g, ' ')
      .replace(/\s+/g, ' ')
      .trim()
      .slice(0, 300);
  }
}

export function hide(text: string, secrets: (string | undefined)[]): string {
  return secrets.reduce<string>(
    (rest, secret) => (secret && secret.length > 3 ? rest.replaceAll(secret, '***') : rest),
    text,
  );
}

/** One call, and its JSON reply. Redirects are refused, so that credentials go to the named host alone. */
export async function send<T>(request: Request): Promise<T> {
  const { method, url, headers, body, secrets, seconds = REQUEST_SECONDS } = request;
  const label = request.label ?? `${method} ${new URL(url).pathname}`;
  const fail = (status: number, reason: string, retryAfter?: number): ApiError =>
    new ApiError(hide(`${label} ${reason}`, secrets), status, retryAfter);
  let response: Response;
  let text: string;
  try {
    response = await fetch(url, {
      method,
      headers,
      body,
      redirect: 'manual',
      signal: AbortSignal.timeout(seconds * 1000),
    });
    text = await response.text();
  } catch (error) {
    const { cause, message } = error as Error & { cause?: Error };
    throw fail(0, `got no reply: ${cause?.message ?? message}`);
  }
  if (!response.ok) {
    const retryAfter = /^\d+$/.exec(response.headers.get('retry-after') ?? '')?.[0];
    throw fail(
      response.status,
      `failed with ${response.status}: ${serverMessage(text)}`,
      retryAfter === undefined ? undefined : Number(retryAfter),
    );
  }
  try {
    return JSON.parse((!request.ignoresReply && text) || '{}') as T;
  } catch {
    throw fail(response.status, `did not reply with JSON: ${serverMessage(text)}`);
  }
}

/** Tries again on these statuses (0 is no reply), a bounded number of times. */
export async function retrying<T>(statuses: number[], attempt: () => Promise<T>, attempts = ATTEMPTS): Promise<T> {
  for (let tried = 1; ; tried++) {
    try {
      return await attempt();
    } catch (error) {
      if (!hasStatus(error, ...statuses)) throw error;
      // A host that does not answer seldom starts to, and each try may take a minute.
      if (tried >= (error.status === 0 ? Math.min(4, attempts) : attempts)) {
        throw new ApiError(`${error.message} (tried ${tried} times)`, error.status);
      }
      const seconds = error.retryAfterSeconds ?? 0.1 * 2 ** tried * (1 + Math.random() / 2);
      await sleep(Math.min(seconds, LONGEST_WAIT_SECONDS) * 1000);
    }
  }
}
