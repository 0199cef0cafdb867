import { sqlError } from '../errors';
import type { Table } from '../state';
import { allFieldsOf } from './fields';

const FEATURES: Record<string, string> = { timestamp_ntz: 'timestampNtz', variant: 'variantType' };

const propertiesFor = (type: string) =>
  [{ type }, ...allFieldsOf(type)].flatMap(({ type }) => (FEATURES[type] ? `delta.feature.${FEATURES[type]}` : []));

/** A new table gets the features that its columns need. */
export function addFeatures({ columns, properties }: Table): void {
  for (const key of columns.flatMap(({ type_text }) => propertiesFor(type_text))) properties[key] = 'supported';
}

/** A table that exists must have been given them. */
export function requireFeatures({ properties }: Table, type: string): void {
  const key = propertiesFor(type).find((key) => !properties[key] && !properties[`${key}-preview`]);
  if (key) throw sqlError('DELTA_FEATURES_REQUIRE_MANUAL_ENABLEMENT', `${type} needs ${key} = 'supported'.`);
}
