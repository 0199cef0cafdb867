import { type Config, secretsIn } from '../config';
import { WorkspaceError } from '../errors';
import { type Request, RETRY_SECONDS, retrying, send } from '../http';
import { mayPass } from '../repeats';

/** What the methods of signing in share. */

export interface Grant {
  token: string;
  /** In milliseconds since 1970. A token without it is used until it is refused. */
  expires?: number;
  /** What each call sends besides. */
  headers?: Record<string, string>;
}

/** A method gives no token here, and will have given the provider none. */
export class Declined extends WorkspaceError {}

const SIGN_IN_SECONDS = 60;

export class Context {
  /** Grows with each token. */
  readonly secrets: string[];
  readonly retrySeconds: number;
  /** As the host names its own type. */
  hostType = 'workspace';

  /** @param config is completed from what the host says of itself */
  constructor(
    readonly config: Config,
    readonly env: NodeJS.ProcessEnv,
  ) {
    this.secrets = secretsIn(config);
    // For the provider a number below 0 means no end. The runner keeps its bound.
    const seconds = Number(config.retry_timeout_seconds);
    this.retrySeconds = seconds > 0 ? seconds : RETRY_SECONDS;
  }

  get host(): string {
    return this.config.host ?? this.config.azure_workspace_resource_id ?? '';
  }

  /** Keeps a value out of every message from now on. */
  secret(value: unknown, what: string): string {
    const text = typeof value === 'string' ? value.trim() : '';
    if (!text) throw new Declined(`${what} gave no token`);
    if (!this.secrets.includes(text)) this.secrets.push(text);
    return text;
  }

  request(method: string, url: string, headers: Record<string, string> = {}, body?: string): Request {
    const { secrets, env } = this;
    return { method, url, headers, body, secrets, env, seconds: Number(env.LAKEFORM_HTTP_TIMEOUT) || undefined };
  }

  /** A step of signing in, which is always safe to repeat. */
  patiently<T>(step: () => Promise<T>): Promise<T> {
    return retrying(mayPass, step, Infinity, Math.min(this.retrySeconds, SIGN_IN_SECONDS));
  }

  /** Its reply may hold a token, so no message shows a reply that was no refusal. */
  async ask<T>(method: string, url: string, headers?: Record<string, string>, body?: string): Promise<Partial<T>> {
    if (!/^https?:/.test(url) || !URL.canParse(url)) throw new Declined('an address for signing in is not a URL');
    const { origin, pathname } = new URL(url);
    const request = {
      ...this.request(method, url, headers, body),
      label: `${method} ${origin}${pathname}`,
      hasSecretReply: true,
    };
    return (await this.patiently(() => send<Partial<T> | null>(request))) ?? {};
  }

  /** Asks an OAuth server for a token. */
  async grant(url: string, form: Record<string, string>, headers?: Record<string, string>): Promise<Grant> {
    const reply = await this.ask<{ access_token: string; expires_in: number | string }>(
      'POST',
      url,
      { 'content-type': 'application/x-www-form-urlencoded', ...headers },
      new URLSearchParams(form).toString(),
    );
    const expires = Date.now() + Number(reply.expires_in) * 1000 || undefined;
    return { token: this.secret(reply.access_token, new URL(url).origin), expires };
  }
}
