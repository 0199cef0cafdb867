import { invalid, missing, Refusal } from './errors';
import { asObject, asObjects, type Json } from './json';
import {
  type Catalog,
  DEPLOYER,
  METASTORE_ID,
  type Schema,
  type SchemaObject,
  type Securable,
  type SqlFunction,
  type State,
  type Table,
  type Volume,
} from './state';

/** Catalogs that every workspace has, and whose contents this one does not model. */
export const BUILT_IN_CATALOGS = ['system', 'samples', 'hive_metastore'];

interface Securables {
  catalog: Catalog;
  schema: Schema;
  table: Table;
  volume: Volume;
  function: SqlFunction;
  model: Securable & Json;
  index: Securable & Json;
  storage_credential: Securable & Json;
  external_location: Securable & Json;
  share: Securable & Json;
  recipient: Securable & Json;
  provider: Securable & Json;
}

export type SecurableType = keyof Securables;

const collections = (state: State): { [T in SecurableType]: Map<string, Securables[T]> } => ({
  catalog: state.catalogs,
  schema: state.schemas,
  table: state.tables,
  volume: state.volumes,
  function: state.functions,
  model: state.models,
  index: state.vectorIndexes,
  storage_credential: state.storageCredentials,
  external_location: state.externalLocations,
  share: state.shares,
  recipient: state.recipients,
  provider: state.providers,
});

export const collection = <T extends SecurableType>(state: State, type: T) => collections(state)[type];

/** In URLs a model is a function, and an index is a table. */
export function securableType(state: State, type: string, name: string): SecurableType {
  if (type.toLowerCase() === 'function' && state.models.has(name)) return 'model';
  if (type.toLowerCase() === 'table' && state.vectorIndexes.has(name)) return 'index';
  if (!Object.hasOwn(collections(state), type.toLowerCase())) throw invalid(`Unknown securable type '${type}'.`);
  return type.toLowerCase() as SecurableType;
}

const label = (type: SecurableType, name: string) => `${type.charAt(0).toUpperCase()}${type.slice(1)} '${name}'`;

export function getSecurable<T extends SecurableType>(state: State, type: T, name: string): Securables[T] {
  const securable = collection(state, type).get(name.toLowerCase());
  if (!securable) throw missing(`${label(type, name)} does not exist.`, `${type.toUpperCase()}_DOES_NOT_EXIST`);
  return securable;
}

export function addSecurable<T extends SecurableType>(state: State, type: T, securable: Securables[T]) {
  const { full_name } = securable;
  if (collection(state, type).has(full_name)) {
    throw new Refusal(400, `${type.toUpperCase()}_ALREADY_EXISTS`, `${label(type, full_name)} already exists.`);
  }
  collection(state, type).set(full_name, securable);
  return securable;
}

export function newSecurable(parents: string[], written: string): Securable {
  const name = written.toLowerCase();
  if (name === '' || name.length > 255 || /[. /\p{Cc}]/u.test(name)) throw invalid(`'${written}' is not a valid name.`);
  return { name, full_name: [...parents, name].join('.'), owner: DEPLOYER, metastore_id: METASTORE_ID };
}

export function newSchemaObject(state: State, [catalog, schema, name = '']: string[]): SchemaObject {
  const { catalog_name, name: schema_name } = getSecurable(state, 'schema', `${catalog}.${schema}`);
  return { ...newSecurable([catalog_name, schema_name], name), catalog_name, schema_name };
}

function withServerProperties({ options: { serverProperties } }: State, fields: Json): Json {
  return serverProperties ? { ...fields, properties: { ...serverProperties, ...asObject(fields.properties) } } : fields;
}

export function createCatalog(state: State, name: string, fields: Json = {}): Catalog {
  if (BUILT_IN_CATALOGS.includes(name.toLowerCase())) throw invalid(`The catalog name '${name}' is reserved.`);
  const catalog = addSecurable(state, 'catalog', {
    ...withServerProperties(state, fields),
    ...newSecurable([], name),
    catalog_type: fields.share_name ? 'DELTASHARING_CATALOG' : 'MANAGED_CATALOG',
    isolation_mode: 'OPEN',
  });
  if (!fields.share_name) createSchema(state, name, 'default');
  return catalog;
}

export function createSchema(state: State, catalog: string, name: string, fields: Json = {}): Schema {
  if (name.toLowerCase() === 'information_schema') throw invalid(`The schema name '${name}' is reserved.`);
  const catalog_name = getSecurable(state, 'catalog', catalog).name;
  const schema = { ...fields, ...newSecurable([catalog_name], name), catalog_name, schema_id: state.nextUuid() };
  return addSecurable(state, 'schema', { ...schema, ...withServerProperties(state, fields) });
}

export const childrenOf = <T extends SecurableType>(state: State, type: T, parent: Securable) =>
  [...collection(state, type).values()].filter(({ full_name }) => full_name.startsWith(`${parent.full_name}.`));

export function dropForeignKeysTo(state: State, parent: Table): void {
  for (const table of state.tables.values()) {
    table.table_constraints = table.table_constraints.filter(
      (constraint) => constraint.foreign_key_constraint?.parent_table !== parent.full_name,
    );
  }
}

/** The entries of `state.policies` that are defined on this securable itself. */
export const policiesOn = (state: State, type: SecurableType, fullName: string) =>
  [...state.policies].filter(([key]) => key.toLowerCase().startsWith(`${type}/${fullName}/`));

export function dropSecurable(state: State, type: SecurableType, name: string, force = false): void {
  const securable = getSecurable(state, type, name);
  for (const childType of ['table', 'volume', 'function', 'model', 'index', 'schema'] as const) {
    const children = type === 'catalog' || type === 'schema' ? childrenOf(state, childType, securable) : [];
    if (children.length > 0 && !force) {
      const message = `${label(type, name)} is not empty. It has ${children.length} ${childType}(s).`;
      throw new Refusal(400, `${type.toUpperCase()}_NOT_EMPTY`, message);
    }
    for (const child of children) dropSecurable(state, childType, child.full_name);
  }
  const share = [...state.shares.values()].find(({ objects }) =>
    asObjects(objects).some((object) => type === 'table' && object.name === securable.full_name),
  );
  if (share) throw new Refusal(400, 'INVALID_STATE', `${name} is in the share ${share.name}, so it cannot be deleted.`);
  if (type === 'table') dropForeignKeysTo(state, getSecurable(state, type, name));
  for (const [key] of policiesOn(state, type, securable.full_name)) state.policies.delete(key);
  collection(state, type).delete(securable.full_name);
}
