import { closest } from '../../model/common/text';
import { UUID } from '../../model/kinds/principal';
import { isWithin } from '../../model/kinds/storage';
import { bindingSettings } from '../../model/parts/binding';
import type { Origin } from '../../model/source/origin';
import { storageBindings, workspaceId } from '../parts/binding';
import { described } from '../parts/described';
import { refuseUnmanaged, securable, securableKeys } from '../parts/securable';
import type { Context } from '../resolve/context';
import { defineKind } from '../resolve/kind';
import { choice, environments, flag, optional, required, struct, text } from '../schema/builders';
import { storageUrl, withoutFinalSlash } from './namespace';

const readOnly = optional(flag, 'true: nothing can be written through it.');
const matching = (pattern: RegExp, example: string): typeof text =>
  text.regex(new RegExp(`${pattern.source}|\\$\\{TfToken`, 'i'), `write it like ${example}`);

export const storageCredentialSchema = struct({
  ...securableKeys,
  aws_role: optional(
    matching(/^arn:aws[\w-]*:iam::\d{12}:role\/.+/, 'arn:aws:iam::123456789012:role/name'),
    'The ARN of an IAM role.',
  ),
  azure_access_connector: optional(
    matching(/^\/subscriptions\/.+\/accessConnectors\/.+/, '/subscriptions/.../accessConnectors/name'),
    'The resource id of an access connector.',
  ),
  azure_managed_identity: optional(text, "The resource id of a user-assigned identity. Default: the connector's own."),
  gcp_service_account: optional(choice('databricks'), 'databricks: a service account that Databricks makes.'),
  read_only: readOnly,
  workspaces: storageBindings,
});

export const storageCredentials = defineKind({
  key: 'storage_credentials',
  label: 'storage credential',
  description: 'Cloud identities through which Unity Catalog reaches storage.',
  namespace: 'storage credential',
  schema: storageCredentialSchema,
  resolve(entry, context) {
    const { spec, at } = entry;
    const {
      aws_role: aws,
      azure_access_connector: azure,
      azure_managed_identity: userAssigned,
      gcp_service_account: gcp,
      read_only,
    } = spec;
    const cloud = context.oneOf(spec, at, ['aws_role', 'azure_access_connector', 'gcp_service_account']);
    if (!cloud && spec.managed !== false) {
      context.missing(
        entry,
        'this credential has no identity',
        'add aws_role, azure_access_connector or gcp_service_account',
      );
    }
    if (!azure) context.forbid(spec, at, ['azure_managed_identity'], 'without azure_access_connector');
    refuseUnmanaged(entry, ['read_only', 'workspaces'], context);
    const settings = {
      aws_role: aws,
      azure_access_connector: azure,
      azure_managed_identity: userAssigned,
      gcp_service_account: gcp,
      read_only,
      ...bindingSettings(spec.workspaces),
    };
    const identity = aws ? { aws } : azure ? { azure, userAssigned } : gcp && { gcp: true as const };
    const own = {
      kind: 'storage credential',
      ...described(entry, settings),
      identity,
      readOnly: read_only,
      bindings: spec.workspaces,
    } as const;
    context.estate.storageCredentials.set(entry.name, securable(entry, context, own));
  },
});

export const externalLocationSchema = struct({
  ...securableKeys,
  url: required(storageUrl, 'The path that it covers, with all below it.'),
  credential: optional(text, 'The storage credential that reaches it.'),
  read_only: readOnly,
  workspaces: storageBindings,
});

export const externalLocations = defineKind({
  key: 'external_locations',
  label: 'external location',
  description: 'Paths in cloud storage, for external tables and volumes and for storage roots.',
  namespace: 'external location',
  schema: externalLocationSchema,
  resolve(entry, context) {
    const { spec, at } = entry;
    const { estate, problems } = context;
    const url = withoutFinalSlash(spec.url);
    const credential =
      spec.credential === undefined
        ? undefined
        : context.find('storage credential', spec.credential, at.get('credential'));
    if (spec.credential === undefined && spec.managed !== false) context.missing(entry, 'credential is missing');
    refuseUnmanaged(entry, ['read_only', 'workspaces'], context);
    const other = [...estate.externalLocations.values()].find(
      (known) => isWithin(url, known.url) || isWithin(known.url, url),
    );
    if (other) {
      problems.add(
        'invalid-value',
        at.get('url'),
        `this overlaps external location ${other.name}, at ${other.url}`,
        'no path may lie in two',
      );
    }
    const settings = { url, credential, read_only: spec.read_only, ...bindingSettings(spec.workspaces) };
    const own = {
      kind: 'external location',
      ...described(entry, settings),
      url,
      credential,
      readOnly: spec.read_only,
      bindings: spec.workspaces,
    } as const;
    estate.externalLocations.set(entry.name, securable(entry, context, own));
  },
});

/** Every path that the specs put data at. Runs once catalogs, schemas, volumes and tables are known. */
export function checkPaths({ estate, problems }: Context): void {
  const roots = [...estate.catalogs.values(), ...estate.schemas.values()].map((object) => ({
    object,
    path: object.storageRoot,
    key: 'storage_root',
  }));
  const external = [...estate.volumes.values(), ...estate.tables.values()].map((object) => ({
    object,
    path: object.location,
    key: 'location',
  }));
  const locations = [...estate.externalLocations.values()];
  const urls = locations.map(({ url }) => url);
  const seen: { path: string; name: string; isRoot: boolean }[] = [];
  for (const { object, path, key } of [...roots, ...external]) {
    if (path === undefined || !object.managed || path.includes('${')) continue;
    const at: Origin = object.at.get(key);
    const isRoot = key === 'storage_root';
    const location = locations.find(({ url }) => isWithin(path, url));
    if (isRoot && location?.readOnly) {
      problems.add(
        'invalid-value',
        at,
        `external location ${location.name} is read-only, so nothing can be stored here`,
        'use a path in another location',
      );
    }
    if (!location && !urls.some((url) => url.includes('${'))) {
      const near = urls.find((url) => closest(path.slice(0, url.length), [url], 3));
      problems.add(
        'outside-locations',
        at,
        `${path} lies in no declared external location`,
        near && `did you mean a path under ${near}?`,
        { subject: object.name },
      );
    }
    // Managed data lies in a subfolder of its root, so a path may lie below a root, and cannot hold one.
    const other = isRoot
      ? undefined
      : seen.find((known) => isWithin(known.path, path) || (!known.isRoot && isWithin(path, known.path)));
    if (other) {
      problems.add(
        'invalid-value',
        at,
        `this path overlaps that of ${other.name}`,
        'give each table and volume a folder of its own',
      );
    }
    seen.push({ path, name: object.name, isRoot });
  }
}

export const modelSchema = struct(securableKeys);

export const models = defineKind({
  key: 'models',
  label: 'model',
  description: 'Registered models. Their versions are logged elsewhere.',
  namespace: 'function',
  schema: modelSchema,
  resolve(entry, context) {
    context.estate.models.set(entry.name, securable(entry, context, { kind: 'model', ...described(entry, {}) }));
  },
  finish: checkPaths,
});

export const metastoreAssignmentSchema = struct({
  metastore_id: required(text.regex(UUID, 'a metastore id is a UUID'), 'The metastore.'),
  workspace_id: required(workspaceId, 'The workspace.'),
  environments,
});

export const metastoreAssignments = defineKind({
  key: 'metastore_assignments',
  label: 'metastore assignment',
  description: 'Attaches a workspace to a metastore, before anything else is made.',
  namespace: 'metastore assignment',
  schema: metastoreAssignmentSchema,
  resolve(entry, { estate }) {
    const { metastore_id: metastoreId, workspace_id: id } = entry.spec;
    estate.metastoreAssignments.set(entry.name, {
      kind: 'metastore assignment',
      ...described(entry, { metastore_id: metastoreId, workspace_id: id }),
      metastoreId,
      workspaceId: id,
    });
  },
  finish(context) {
    context.distinct('workspace', [...context.estate.metastoreAssignments.values()], ({ workspaceId: name, at }) => ({
      name,
      at: at.get('workspace_id'),
    }));
  },
});
