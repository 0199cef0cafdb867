import { item } from '../../access/pool';
import { breakable, type Child, h } from './dom';
import { explained, marksOf } from './marks';
import type { Model } from './model';

/** Why one principal has what they have on one object, and what they lack for the rest. */
export function detailOf(model: Model, object: number, principal: number): HTMLElement {
  const [{ name, kind, own }, who] = [item(model.objects, object), item(model.principals, principal)];
  const cell = model.cell(object, principal);
  const chain = (via: number[]): HTMLElement =>
    h(
      'ol',
      { className: 'chain' },
      ...via.map((id) => {
        const [text, place] = item(model.steps, id < 0 ? item(own, ~id) : id);
        return h('li', {}, breakable(text.join(name)), place && h('code', {}, place));
      }),
    );
  const part = (title: string, ...children: Child[]): HTMLElement => h('section', {}, h('h3', {}, title), ...children);
  const fact = (label: string, text: string): Child => text && h('p', {}, h('b', {}, label), breakable(` ${text}`));
  const verb = (action: string): string => (action === 'manage' ? 'grant themselves' : action);
  const nothing = cell.doubts.length > 0 ? 'No access in the specs' : 'No access';
  return h(
    'div',
    {},
    h('h2', {}, breakable(who.name, 1), h('small', {}, ` ${who.kind}`)),
    h('p', { className: 'on' }, `on ${kind} `, h('code', {}, breakable(name))),
    h('p', { className: 'legend' }, ...marksOf(cell).map(explained), cell.isEmpty && h('b', {}, nothing)),
    cell.actions.includes('manage') &&
      h('p', {}, 'They can grant themselves access, which is not the same as having it.'),
    fact('Sees', cell.rows),
    fact('Masked', cell.masked),
    cell.via.length > 0 && part('Why', chain(cell.via)),
    ...cell.ways.map((way) =>
      part('Indirect path', h('p', {}, `Through ${way.through}, which reads as ${way.as}`), chain(way.via)),
    ),
    cell.doubts.length > 0 &&
      part('Unknown', ...cell.doubts.map(({ action, reason }) => fact(`May ${verb(action)},`, `because ${reason}`))),
    cell.lacks.length > 0 &&
      part(
        'What is missing',
        ...cell.lacks.map(({ action, missing }) =>
          fact(`To ${verb(action)}:`, missing.map((text) => text.join(name)).join('; ')),
        ),
      ),
  );
}
