import { item } from '../../access/pool';
import type { Section } from './data';
import { breakable, type Child, h, matcher, PAGE, pager } from './dom';

/** What a view puts around its list. */
interface Frame {
  tools?: Child[];
  above?: Child;
  below?: Child;
}

const cellOf = (text: string): HTMLElement =>
  h('td', { className: /^\S{0,16}$/.test(text) ? 'short' : '' }, breakable(text));

/** A page of rows at a time, and on paper all of them, whatever is searched for. */
export function listView({ title, head, rows }: Section<number>, texts: string[], frame: Frame = {}): HTMLElement {
  const all = rows.map((row) => row.map((id) => item(texts, id)));
  let [found, first] = [all, 0];
  const body = h('tbody');
  const none = h('p', { className: 'none' }, all.length > 0 ? 'Nothing matches.' : 'None.');
  const pages = pager('rows', draw);
  const search = h('input', { type: 'search', ariaLabel: 'Search', placeholder: 'Search' });

  function fill(shown: string[][]): void {
    body.replaceChildren();
    for (const row of shown) body.append(h('tr', {}, ...row.map((text) => cellOf(text))));
    none.hidden = shown.length > 0;
  }

  function draw(start: number): void {
    first = start;
    fill(found.slice(start, start + PAGE));
    pages.show(start, found.length);
  }

  search.oninput = () => {
    const matches = matcher(search.value);
    found = all.filter((row) => matches(row.join(' ')));
    draw(0);
  };
  window.onbeforeprint = () => body.isConnected && fill(all);
  window.onafterprint = () => draw(first);
  draw(0);
  const heads = h('thead', {}, h('tr', {}, ...head.map((text) => h('th', { scope: 'col' }, text))));
  const table = h('table', { className: 'list', ariaLabel: title }, heads, body);
  return h(
    'main',
    {},
    h('div', { className: 'tools' }, ...(frame.tools ?? []), search, pages.element),
    h(
      'div',
      { className: 'split' },
      h('div', { className: 'scroll', tabIndex: 0 }, frame.above, table, none, frame.below),
    ),
  );
}
