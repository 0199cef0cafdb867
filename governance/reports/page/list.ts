import { item } from '../../access/pool';
import type { Section } from './data';
import { h, matcher, PAGE, pager } from './dom';

export function listView({ title, head, rows }: Section<number>, texts: string[]): HTMLElement {
  const all = rows.map((row) => row.map((id) => item(texts, id)));
  let found = all;
  const body = h('tbody');
  const none = h('p', { className: 'none' }, all.length > 0 ? 'Nothing matches.' : 'None.');
  const pages = pager('rows', draw);
  const search = h('input', { type: 'search', ariaLabel: 'Search', placeholder: 'Search' });

  function draw(start: number): void {
    body.replaceChildren(
      ...found.slice(start, start + PAGE).map((row) => h('tr', {}, ...row.map((text) => h('td', {}, text)))),
    );
    none.hidden = found.length > 0;
    pages.show(start, found.length);
  }

  search.oninput = () => {
    const matches = matcher(search.value);
    found = all.filter((row) => matches(row.join(' ')));
    draw(0);
  };
  draw(0);
  const heads = h('thead', {}, h('tr', {}, ...head.map((text) => h('th', { scope: 'col' }, text))));
  return h(
    'main',
    {},
    h('div', { className: 'tools' }, search, pages.element),
    h(
      'div',
      { className: 'split' },
      h(
        'div',
        { className: 'scroll', tabIndex: 0 },
        h('table', { className: 'list', ariaLabel: title }, heads, body),
        none,
      ),
    ),
  );
}
