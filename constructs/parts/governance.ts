import { addressOf, label, type Named, partsOf, PHASES } from '../../model/addresses';
import { nonEmpty } from '../../model/common/json';
import { factsOfKind, hasTrait } from '../../model/kinds';
import type { Securable } from '../../model/parts/securable';
import { isGrantedEarly } from '../../workspace/runner/plan/stages';
import { CATALOG_TAGS, keyOf, type WantedObject } from '../../workspace/runner/wanted';
import type { Emitter } from '../terraform/emitter';
import { emitGrants, holdersOf } from './grants';
import { awaitStacks, objectsRead } from './references';
import { tagsOf } from './tags';

/** What every Unity Catalog object asks of the runner in the same way: its owner, grants and tags. */

/** The file that an object stands in. A file is never divided between stacks. */
function unitOf(object: Securable & Named): string {
  if (object.flow) return label('pipeline', object.flow.pipeline);
  if (!hasTrait(object.kind, 'in the tree')) return 'storage';
  return label(object.kind === 'catalog' ? 'catalog' : 'schema', ...partsOf(object).slice(0, 2));
}

/** The address of the provider's resource that makes it, if this stack has one. */
function resourceOf(object: Securable & Named, emitter: Emitter): string | undefined {
  const isProviders = object.managed && !object.flow && !object.isMetric && factsOfKind(object.kind).resource;
  return isProviders && emitter.holds(object) ? addressOf(object) : undefined;
}

function originOf({ managed, adopt }: Securable): WantedObject {
  return { managed: managed ? undefined : false, adopt: adopt || undefined };
}

/** @param more what its kind adds */
export function emitGovernance(object: Securable & Named, emitter: Emitter, more: WantedObject = {}): void {
  const { kind, name, managed, flow } = object;
  const holders = holdersOf(object);
  const isMetric = managed && object.isMetric;
  // Several times as quick as a spread, over thousands of objects.
  const wanted: WantedObject = Object.assign(
    originOf(object),
    { owner: managed ? object.owner?.id : undefined },
    more,
    {
      tags: kind === 'catalog' ? undefined : tagsOf(object, object.tags, emitter),
      additive: (holders.length > 0 && object.grantMode === 'additive') || undefined,
      grants: nonEmpty(holders) && Object.fromEntries(holders),
    },
  );
  const entry = `${isMetric ? 'metric_view' : kind.replace(' ', '_')} ${name}`;
  emitter.wanted.set(entry, { unit: unitOf(object), object: wanted, made: resourceOf(object, emitter) });
  const isEarly = isGrantedEarly(keyOf(kind, name), {
    pipeline: flow?.pipeline,
    form: isMetric ? 'METRIC_VIEW' : undefined,
  });
  emitGrants(object, holders, isEarly, emitter);
}

export function emitCatalogTags(catalog: Securable, emitter: Emitter): void {
  const object = { ...originOf(catalog), tags: tagsOf(catalog, catalog.tags, emitter) };
  emitter.wanted.set(`${CATALOG_TAGS} ${catalog.name}`, { unit: label('tags', catalog.name), object });
}

/** The keys of what an object reads, for the runner. The stacks that hold them are put before this one. */
export function keysRead(
  reader: Named,
  infos: Parameters<typeof objectsRead>[1],
  emitter: Emitter,
): string[] | undefined {
  const objects = objectsRead(emitter.estate, infos);
  awaitStacks(reader, objects, emitter);
  return nonEmpty(objects.map(({ kind, name }) => keyOf(kind, name)));
}

/** The first phase writes to this catalog or schema, so it has to be there. */
export function awaitBeforeClose(container: Securable | undefined, emitter: Emitter): void {
  const address = container && resourceOf(container, emitter);
  if (address) emitter.beforeClose.add(address);
}

/** Gives something that the runner makes an address of its own, which plain resources can wait for. */
export function emitMarker(object: Named, input: unknown, emitter: Emitter): void {
  emitter.data(addressOf(object), { input }, { dependsOn: [PHASES.open] });
}
