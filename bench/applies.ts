import fs from 'node:fs';
import path from 'node:path';
import { table } from '../governance/reports/markdown';
import { writeEstate } from './estate';
import { median } from './measure';
import { CLI, inNewWorkspace, loadSupport, NO_PROVIDER, seconds, secondsOf, stackFolder, STOCK } from './terraform';

const TABLES = 300;
const APPLIES = 3;

const SYNTH = { stock: [STOCK, String(TABLES), 'cdktf.out'], lakeform: [CLI, 'synth'] };

/** A first apply, each time into an empty workspace. */
export async function applies(scratch: string): Promise<string> {
  const support = await loadSupport();
  if (!support.providerVersion) return NO_PROVIDER;
  const time = (project: keyof typeof SYNTH): Promise<number> =>
    inNewWorkspace(support, scratch, async (run) => {
      fs.rmSync(path.join(scratch, project), { recursive: true, force: true });
      writeEstate(path.join(scratch, project, 'specs'), { tables: TABLES, variant: 'plain' });
      await run(project, process.execPath, SYNTH[project]);
      await run(stackFolder(project, 'prod'), 'terraform', ['init']);
      return secondsOf(() => run(stackFolder(project, 'prod'), 'terraform', ['apply', '-auto-approve']));
    });
  const [stock, lakeform]: [number[], number[]] = [[], []];
  while (stock.length < APPLIES) {
    stock.push(await time('stock'));
    lakeform.push(await time('lakeform'));
  }
  const rows = [
    ["The provider's resources alone", seconds(median(stock)), ''],
    ['With the helpers', seconds(median(lakeform)), (median(lakeform) / median(stock)).toFixed(2)],
  ];
  const heading = `Provider ${support.providerVersion}, ${TABLES} tables with grants, median of ${APPLIES}.`;
  return `${heading}\n\n${table(['`terraform apply` from empty', 'Time', 'Ratio'], rows)}`;
}
