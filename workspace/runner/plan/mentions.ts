import { reachable } from '../../../model/common/graph';
import { groupBy } from '../../../model/common/text';
import { nameOf, typeOf } from '../wanted';
import { isDerived, type Situation, type World } from './world';

const PART = '`(?:[^`]|``)+`|[\\p{L}\\p{N}_]+';
const NAME = new RegExp(`(?:${PART})(?:\\s*\\.\\s*(?:${PART}))*`, 'gu');
const PARTS = new RegExp(PART, 'gu');

/**
 * What a view or function reads, for the definition that the workspace has as well as for the one in the specs. The
 * runner has no SQL parser, so every name in the text counts, even in a string. That may find too much, and is safe.
 */
export class Mentions {
  private readonly byName: Map<string, string[]>;
  private readonly found = new Map<string, string[]>();

  constructor(private readonly situation: Situation) {
    const keys = new Set([...situation.live.keys(), ...situation.wanted.objects.keys()]);
    this.byName = groupBy(
      [...keys].filter((key) => ['table', 'function'].includes(typeOf(key))),
      nameOf,
    );
  }

  /** The keys of an object and of all that it reads, directly or through others. */
  from(key: string, world: World): Set<string> {
    return reachable([key], (other) => this.directly(other, world));
  }

  /** The functions and views behind an object, with their definitions. It differs when any of them does. */
  version(key: string, world: World): string {
    const behind = [...this.from(key, world)].flatMap((other) => world.get(other) ?? []).filter(isDerived);
    return JSON.stringify([key, behind.map(({ definition }) => definition)]);
  }

  private directly(key: string, world: World): string[] {
    const thing = world.get(key);
    if (thing && !isDerived(thing)) return [];
    // What was left unread is as the specs say.
    const text = thing
      ? (thing.routine?.body ?? thing.definition)
      : this.situation.wanted.objects.get(key)?.sql?.join('\n');
    if (!text) return [];
    const known = this.found.get(key + text) ?? this.namesIn(text, nameOf(key).split('.'));
    this.found.set(key + text, known);
    return known;
  }

  private namesIn(text: string, home: string[]): string[] {
    return (text.toLowerCase().match(NAME) ?? []).flatMap((name) => {
      const parts = (name.match(PARTS) ?? []).map((part) => part.replace(/^`|`$/g, '').replaceAll('``', '`'));
      const full = [...home.slice(0, Math.max(0, 3 - parts.length)), ...parts.slice(0, 3)];
      return this.byName.get(full.join('.')) ?? [];
    });
  }
}
