/** HTML in which text is escaped unless it is marked as markup. */

export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

function sourceOf(content: Content): string {
  if (content === undefined || content === false) return '';
  if (content instanceof Markup) return content.source;
  if (typeof content === 'object') return content.map(sourceOf).join('');
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function markup(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(parts.map((part, index) => part + sourceOf(values[index])).join(''));
}

/** A style attribute. A user's value must be checked first, since escaping does not stop it adding a property. */
export function style(properties: Record<string, string | false | undefined>): Markup {
  const set = Object.entries(properties).flatMap(([name, value]) => (value ? `${name}:${value}` : []));
  return set.length === 0 ? markup`` : markup` style="${set.join(';')}"`;
}

export function alignmentOf(value: unknown): string | undefined {
  return ['left', 'center', 'right'].find((side) => typeof value === 'string' && side === value.toLowerCase());
}
