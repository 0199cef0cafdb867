import { Access } from '../../governance/access/access';
import { printable } from '../../governance/reports/problems';
import type { Checked } from '../../governance/rules/review';
import { plural } from '../../model/common/text';
import { Client } from '../../workspace/client/client';
import type { Connection } from '../../workspace/client/config';
import { addLiveAccess } from '../../workspace/live/merge';
import { Reader } from '../../workspace/live/reader';
import { CANNOT_RUN } from './command';

/** What the commands that read a workspace share. */

/** Someone waits for a command, and what it cannot read it lists. So it gives up sooner than the runner. */
const RETRY_SECONDS = '30';

export function connect(connection: Connection): Reader {
  const client = new Client(connection, { LAKEFORM_RETRY_TIMEOUT: RETRY_SECONDS, ...process.env });
  let calls = 0;
  let clear: NodeJS.Timeout | undefined;
  if (process.stderr.isTTY) {
    client.onCall = () => {
      process.stderr.write(`\r\x1b[Kreading ${client.host}: ${plural(++calls, 'call')}\r`);
      clearTimeout(clear);
      clear = setTimeout(() => process.stderr.write('\x1b[K'), 1000).unref();
    };
  }
  return new Reader(client);
}

export function endProgress(): void {
  if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
}

export const LIVE_OPTION = ['--live', "add the workspace's own grants, owners and group members"] as const;

/** A partial read is said in the report, and exits 2. */
export async function goLive({ reviews }: Checked): Promise<void> {
  for (const review of reviews) {
    const { estate } = review;
    await addLiveAccess(estate, connect(estate));
    endProgress();
    review.access = new Access(estate);
    for (const gap of estate.liveGaps ?? []) console.error(printable(gap));
    if (estate.liveGaps?.length) process.exitCode = CANNOT_RUN;
  }
}
