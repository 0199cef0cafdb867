export type Child = Node | string | false | undefined;

/** Strings become text nodes, so nothing is ever read as markup. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  for (const child of children) if (child) element.append(child);
  return element;
}

/** Lets the long words of a text wrap between their parts. */
export function breakable(text: string, shortest = 28): HTMLElement {
  const span = h('span');
  for (const [index, run] of text.split(new RegExp(`(\\S{${shortest},})`)).entries()) {
    const [first = '', ...rest] = index % 2 === 1 ? run.split(/(?<=[._:@/])(?=\D)/) : [run];
    span.append(first, ...rest.flatMap((part) => [h('wbr'), part]));
  }
  return span;
}

export const count = (amount: number): string => amount.toLocaleString('en');

export function matcher(query: string): (text: string) => boolean {
  const words = query.toLowerCase().split(/\s+/);
  return (text) => words.every((word) => text.toLowerCase().includes(word));
}

export const PAGE = 50;

export const pageStart = (place: number): number => place - (place % PAGE);

/** Stays in the document while pages turn, so that its buttons keep the focus. */
export function pager(
  what: string,
  go: (start: number) => void,
): { element: HTMLElement; show: (start: number, total: number) => void } {
  let now = { start: 0, total: 0 };
  const status = h('span', { role: 'status' });
  const exists = (start: number): boolean => start >= 0 && start < now.total;
  const button = (label: string, sign: string, by: number): HTMLElement =>
    h('button', { ariaLabel: `${label} ${what}`, onclick: () => exists(now.start + by) && go(now.start + by) }, sign);
  const [previous, next] = [button('Previous', '‹', -PAGE), button('Next', '›', PAGE)];
  return {
    element: h('span', { className: 'pager' }, status, previous, next),
    show(start, total) {
      now = { start, total };
      const range = total > PAGE ? `${count(start + 1)}–${count(Math.min(start + PAGE, total))} of ` : '';
      status.textContent = `${range}${count(total)} ${total === 1 ? what.slice(0, -1) : what}`;
      previous.hidden = next.hidden = total <= PAGE;
      previous.ariaDisabled = String(!exists(start - PAGE));
      next.ariaDisabled = String(!exists(start + PAGE));
    },
  };
}
