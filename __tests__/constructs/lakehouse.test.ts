import * as fs from 'node:fs';
import { join } from 'node:path';
import { App } from 'cdktf';
import { parse } from 'yaml';
import * as lakeform from '../../index';
import { METRICS, PIPELINE, POLICIES, QUALITY, SHARING, STORAGE } from '../support/lakehouse';
import { project, scratch } from '../support/project';

const CONSTRUCTS = {
  metastore_assignments: lakeform.MetastoreAssignment,
  storage_credentials: lakeform.StorageCredential,
  external_locations: lakeform.ExternalLocation,
  models: lakeform.Model,
  recipients: lakeform.Recipient,
  shares: lakeform.Share,
  providers: lakeform.SharingProvider,
  governed_tags: lakeform.GovernedTag,
  policies: lakeform.TagPolicy,
  metric_views: lakeform.MetricView,
  pipelines: lakeform.Pipeline,
  jobs: lakeform.Job,
  anomaly_detection: lakeform.AnomalyDetection,
  quality_checks: lakeform.QualityChecks,
  vector_endpoints: lakeform.VectorEndpoint,
  vector_indexes: lakeform.VectorIndex,
  catalogs: lakeform.Catalog,
  volumes: lakeform.Volume,
  tables: lakeform.Table,
  views: lakeform.View,
  column_masks: lakeform.ColumnMask,
  row_filters: lakeform.RowFilter,
};

function synthesized(spec: string, add: (stack) => void = () => undefined) {
  const app = new App({ outdir: scratch() });
  jest.spyOn(process.stderr, 'write').mockReturnValueOnce(true);
  add(lakeform.stacksFromSpecs(app, { specs: project(spec) })[0]);
  app.synth();
  const text = fs.readFileSync(join(app.outdir, 'stacks', 'prod', 'cdk.tf.json'), 'utf8');
  return JSON.parse(text, (key, value) => (key === '//' ? undefined : value)).resource;
}

const plainPipeline = PIPELINE.replace('files: [extra.py], ', '').replace('${env}', 'prod');

test.each(Object.entries({ STORAGE, SHARING, POLICIES, METRICS, PIPELINE: plainPipeline, QUALITY }))(
  'constructs give what the spec %s gives, and know their addresses',
  (_, spec) => {
    const { grants = [], ...kinds } = parse(spec);
    const addresses: string[] = [];
    const built = synthesized('', (stack) => {
      grants.forEach((props, index) => new lakeform.Grant(stack, `grant${index}`, props));
      for (const [key, entries] of Object.entries(kinds)) {
        for (const [name, props] of Object.entries(entries)) {
          addresses.push(new CONSTRUCTS[key](stack, `${key} ${name}`, { name, ...props }).fqn);
        }
      }
    });
    expect(built).toEqual(synthesized(spec));
    expect(addresses.filter((address) => !built[address.split('.')[0]]?.[address.split('.')[1]])).toEqual([]);
  },
);
