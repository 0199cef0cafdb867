import type { Json } from '../../../model/common/json';
import type { Monitor, QualityChecks } from '../../../model/kinds/quality';
import type { VectorEndpoint, VectorIndex } from '../../../model/kinds/vector';
import type { Warehouse } from '../../../model/kinds/warehouse';
import { called, each, harmless, type KindMeaning, seenAs, unjudged, widens } from '../fields';
import { remade } from '../loss';
import { DESCRIBED, folder, managed, NAMED, SECURABLE } from './common';

/** Warehouses, quality checks and vector search. */

const another = widens<Warehouse, unknown>(
  ({ now }) => now.permissions.length > 0 && 'it now stands for another warehouse, which gets its permissions',
);

export const warehouse: KindMeaning<Warehouse> = {
  fields: {
    ...NAMED,
    title: (edit) => (edit.now.managed || edit.now.id !== undefined ? harmless : another)(edit),
    managed,
    id: (edit) => (edit.is === undefined && edit.now.managed ? harmless : another)(edit),
    size: harmless,
    serverless: harmless,
    type: harmless,
    photon: harmless,
    autoStopMinutes: harmless,
    minClusters: harmless,
    maxClusters: harmless,
    tags: each('tag', harmless),
    permissions: 'by effect',
  },
  identity: ({ title, id }) => [title, id],
};

export const monitor: KindMeaning<Monitor> = { fields: { ...DESCRIBED, excluded: called('exclude', harmless) } };

const directoryOf = (path: string): string => path.slice(0, path.lastIndexOf('/'));

export const qualityChecks: KindMeaning<QualityChecks> = {
  fields: {
    ...DESCRIBED,
    path: (edit) => {
      const [was, is] = [directoryOf(edit.was), directoryOf(edit.is)];
      return was === is ? harmless(edit) : folder({ ...edit, was, is });
    },
    checks: seenAs(
      (checks: Json[]) => checks.map((check) => [JSON.stringify(check), true] as const),
      // A query runs as whoever applies the checks, and its results can end up in their messages.
      (edit) => {
        const notes = each('check', (entry) =>
          (entry.is && /\bselect\b|"ref_/i.test(entry.item) ? unjudged : harmless)(entry),
        )(edit);
        return notes.length > 0 ? notes : [{ change: 'changed', detail: 'its checks change places' }];
      },
    ),
  },
};

export const vectorEndpoint: KindMeaning<VectorEndpoint> = {
  fields: { ...DESCRIBED, managed, adopt: harmless, permissions: 'by effect' },
};

export const vectorIndex: KindMeaning<VectorIndex> = {
  fields: {
    ...SECURABLE,
    ...DESCRIBED,
    endpoint: remade,
    source: remade,
    key: remade,
    continuous: called(
      'sync',
      seenAs((always) => (always ? 'continuous' : 'triggered'), remade),
    ),
    embedding: remade,
  },
};
