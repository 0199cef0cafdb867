import { setTimeout as sleep } from 'node:timers/promises';
import { ApiError, WorkspaceError } from './errors';
import type { Reply } from './transport';

export const RETRY_SECONDS = 300;
/** A server that asks for no pause would otherwise get thousands of calls in that time. */
const TRIES_WITHOUT_PAUSE = 8;
const LONGEST_PAUSE_SECONDS = 10;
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
  /** A reply of success holds a secret that is not known yet. */
  hasSecretReply?: boolean;
  /** Names the proxy. Default: that of the process. */
  env?: NodeJS.ProcessEnv;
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

/** Also as a form would spell them. The longest goes first, since one may hold another. */
export function hide(text: string, secrets: (string | undefined)[]): string {
  return secrets
    .flatMap((secret) =>
      secret && secret.length > 3 ? [secret, new URLSearchParams({ s: secret }).toString().slice(2)] : [],
    )
    .sort((a, b) => b.length - a.length)
    .reduce((rest, secret) => rest.replaceAll(secret, '***'), text);
}

const labelOf = ({ label, method, url }: Request): string => label ?? `${method} ${new URL(url).pathname}`;

/** One call, and its reply of any status. No redirect is followed, so that credentials go to the named host alone. */
export async function replyTo(request: Request): Promise<Reply> {
  // Most commands call no server, and need not load TLS.
  const { exchange, isUnsent } = await import('./transport.js');
  const { seconds = REQUEST_SECONDS, env = process.env } = request;
  const signal = AbortSignal.timeout(seconds * 1000);
  try {
    return await exchange(request, signal, env);
  } catch (error) {
    if (error instanceof WorkspaceError) throw error;
    const { message, code } = error as NodeJS.ErrnoException;
    const reason = signal.aborted ? `${seconds} seconds have passed` : message || code;
    throw new ApiError(
      hide(`${labelOf(request)} got no reply: ${reason}`, request.secrets),
      0,
      undefined,
      isUnsent(code),
    );
  }
}

/** One call, and its JSON reply. */
export async function send<T>(request: Request): Promise<T> {
  const { status, headers, text } = await replyTo(request);
  const fail = (reason: string, shown: string): ApiError => {
    const retryAfter = /^\d+$/.exec(headers['retry-after'] ?? '')?.[0];
    // Before the text is cut, which could leave a part of a secret, and again once its escapes are read.
    const message = `${labelOf(request)} ${reason}: ${serverMessage(hide(shown, request.secrets))}`;
    return new ApiError(hide(message, request.secrets), status, retryAfter ? Number(retryAfter) : undefined);
  };
  if (status >= 300) throw fail(`failed with ${status}`, text);
  try {
    return JSON.parse((!request.ignoresReply && text) || '{}') as T;
  } catch {
    throw fail('did not reply with JSON', request.hasSecretReply ? '***' : text);
  }
}

/**
 * Tries again, with growing pauses, until the tries or the seconds are used up.
 *
 * @param when the statuses on which it does so (0 is no reply), or a test of the error
 */
export async function retrying<T>(
  when: number[] | ((error: ApiError) => boolean),
  attempt: () => Promise<T>,
  tries = Infinity,
  seconds = RETRY_SECONDS,
): Promise<T> {
  const deadline = Date.now() + seconds * 1000;
  for (let tried = 1; ; tried++) {
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof ApiError && (Array.isArray(when) ? when.includes(error.status) : when(error)))) {
        throw error;
      }
      const pause =
        error.retryAfterSeconds ?? Math.min(0.1 * 2 ** tried, LONGEST_PAUSE_SECONDS) * (1 + Math.random() / 2);
      const left = deadline - Date.now();
      if (left <= 0 || tried >= Math.min(tries, pause === 0 ? TRIES_WITHOUT_PAUSE : Infinity)) {
        throw new ApiError(`${error.message} (tried ${tried} times)`, error.status);
      }
      await sleep(Math.min(pause * 1000, left));
    }
  }
}
