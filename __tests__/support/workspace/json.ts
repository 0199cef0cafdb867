import { invalid } from './errors';

export type Json = Record<string, unknown>;

export const isObject = (value: unknown): value is Json =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const asObject = (value: unknown): Json => (isObject(value) ? value : {});

export const asList = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

export const asObjects = (value: unknown): Json[] => asList(value).map(asObject);

export function required(object: Json, field: string): string {
  const value = object[field];
  if (typeof value !== 'string' || value === '') throw invalid(`Missing required field: ${field}`);
  return value;
}

export const optional = (object: Json, field: string): string | undefined =>
  object[field] === undefined || object[field] === '' ? undefined : required(object, field);

/** Refuses a value outside an enum. An absent field passes. */
export function checkEnum(object: Json, field: string, allowed: readonly string[]): void {
  const value = optional(object, field);
  if (value !== undefined && !allowed.includes(value)) {
    throw invalid(`Invalid ${field} '${value}': expected one of ${allowed.join(', ')}.`);
  }
}

export const pick = (object: Json, fields: readonly string[]): Json =>
  Object.fromEntries(Object.entries(object).filter(([field]) => fields.includes(field)));

export const omit = (object: object, fields: readonly string[]): Json =>
  Object.fromEntries(Object.entries(object).filter(([field]) => !fields.includes(field)));

export function parseDocument(text: string, field: string): Json {
  let document: unknown;
  try {
    document = JSON.parse(text);
  } catch {
    throw invalid(`${field} is not valid JSON.`);
  }
  if (!isObject(document)) throw invalid(`${field} is not a JSON object.`);
  return document;
}

export const firstRepeat = <T>(values: T[]): T | undefined =>
  values.find((value, index) => values.indexOf(value) !== index);
