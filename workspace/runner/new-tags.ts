import { type Client, path } from '../client/client';
import { type ApiError, hasStatus, unless } from '../client/errors';
import { retrying } from '../client/http';

/** Databricks refuses a policy for some minutes after a governed tag that it matches, or a value of it, is made. */

const WAIT_SECONDS = 600;

const isAboutTag = (error: unknown): error is ApiError =>
  hasStatus(error, 400) && /Unknown tag policy key|Invalid tag value/.test(error.message);

/** Makes a write, and again for as long as it may be refused only for that reason. */
export async function untilTagsAreKnown(
  client: Client,
  log: (line: string) => void,
  write: () => Promise<unknown>,
): Promise<void> {
  try {
    await write();
  } catch (error) {
    if (!isAboutTag(error)) throw error;
    const key = /Unknown tag policy key `([^`]+)`/.exec(error.message)?.[1];
    if (key !== undefined && !(await unless(client.get(path('/api/2.1/tag-policies', key)), 404))) throw error;
    log(`waiting up to ${WAIT_SECONDS / 60} minutes for policies to know a new governed tag`);
    await retrying(isAboutTag, write, Infinity, WAIT_SECONDS);
  }
}
