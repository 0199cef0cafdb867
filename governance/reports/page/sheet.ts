import { item } from '../../access/pool';
import type { Environment } from './data';
import { h } from './dom';
import { listView } from './list';
import { BLANKS, STATEMENT } from './signature';

/** One owner's sheet at a time, to print and sign. */
export function sheetView({ sheets, texts }: Environment, replace: (view: HTMLElement) => void): HTMLElement {
  const picker = h('select', { ariaLabel: 'Owner' }, ...sheets.map(({ title }) => h('option', {}, title)));
  const draw = (): HTMLElement => {
    if (sheets.length === 0) return h('main', {}, h('p', { className: 'none' }, 'None.'));
    const sheet = item(sheets, picker.selectedIndex);
    const blanks = h('div', { className: 'blanks' }, ...BLANKS.map((label) => h('span', {}, label)));
    return listView(sheet, texts, {
      tools: [h('label', {}, 'Owner', picker), h('button', { onclick: () => window.print() }, 'Print')],
      above: h('section', { className: 'sheet' }, h('h2', {}, sheet.title), h('p', {}, sheet.scope)),
      below: h('section', { className: 'sheet' }, h('p', {}, STATEMENT), blanks),
    });
  };
  picker.onchange = () => {
    replace(draw());
    picker.focus();
  };
  return draw();
}
