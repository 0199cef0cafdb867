import * as fs from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { CODES } from '../../model/codes';
import { DRIFT_CODES } from '../../workspace/drift/finding';
import { lakeform, ROOT } from '../support/project';
import { missing } from './names';
import { READERS, RECORD } from './surface';

const released = parse(fs.readFileSync(RECORD, 'utf8'));

const today = {
  root: ROOT,
  types: join(ROOT, 'dist', 'index.d.ts'),
  problemCodes: Object.keys(CODES),
  driftCodes: Object.keys(DRIFT_CODES),
};

describe('all that the release has is still there', () => {
  test.each(Object.keys(READERS))('%s', async (part) => {
    expect(missing(released[part], await READERS[part](today))).toEqual([]);
  });

  // The help names these words only in prose. A wrong one is refused before --help is looked at.
  test.each([
    'diff --fail-on widened,destructive',
    'import workspace --include all --include alerts,dashboards,genie,genie_spaces',
  ])('the choices of %s', async (line) => {
    const codeOf = async (text: string) => (await lakeform([...text.split(' '), '--help'])).code;
    expect([await codeOf(line), await codeOf(`${line},other`)]).toEqual([0, 2]);
  });
});
