import { Deployment } from '../support/deployment';
import { EXTRA, METRICS, PIPELINE, POLICIES, QUALITY, SHARING, STORAGE } from '../support/lakehouse';
import { jsonOf, runPrinted } from '../support/live';
import { withProvider } from '../support/needs';
import { ETL } from '../support/project';
import type { Workspace } from '../support/workspace';

const UC = '/api/2.1/unity-catalog';

const CASES: [string, string, (workspace: Workspace) => unknown, string[]][] = [
  [
    'storage',
    STORAGE,
    (workspace) => {
      workspace.grant('external_location', 'lake', 'finance', ['READ_FILES']);
      workspace.grant('model', 'c.s.churn', 'finance', ['EXECUTE']);
    },
    ['grant-added c.s.churn', 'grant-added lake'],
  ],
  [
    'shares',
    SHARING,
    (workspace) => {
      workspace.call('POST', `${UC}/recipients`, { name: 'stranger', authentication_type: 'TOKEN' });
      workspace.grant('share', 'partners', 'stranger', ['SELECT']);
      workspace.call('PATCH', `${UC}/shares/partners`, {
        updates: [{ action: 'REMOVE', data_object: { name: 'c.s.v' } }],
      });
    },
    ['grant-added share:partners', 'grant-lost share:partners'],
  ],
  [
    'policies by tag',
    POLICIES,
    (workspace) => {
      workspace.call('DELETE', `${UC}/policies/SCHEMA/c.s/regions`);
      workspace.call('PATCH', `${UC}/policies/CATALOG/c/emails`, { except_principals: ['finance', 'analysts'] });
    },
    ['filter-removed policy:regions', 'policy-changed policy:emails'],
  ],
  [
    'a metric view',
    METRICS,
    ({ state }) => (state.tables.get('c.s.sales').view_definition = 'source: c.s.other'),
    ['view-edited c.s.sales'],
  ],
  [
    'a table of a pipeline',
    PIPELINE,
    (workspace) => workspace.sql('ALTER STREAMING TABLE c.s.t ALTER COLUMN email DROP MASK'),
    ['mask-removed c.s.t'],
  ],
  [
    'an index',
    QUALITY,
    (workspace) => workspace.grant('index', 'c.s.by_meaning', 'finance', ['SELECT']),
    ['grant-added c.s.by_meaning'],
  ],
];

withProvider('drift in the rest of the lakehouse', () => {
  test.each(CASES)('%s: found, and repaired by the printed command', async (_, spec, byHand, expected) => {
    const deployment = await Deployment.start({
      groups: { analysts: [], finance: [], 'admins-of-data': [] },
      users: ['ops@example.com'],
      servicePrincipals: { etl: ETL },
    });
    deployment.extraEnv.TF_VAR_weather_profile = '{}';
    await deployment.apply(spec, EXTRA);
    const clean = { code: 0, drift: [], partial: false };
    expect(await jsonOf(deployment, 'drift')).toMatchObject(clean);
    expect(await jsonOf(deployment, 'doctor')).toMatchObject({ code: 0 });

    byHand(deployment.workspace);
    const { drift } = await jsonOf(deployment, 'drift');
    expect(drift.map(({ code, securable }) => `${code} ${securable}`)).toEqual(expected);
    for (const command of new Set<string>(drift.map(({ repair }) => repair))) await runPrinted(deployment, command);
    expect(await jsonOf(deployment, 'drift')).toMatchObject(clean);
  });
});
