import { createHmac } from 'node:crypto';
import { lookup } from '../../model/common/text';
import { UsageError } from '../../model/problems';
import { retrying, send } from '../client/http';

export interface Message {
  event: 'drift' | 'ping';
  summary: string;
  lines: string[];
  /** What a webhook gets besides. */
  data?: object;
}

const MOST_LINES = 20;
const ATTEMPTS = 4;

function shown({ summary, lines }: Message): string[] {
  return [
    `Lakeform: ${summary}`,
    ...lines.slice(0, MOST_LINES).map((line) => line.slice(0, 400)),
    ...(lines.length > MOST_LINES ? [`and ${lines.length - MOST_LINES} more`] : []),
  ];
}

/** Each keeps names as plain text: none can make a link or a mention. */
const BODIES: Record<string, (message: Message) => object> = {
  slack: (message) => ({
    text: shown(message).join('\n').replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;'),
    mrkdwn: false,
  }),
  teams: (message) => {
    const body = shown(message).map((text, index) => ({
      type: 'RichTextBlock',
      inlines: [{ type: 'TextRun', text, weight: index === 0 ? 'Bolder' : 'Default' }],
    }));
    return {
      type: 'message',
      attachments: [
        {
          contentType: 'application/vnd.microsoft.card.adaptive',
          content: { type: 'AdaptiveCard', version: '1.4', body },
        },
      ],
    };
  },
  webhook: ({ event, summary, data }) => ({ event, summary, sentAt: new Date().toISOString(), ...data }),
};

/**
 * @param target `slack`, `teams` or `webhook`, with its URL in `LAKEFORM_<TARGET>_URL`, or `target=URL`
 * @returns what posts a message there. The URL is a credential, so no error shows it.
 */
export function notifier(target: string, env: NodeJS.ProcessEnv): (message: Message) => Promise<void> {
  const [, kind = '', given] = /^(\w+)(?:=(.*))?$/s.exec(target) ?? [];
  const bodyOf = lookup(BODIES, kind);
  if (!bodyOf) throw new UsageError('--notify takes slack, teams or webhook');
  const variable = `LAKEFORM_${kind.toUpperCase()}_URL`;
  const url = given ?? env[variable] ?? '';
  if (!URL.canParse(url)) throw new UsageError(`set ${variable} to the URL for --notify ${kind}`);
  const { protocol, hostname, pathname, search, username } = new URL(url);
  if (
    username ||
    (protocol !== 'https:' && !(protocol === 'http:' && /^(127\.0\.0\.1|localhost|\[::1\])$/.test(hostname)))
  ) {
    throw new UsageError(`the URL for --notify ${kind} must be https, with no user name in it`);
  }
  const secret = kind === 'webhook' ? env.LAKEFORM_WEBHOOK_SECRET : undefined;
  if (kind === 'webhook' && !secret) throw new UsageError('set LAKEFORM_WEBHOOK_SECRET, with which the body is signed');
  return async (message) => {
    const body = JSON.stringify(bodyOf(message));
    const signature = secret && {
      'x-lakeform-signature-256': `sha256=${createHmac('sha256', secret).update(body).digest('hex')}`,
    };
    const request = {
      method: 'POST',
      url,
      headers: { 'content-type': 'application/json', ...signature },
      body,
      secrets: [url, pathname, search, secret],
      seconds: 15,
    };
    await retrying(
      [0, 429, 500, 502, 503, 504],
      () => send({ ...request, label: `the ${kind} notification`, ignoresReply: true }),
      ATTEMPTS,
    );
  };
}
