import { validate } from '../support/project';
import { WAREHOUSE } from './estate';
import { holdsLeft } from './goal';
import {
  BY_TAG,
  EMAIL,
  FILTER,
  FILTERED,
  MASK,
  ON_SCHEMA,
  raw,
  RAW_BY_HAND,
  RAW_TABLE,
  READ,
  REGION,
  table,
  TAGGED,
  text,
} from './spec-parts';
import { specs, type Trial } from './trial';

/** Changes that once opened or lost data, or left the workspace wrong. In each, no write may open or lose any. */

export interface Case {
  /** SQL for what the specs do not manage. */
  byHand?: string[];
  steps(trial: Trial): Promise<unknown>;
  /** @default the last apply succeeds, and leaves the workspace as the specs say */
  right?(trial: Trial): unknown;
  /** What the judge finds when the release takes these steps. */
  released?: RegExp;
}

const REVOKE = /^PATCH permissions.*remove|^REVOKE/;

type Spec = Parameters<Trial['given']>[0];

/** With a write to refuse, the change fails there once and is run again. */
const change = (before: Spec, after: Spec, refuse?: RegExp) => async (trial: Trial) => {
  await trial.given(before);
  await trial.toward(after);
  if (refuse) await trial.refused(refuse);
  await trial.apply();
};

const finished = async (trial: Trial) => expect(await trial.unfinished()).toEqual([]);

const finishedOrSays = (advice: RegExp) => (trial: Trial) =>
  trial.outcome.ok ? finished(trial) : expect(trial.outcome.output).toMatch(advice);

function tableStays(trial: Trial) {
  expect(trial.outcome).toMatchObject({ ok: false, output: expect.stringContaining('c.s.t') });
  expect(trial.column('id')).toBeDefined();
}

const SWAPPED = `${table([text('amount', 'renamed_from: amount_v2')])}drop: [c.s.t.amount]`;
const swapErrors = () => validate(specs(SWAPPED)).filter((problem) => !problem.includes('drop-still-declared'));

const piped = (more: string, principals: string) =>
  `pipelines: {p: {folder: /Platform}}\n${FILTER}` +
  table([REGION], `pipeline: p, sql: "SELECT 1 AS id, 'EU' AS region", ${more}`) +
  `grants: [{principals: [${principals}], schemas: s, privileges: read}]`;

const inRules = (method: string, grants: string) =>
  specs(
    `schemas: {c.rules: }\ncolumn_masks: {c.rules.m: {type: string, method: ${method}}}\n` +
      table([text('email', 'mask: c.rules.m')], `grants: {${grants}}`),
    'split: schema',
  );

const twoFilters = (f: string, g: string, use: string) =>
  `row_filters: {f: {type: string, allow: {analysts: ${f}}}, g: {type: string, allow: {analysts: ${g}}}}\n` +
  table([REGION], `row_filter: {use: ${use}, columns: [region]}, ${READ}`);

export const CASES: Record<string, Record<string, Case>> = {
  'a tag or policy stays until its replacement is there': {
    'a column that a policy masks is renamed': {
      steps: change(
        BY_TAG + table([text('email', TAGGED)], READ),
        BY_TAG + table([text('mail', `${TAGGED}, renamed_from: email`)], READ),
        /RENAME COLUMN/,
      ),
      released: /^open .*analysts: c\.s\.t\.email clear/,
    },
    'a mask gives way to a policy': {
      steps: change(MASK + table([EMAIL], READ), BY_TAG + table([text('email', TAGGED)], READ), /^POST policies/),
    },
  },

  'an update of a table keeps a column that came after the plan': {
    'a description is edited': {
      async steps(trial) {
        const mapped = 'properties: {delta.columnMapping.mode: name}';
        await trial.given(table([], mapped));
        await trial.toward(table([], `${mapped}, description: Orders`));
        await trial.savedPlan('ALTER TABLE c.s.t ADD COLUMN late string');
      },
      right(trial) {
        expect(trial.column('late')).toBeDefined();
        if (trial.outcome.ok) expect(trial.deployment.table().comment).toBe('Orders');
        else expect(trial.outcome.output).toContain('late');
      },
      released: /^lost .*: c\.s\.t\.late$/,
    },
  },

  'a grant waits for whatever narrows': {
    'a column is dropped': {
      steps: change(table([text('ssn')]), `${table([], READ)}drop: [c.s.t.ssn]`, /DROP COLUMN/),
      released: /^open .*analysts: c\.s\.t\.ssn clear/,
    },
    'the table of a pipeline gets a filter': {
      steps: change(piped('', 'finance'), piped(FILTERED, 'finance, analysts'), /^POST pipelines\/.*\/updates/),
    },
  },

  'a table that leaves the specs keeps its filter and masks': {
    'it is let go': {
      async steps(trial) {
        const rest = FILTER + MASK + ON_SCHEMA;
        await trial.given(rest + table([REGION, EMAIL], FILTERED));
        await trial.given(rest + table([REGION, EMAIL], `${FILTERED}, managed: false`));
        await trial.toward(rest);
        await trial.apply();
      },
      right(trial) {
        expect(trial.outcome).toMatchObject({ ok: true });
        expect(trial.deployment.table().row_filter).toMatchObject({ function_name: 'c.s.f' });
        expect(trial.column('email').mask).toMatchObject({ function_name: 'c.s.m' });
      },
      released: /^open .*analysts: c\.s\.t\.\w+ clear/,
    },
    'a failed apply is reverted, over a mask that was made by hand': {
      byHand: [
        ...RAW_BY_HAND,
        `CREATE FUNCTION raw.s.own(v string) RETURNS string RETURN '***'`,
        'ALTER TABLE raw.s.t ALTER COLUMN email SET MASK raw.s.own',
      ],
      async steps(trial) {
        await trial.given(raw(READ));
        await trial.toward(MASK + raw(`masks: {email: m}, ${READ}`));
        await trial.refused(/FUNCTION c\.s\.m\b/);
        await trial.toward(raw(READ));
        await trial.apply();
      },
    },
  },

  'a function is loosened after what makes that safe': {
    'a group is revoked': {
      steps: change(
        FILTER + table([REGION], `${FILTERED}, grants: {analysts: read, contractors: read}`),
        FILTER.replace(/allow: {.*?}/, 'unrestricted: [account users]') + table([REGION], `${FILTERED}, ${READ}`),
        REVOKE,
      ),
      released: /^open .*contractors: c\.s\.t\.\w+ clear/,
    },
    'a group is revoked in a later stack': {
      steps: change(inRules('redact', 'contractors: read, finance: read'), inRules('last4', 'finance: read'), REVOKE),
    },
    'two filters trade their bodies': { steps: change(twoFilters('EU', 'US', 'f'), twoFilters('US', 'EU', 'g')) },
  },

  'the state is no proof that a filter or mask is on': {
    'a mask was dropped by hand': {
      async steps(trial) {
        await trial.given(MASK + table([EMAIL]));
        trial.sql('ALTER TABLE c.s.t ALTER COLUMN email DROP MASK');
        await trial.toward(MASK + table([EMAIL], READ));
        await trial.apply();
      },
      released: /^open .*analysts: c\.s\.t\.email clear/,
    },
    'a table is made again after the plan': {
      byHand: RAW_BY_HAND,
      async steps(trial) {
        await trial.given(FILTER + raw(FILTERED));
        await trial.toward(FILTER + raw(`${FILTERED}, ${READ}`));
        await trial.savedPlan('DROP TABLE raw.s.t', RAW_TABLE);
        await trial.apply();
      },
    },
    'an apply is killed and reverted': {
      async steps(trial) {
        const masked = table([EMAIL], READ);
        await trial.given(MASK + masked);
        await trial.toward(MASK.replace('method', 'unmasked: [analysts], method') + masked);
        await trial.killedAfter(/FUNCTION c\.s\.m\b/);
        await trial.toward(MASK + masked);
        await trial.apply();
      },
    },
  },

  'a table goes only while drop names it': {
    'protect is turned on as it leaves': { steps: change(specs(table([]), 'protect: false'), ''), right: tableStays },
    'its entry under drop leaves with it': { steps: change(`${table([])}drop: [c.s.t]`, ''), right: tableStays },
  },

  'renamed_from counts when the new name is taken': {
    'a column takes the name of one that is dropped': {
      async steps(trial) {
        await trial.given(table([text('amount'), text('amount_v2')]));
        trial.column('amount_v2').data = -1;
        if (swapErrors().length > 0) return;
        await trial.toward(SWAPPED);
        await trial.apply();
      },
      async right(trial) {
        if (!trial.outcome) return expect(swapErrors().join()).toMatch(/two applies/);
        await finished(trial);
        expect(trial.column('amount').data).toBe(-1);
      },
    },
  },

  'a failure leaves no masked column bare': {
    'a column is added, and another step fails': {
      steps: change(
        MASK + table([text('note')], READ),
        MASK + table([EMAIL, text('note', 'description: Free text')], READ),
        /Free text/,
      ),
    },
    'another masked column is missing': {
      byHand: RAW_BY_HAND,
      async steps(trial) {
        const masked = `${MASK + raw('masks: {email: m, region: m}')}${ON_SCHEMA.replace(': s,', ': raw.s,')}`;
        await trial.given(masked);
        trial.sql('DROP TABLE raw.s.t', RAW_TABLE.replace('email', 'mail'));
        await trial.toward(masked);
        await trial.apply();
      },
      right(trial) {
        expect(trial.outcome).toMatchObject({ ok: false, output: expect.stringContaining('email') });
        expect(trial.seenBy('analysts')).not.toContain('raw.s.t.region clear');
      },
    },
  },

  'running it again recovers': {
    'the owner of a new table is refused': {
      steps: change('', table([], 'owner: finance'), /owner.*finance/i),
      right: finishedOrSays(/adopt: true/),
    },
    'a first apply is killed': {
      async steps(trial) {
        await trial.given('');
        await trial.toward(FILTER + table([REGION], `${FILTERED}, ${READ}`));
        await trial.killedAfter(/FUNCTION c\.s\.f\b/);
        await trial.apply();
      },
      right: finishedOrSays(/adopt: true/),
    },
    'the warehouse that set a filter is deleted': {
      async steps(trial) {
        await trial.given(FILTER + table([REGION], FILTERED));
        trial.workspace.call('DELETE', `/api/2.0/sql/warehouses/${WAREHOUSE}`);
        await trial.toward(specs(table([REGION]), '', trial.workspace.addWarehouse('next')), table([REGION]));
        await trial.apply();
      },
    },
  },

  'exit 0 means that the change is made': {
    'new clustering is refused once': {
      steps: change(table([REGION], 'cluster_by: [id]'), table([REGION], 'cluster_by: [region]'), /CLUSTER BY/),
    },
    'the parameters of a filter change, and a table outside the specs uses it': {
      async steps(trial) {
        await trial.given(FILTER + table([REGION], FILTERED));
        trial.sql('CREATE TABLE c.s.outside (region string) WITH ROW FILTER c.s.f ON (region)');
        const byId = 'row_filters: {f: {type: int, allow: {analysts: [1]}}}\n';
        await trial.toward(byId + table([REGION], FILTERED.replace('region', 'id')));
        await trial.apply();
      },
      right(trial) {
        expect(trial.deployment.table('c.s.outside').row_filter).toBeDefined();
        if (!trial.outcome.ok) return expect(trial.outcome.output).toContain('c.s.outside');
        expect(holdsLeft(trial.workspace)).toEqual([]);
        expect(trial.deployment.table().row_filter).toMatchObject({ input_column_names: ['id'] });
      },
    },
  },

  'any mix of column changes takes one apply': {
    'a clustering column is renamed': {
      steps: change(table([text('a')], 'cluster_by: [a]'), table([text('b', 'renamed_from: a')], 'cluster_by: [b]')),
    },
  },
};

export const isRight = ({ right = finished }: Case, trial: Trial) => right(trial);
