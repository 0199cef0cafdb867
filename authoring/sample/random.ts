import { createHash } from 'node:crypto';
import { faker } from '@faker-js/faker/locale/en';

/** The one source of chance. It uses only arithmetic that every machine rounds alike. */

export { faker };

/** Starts a stream that depends on these words alone. */
export function reseed(...words: string[]): void {
  const digest = createHash('sha256').update(JSON.stringify(words)).digest();
  faker.seed([0, 4, 8, 12].map((offset) => digest.readUInt32BE(offset)));
}

/** From 0 up to, but not including, 1. */
export function fraction(): number {
  return faker.number.float();
}

export function chance(probability: number): boolean {
  return fraction() < probability;
}

export function below(limit: number): number {
  return Math.floor(fraction() * limit);
}

/** A fraction that is mostly small: two in five are under a tenth. */
export function skew(): number {
  const even = fraction();
  return even * even * Math.sqrt(even);
}

export function anyOf<T>(items: readonly T[]): T {
  return items[below(items.length)] as T;
}

/** The earlier an item stands, the more often it is picked. */
export function favouring<T>(items: readonly T[]): T {
  return items[Math.floor(skew() * items.length)] as T;
}

/** Positive, and near `usual` but for a few that are up to forty times as much. */
export function longTail(usual: number): number {
  return (usual * (0.1 + fraction()) * 0.7) / (1.02 - fraction());
}
