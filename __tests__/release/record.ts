import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Document, visit } from 'yaml';
import { cleanUp } from '../support/cleanup';
import { releaseFolder } from '../support/release';
import { READERS, RECORD } from './surface';

/** Writes `released.yaml` from the release, never from today's code. Run it after changing a reader or an input. */

async function record() {
  const root = releaseFolder();
  const load = createRequire(join(root, 'index.ts'));
  const release = {
    root,
    types: join(root, 'index.ts'),
    problemCodes: Object.keys(load('./compiler/codes.ts').CODES),
    driftCodes: Object.keys(load('./workspace/drift/finding.ts').DRIFT_CODES),
  };
  const surface = {};
  for (const [part, read] of Object.entries(READERS)) surface[part] = await read(release);

  const document = new Document(surface);
  document.commentBefore = ' The names that the release has. Written by: npx tsx __tests__/release/record.ts';
  visit(document, { Seq: (_, list) => void (list.flow = true) });
  fs.writeFileSync(RECORD, document.toString({ lineWidth: 0, flowCollectionPadding: false }));
}

void record().finally(cleanUp);
