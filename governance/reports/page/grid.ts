import { item } from '../../access/pool';
import { detailOf } from './detail';
import { breakable, h, matcher, PAGE, pager, pageStart } from './dom';
import { legend, mark, marksOf, meaning } from './marks';
import type { Model } from './model';

export interface Filters {
  object: string;
  principal: string;
  onlyAccess: boolean;
}

function matching(model: Model, filters: Filters): [rows: number[], columns: number[]] {
  const places = (all: { name: string; kind: string }[], query: string): number[] => {
    const matches = matcher(query);
    return all.flatMap(({ name, kind }, place) => (matches(`${kind} ${name}`) ? [place] : []));
  };
  const [rows, columns] = [places(model.objects, filters.object), places(model.principals, filters.principal)];
  if (!filters.onlyAccess) return [rows, columns];
  return [
    rows.filter((row) => columns.some((column) => !model.cell(row, column).isEmpty)),
    columns.filter((column) => rows.some((row) => !model.cell(row, column).isEmpty)),
  ];
}

/** The matrix, a page at a time each way. One cell is in the tab order, and the arrows move it across pages. */
export function accessView(model: Model, filters: Filters): HTMLElement {
  let [rows, columns] = matching(model, filters);
  let [row, column] = [0, 0];
  const table = h('table', { role: 'grid', className: 'matrix', ariaLabel: 'Access by object and principal' });
  const none = h('p', { className: 'none' }, 'Nothing matches.');
  const detail = h('div', { ariaLive: 'polite' });
  const closer = h('button', { className: 'close', ariaLabel: 'Close details', onclick: close }, '×');
  const aside = h('aside', { hidden: true, ariaLabel: 'Details' }, closer, detail);
  const pagers = [
    pager('objects', (start) => move(start, column)),
    pager('principals', (start) => move(row, start)),
  ] as const;
  const current = (): HTMLElement | undefined => table.tBodies[0]?.rows[row % PAGE]?.cells[(column % PAGE) + 1];

  function draw(): void {
    const [top, left] = [pageStart(row), pageStart(column)];
    const shown = columns.slice(left, left + PAGE);
    const heads = shown.map((place) => {
      const { name, kind } = item(model.principals, place);
      return h('th', { scope: 'col', title: `${kind} ${name}` }, breakable(name, 1));
    });
    const lines = rows.slice(top, top + PAGE).map((object, down) => {
      const { name, kind } = item(model.objects, object);
      const cells = shown.map((principal, across) => {
        const marks = marksOf(model.cell(object, principal));
        const onclick = (): void => {
          aside.hidden = false;
          move(top + down, left + across);
          current()?.focus();
        };
        return h(
          'td',
          { ariaLabel: marks.map(meaning).join('; ') || 'no access in the specs', onclick },
          ...marks.map(mark),
        );
      });
      const label = h('div', {}, h('small', {}, kind), ' ', breakable(name, 1));
      return h('tr', {}, h('th', { scope: 'row' }, label), ...cells);
    });
    table.replaceChildren(
      h('thead', {}, h('tr', {}, h('th', { scope: 'col' }, 'Object'), ...heads)),
      h('tbody', {}, ...lines),
    );
    table.hidden = rows.length === 0 || columns.length === 0;
    none.hidden = !table.hidden;
    pagers[0].show(top, rows.length);
    pagers[1].show(left, columns.length);
  }

  function select(): void {
    const cell = current();
    if (!cell) return;
    Object.assign(cell, { tabIndex: 0, ariaSelected: 'true' });
    if (!aside.hidden) detail.replaceChildren(detailOf(model, item(rows, row), item(columns, column)));
  }

  function move(down: number, across: number): void {
    for (const name of ['tabindex', 'aria-selected']) current()?.removeAttribute(name);
    const page = (): string => `${pageStart(row)} ${pageStart(column)}`;
    const before = page();
    row = Math.max(0, Math.min(down, rows.length - 1));
    column = Math.max(0, Math.min(across, columns.length - 1));
    if (page() !== before) draw();
    select();
    current()?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  }

  function close(): void {
    aside.hidden = true;
    current()?.focus();
  }

  table.onkeydown = (event) => {
    const targets: Record<string, [number, number]> = {
      ArrowUp: [row - 1, column],
      ArrowDown: [row + 1, column],
      ArrowLeft: [row, column - 1],
      ArrowRight: [row, column + 1],
      PageUp: [row - PAGE, column],
      PageDown: [row + PAGE, column],
      Home: [event.ctrlKey ? 0 : row, 0],
      End: [event.ctrlKey ? Infinity : row, Infinity],
      Enter: [row, column],
      ' ': [row, column],
    };
    const target = targets[event.key];
    if (!target || event.altKey || event.metaKey) return;
    event.preventDefault();
    if (event.key === 'Enter' || event.key === ' ') aside.hidden = false;
    move(...target);
    current()?.focus();
  };

  const refilter = (change: Partial<Filters>): void => {
    [rows, columns] = matching(model, Object.assign(filters, change));
    [row, column, aside.hidden] = [0, 0, true];
    draw();
    select();
  };
  const search = (key: 'object' | 'principal'): HTMLElement => {
    const label = `Search ${key}s`;
    const input = h('input', { type: 'search', ariaLabel: label, placeholder: label, value: filters[key] });
    input.oninput = () => refilter({ [key]: input.value });
    return input;
  };
  const only = h('input', { type: 'checkbox', checked: filters.onlyAccess });
  only.onchange = () => refilter({ onlyAccess: only.checked });

  draw();
  select();
  return h(
    'main',
    { onkeydown: (event) => void (event.key === 'Escape' && !aside.hidden && close()) },
    h(
      'div',
      { className: 'tools' },
      search('object'),
      search('principal'),
      h('label', {}, only, 'Only with access'),
      ...pagers.map(({ element }) => element),
    ),
    h('div', { className: 'split' }, h('div', { className: 'scroll' }, table, none), aside),
    h('footer', {}, legend(), h('span', {}, 'Arrows move · Enter explains · Esc closes')),
  );
}
