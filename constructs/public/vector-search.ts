import { vectorEndpoints, type vectorEndpointSchema, vectorIndexes, type vectorIndexSchema } from '../../compiler';
import type { Construct } from '../terraform/cdktf';
import { type Props, Resource } from './base';

export type VectorEndpointProps = Props<typeof vectorEndpointSchema>;

export class VectorEndpoint extends Resource {
  constructor(scope: Construct, id: string, props: VectorEndpointProps = {}) {
    super(scope, id, vectorEndpoints, props, 'vector endpoint');
  }
}

export type VectorIndexProps = Props<typeof vectorIndexSchema>;

export class VectorIndex extends Resource {
  constructor(scope: Construct, id: string, props: VectorIndexProps) {
    super(scope, id, vectorIndexes, props, 'index');
  }
}
