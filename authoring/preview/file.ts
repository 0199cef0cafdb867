import { createHash } from 'node:crypto';

/** Stands in every page, and tells a file that may be written over from one of the user's own. */
export const GENERATOR = '<meta name="generator" content="lakeform preview">';

const RESERVED_ON_WINDOWS = /^(con|prn|aux|nul|com\d|lpt\d)$/;

/** A name that every file system takes. One that had to change gets a hash, so that no two dashboards share a file. */
export function fileName(dashboard: string): string {
  const words = dashboard.toLowerCase().match(/[a-z\d_]+/g) ?? ['dashboard'];
  const plain = words.join('-').slice(0, 80);
  if (plain === dashboard && !RESERVED_ON_WINDOWS.test(plain)) return `${plain}.html`;
  return `${plain}--${createHash('sha256').update(dashboard).digest('hex').slice(0, 8)}.html`;
}
