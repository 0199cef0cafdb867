import { addressOf, PHASES } from '../../model/addresses';
import type { VectorEndpoint, VectorIndex } from '../../model/kinds/vector';
import { emitGovernance } from '../parts/governance';
import { commonMeta } from '../parts/lifecycle';
import { emitPermissions } from '../parts/permissions';
import { awaitStacks, managedAddress, objectsRead } from '../parts/references';
import { VectorSearchEndpoint, VectorSearchIndex } from '../terraform/bindings';
import type { Emitter } from '../terraform/emitter';
import { reference } from '../terraform/escape';

export function emitVectorEndpoint(endpoint: VectorEndpoint, emitter: Emitter): void {
  if (!endpoint.managed) return emitter.forget(endpoint);
  const address = addressOf(endpoint);
  emitter.resource(
    VectorSearchEndpoint,
    address,
    { name: emitter.escape.text(endpoint.name), endpointType: 'STANDARD' },
    commonMeta(endpoint, emitter),
  );
  emitPermissions(endpoint, { vectorSearchEndpointId: reference(`${address}.endpoint_id`) }, emitter);
}

export function emitVectorIndex(index: VectorIndex, emitter: Emitter): void {
  const { estate } = emitter;
  const { embedding } = index;
  const config = {
    name: index.name,
    endpointName: index.endpoint,
    primaryKey: index.key,
    indexType: 'DELTA_SYNC',
    deltaSyncIndexSpec: {
      sourceTable: index.source,
      pipelineType: index.continuous ? 'CONTINUOUS' : 'TRIGGERED',
      embeddingSourceColumns:
        'text' in embedding ? [{ name: embedding.text, embeddingModelEndpointName: embedding.model }] : undefined,
      embeddingVectorColumns:
        'vector' in embedding ? [{ name: embedding.vector, embeddingDimension: embedding.dimensions }] : undefined,
    },
  };
  awaitStacks(index, objectsRead(estate, [index.reads]), emitter);
  const after = [managedAddress(estate.vectorEndpoints.get(index.endpoint)), PHASES.change];
  emitter.resource(VectorSearchIndex, addressOf(index), emitter.escape.deep(config), commonMeta(index, emitter, after));
  emitGovernance(index, emitter);
}
