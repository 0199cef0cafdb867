import fs from 'node:fs';
import { isMainThread } from 'node:worker_threads';

// Loaded into a measured process, to report its peak memory in kilobytes on descriptor 3.
if (isMainThread) process.on('exit', () => fs.writeSync(3, String(process.resourceUsage().maxRSS)));
