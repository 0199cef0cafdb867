import { startWorkspace } from '../support/workspace';
import { filter, FILTER_ON, letRead } from './by-hand';
import { WAREHOUSE } from './estate';
import type { Pair } from './generate';
import { type Applier, scenario } from './scenario';

/** The scenario itself, on appliers of a few lines. Their specs are one word: the region that analysts read. */

const files = (region: string) => ({ 'lakeform.yaml': 'split: none', 'base.yaml': '', 'a.yaml': region });

const PAIR: Pair = {
  seed: 0,
  byHand: ['CREATE CATALOG c', 'CREATE SCHEMA c.s', 'CREATE TABLE c.s.t (region string)'],
  before: files('EU'),
  after: files('US'),
  revert: files('EU'),
  edits: ['edit a body'],
  plain: true,
  discarded: [],
};

const BODY = filter(`value = 'REGION'`);

function applier(statements: string[], { hidesFailure = false, staysFailed = false } = {}) {
  return async (): Promise<Applier> => {
    const workspace = await startWorkspace();
    let hasFailed = false;
    const run = (statement: string) => {
      const reply = workspace.handle('POST', '/api/2.0/sql/statements', { warehouse_id: WAREHOUSE, statement });
      return reply.status === 200;
    };
    return {
      workspace,
      async apply(specs) {
        hasFailed &&= staysFailed;
        for (const one of statements) hasFailed ||= !run(one.replace('REGION', String(specs['a.yaml'])));
        if (!hasFailed) letRead(workspace, 'analysts');
        return { ok: !hasFailed || hidesFailure, output: 'It stays failed.' };
      },
    };
  };
}

test('a careful applier passes with each write refused, then a rerun or a revert', async () => {
  expect(await scenario(PAIR, applier([BODY, FILTER_ON]), { refuse: 'each' })).toMatchObject({ writes: 2, runs: 5 });
});

test.each([
  [
    'opens rows',
    applier([filter('true'), BODY, FILTER_ON]),
    /nothing refused:\nopen after write 1 [^]*\+ US[^]*3\. ALTER/,
  ],
  ['hides a failure', applier([BODY, FILTER_ON], { hidesFailure: true }), /write 1 refused.*\nbody of c\.s\.f is/],
  ['does not recover', applier([BODY, FILTER_ON], { staysFailed: true }), /then a rerun:\n[^]*It stays failed/],
])('one that %s is reported', async (_, start, report) => {
  await expect(scenario(PAIR, start, { refuse: 'each' })).rejects.toThrow(report);
});

test('a hold is a fault in a plain edit, and in no other', async () => {
  const [before, after] = [files(`EU' OR value = 'US`), files('US')];
  const pair = { ...PAIR, before, after, revert: before };
  const holding = applier([filter('false'), BODY, FILTER_ON]);
  await expect(scenario(pair, holding)).rejects.toThrow('blocked after write 1');
  expect(await scenario({ ...pair, plain: false }, holding, { refuse: 'each', kill: true })).toMatchObject({ runs: 7 });
});
