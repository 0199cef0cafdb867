import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { lookup } from '../model/common/text';
import { applies } from './applies';
import { review, start, synth } from './commands';
import { RUNS } from './measure';
import { plans } from './plans';

const SECTIONS: Record<string, (scratch: string) => string | Promise<string>> = {
  synth,
  start,
  review,
  plans,
  applies,
};

function hardware(): string {
  const memory = (os.totalmem() / 2 ** 30).toFixed(0);
  return `${os.cpus()[0]?.model.trim()}, ${os.availableParallelism()} cores, ${memory} GB, ${os.type()}, Node ${process.versions.node}`;
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SECTIONS);
const unknown = names.find((name) => !lookup(SECTIONS, name));
if (unknown !== undefined) {
  console.error(`there is no section ${unknown}; choose from ${Object.keys(SECTIONS).join(', ')}`);
  process.exit(2);
}

async function main(): Promise<void> {
  console.log(`${hardware()}. Whole-process wall time, median of ${RUNS}.`);
  for (const name of names) {
    const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'lakeform-bench-'));
    try {
      console.log(`\n## ${name}\n\n${await SECTIONS[name]?.(scratch)}`);
    } finally {
      fs.rmSync(scratch, { recursive: true, force: true });
    }
  }
}

void main();
