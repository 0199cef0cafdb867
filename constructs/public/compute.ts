import { jobs, type jobSchema, pipelines, type pipelineSchema, warehouses, type warehouseSchema } from '../../compiler';
import type { Construct } from '../terraform/cdktf';
import { type Props, Resource } from './base';

export type PipelineProps = Props<typeof pipelineSchema>;

export class Pipeline extends Resource {
  constructor(scope: Construct, id: string, props: PipelineProps = {}) {
    super(scope, id, pipelines, props, 'pipeline');
  }
}

export type JobProps = Props<typeof jobSchema>;

export class Job extends Resource {
  constructor(scope: Construct, id: string, props: JobProps) {
    super(scope, id, jobs, props, 'job');
  }
}

export type WarehouseProps = Props<typeof warehouseSchema>;

export class Warehouse extends Resource {
  constructor(scope: Construct, id: string, props: WarehouseProps = {}) {
    super(scope, id, warehouses, props, 'warehouse');
  }
}
