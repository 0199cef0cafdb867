/** What can be granted on what, in Unity Catalog's privilege model 1.0. */

const ANY = ['ALL_PRIVILEGES', 'MANAGE', 'READ_METADATA'];
const VIEW = [...ANY, 'APPLY_TAG', 'SELECT'];
const TABLE = [...VIEW, 'MODIFY', 'INSERT', 'UPDATE', 'DELETE'];
const VOLUME = [...ANY, 'APPLY_TAG', 'READ_VOLUME', 'WRITE_VOLUME'];
const FUNCTION = [...ANY, 'EXECUTE'];
const CREATE_IN_SCHEMA = [
  'CREATE_TABLE',
  'CREATE_MATERIALIZED_VIEW',
  'CREATE_FUNCTION',
  'CREATE_MODEL',
  'CREATE_VOLUME',
];
const SCHEMA = [
  ...new Set([...TABLE, ...VOLUME, ...FUNCTION]),
  ...CREATE_IN_SCHEMA,
  ...['USE_SCHEMA', 'EXTERNAL_USE_SCHEMA', 'REFRESH', 'CREATE_FEATURE', 'READ_FEATURE', 'CREATE_SERVICE'],
  ...['CREATE_SECRET', 'READ_SECRET', 'WRITE_SECRET', 'REFERENCE_SECRET'],
];

export const PRIVILEGES = {
  catalog: [...SCHEMA, 'USE_CATALOG', 'CREATE_SCHEMA', 'BROWSE'],
  schema: SCHEMA,
  table: TABLE,
  view: VIEW,
  volume: VOLUME,
  function: FUNCTION,
  model: [...FUNCTION, 'APPLY_TAG', 'CREATE_MODEL_VERSION'],
  index: VIEW,
  'storage credential': [...ANY, 'READ_FILES', 'WRITE_FILES', 'CREATE_EXTERNAL_TABLE', 'CREATE_EXTERNAL_LOCATION'],
  'external location': [
    ...ANY,
    'BROWSE',
    'READ_FILES',
    'WRITE_FILES',
    'CREATE_EXTERNAL_TABLE',
    'CREATE_EXTERNAL_VOLUME',
    'CREATE_MANAGED_STORAGE',
    'CREATE_FOREIGN_SECURABLE',
    'EXTERNAL_USE_LOCATION',
  ],
} satisfies Record<string, readonly string[]>;

export type SecurableKind = keyof typeof PRIVILEGES;

export const ALL_KNOWN = new Set(Object.values(PRIVILEGES).flat());

/**
 * What Databricks also takes, and the first release refused. They are apart from `PRIVILEGES` so that no role that was
 * written for that release gives more now, or has the name of a privilege.
 */
export const LATER: Partial<Record<SecurableKind, readonly string[]>> = {
  catalog: ['CREATE_CONNECTION', 'CREATE_MODEL_VERSION'],
};

/** Whether a privilege is known to fit an object, and so has a known meaning there. */
export function isGrantable(
  privilege: string,
  { kind, privileges = PRIVILEGES[kind] }: { kind: SecurableKind; privileges?: readonly string[] },
): boolean {
  return privileges.includes(privilege) || (LATER[kind]?.includes(privilege) ?? false);
}

const READ = ['SELECT', 'READ_VOLUME', 'EXECUTE', 'READ_FILES'];

export const BUILT_IN_ROLES: Record<string, readonly string[]> = {
  read: READ,
  write: [...READ, 'MODIFY', 'WRITE_VOLUME', 'WRITE_FILES'],
  create: [
    'CREATE_SCHEMA',
    ...CREATE_IN_SCHEMA,
    'CREATE_EXTERNAL_TABLE',
    'CREATE_EXTERNAL_VOLUME',
    'CREATE_MODEL_VERSION',
  ],
};

/** Names from the Hive metastore and other databases, and what to write for each. */
export const LEGACY: Record<string, string> = {
  USAGE: 'USE_CATALOG on a catalog, or USE_SCHEMA on a schema',
  CREATE: 'the role create, or CREATE_SCHEMA, CREATE_TABLE, CREATE_FUNCTION or CREATE_VOLUME',
  CREATE_VIEW: 'CREATE_TABLE, which covers views',
  CREATE_NAMED_FUNCTION: 'CREATE_FUNCTION',
  ALL: 'ALL_PRIVILEGES',
  OWN: 'the key owner',
  READ: 'the role read (lower case), or SELECT',
  WRITE: 'the role write (lower case), or MODIFY',
};

export function privilegeName(written: string): string {
  return written.trim().toUpperCase().replace(/\s+/g, '_');
}

/** The type that Databricks' permission API files a securable under. */
export function securableType(kind: SecurableKind): string {
  if (kind === 'view' || kind === 'index') return 'table';
  return kind === 'model' ? 'function' : kind.replace(' ', '_');
}
