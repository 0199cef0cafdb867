import { item, remembered } from '../../access/pool';
import type { Environment, PageData } from './data';
import { count, h } from './dom';
import { accessView, type Filters } from './grid';
import { listView } from './list';
import { type Model, modelOf } from './model';
import { sheetView } from './sheet';

const { project, stamp, environments } = JSON.parse(document.getElementById('data')?.textContent ?? '') as PageData;
const models = new Map<Environment, Model>();
const filters: Filters = { object: '', principal: '', onlyAccess: false };
const picker = h(
  'select',
  { ariaLabel: 'Environment', onchange: () => show(tab) },
  ...environments.map(({ name }) => h('option', {}, name)),
);
const tabs = ['Access', ...item(environments, 0).sections.map(({ title }) => title), 'Sign-off'].map((title, index) =>
  h('button', { onclick: () => show(index) }, title, h('small')),
);
let tab = 0;
let view = h('main');

function replace(next: HTMLElement): void {
  view.replaceWith(next);
  view = next;
}

function show(chosen: number): void {
  tab = chosen;
  const environment = item(environments, picker.selectedIndex);
  tabs.forEach((button, index) => {
    const section = environment.sections[index - 1];
    button.ariaCurrent = String(index === tab);
    button.lastElementChild?.replaceChildren(section ? count(section.rows.length) : '');
  });
  const section = environment.sections[tab - 1];
  const model = (): Model => remembered(models, environment, () => modelOf(environment));
  if (section) replace(listView(section, environment.texts));
  else replace(tab === 0 ? accessView(model(), filters) : sheetView(environment, replace));
}

document.title = `Access audit of ${project}`;
document.body.append(
  h(
    'header',
    {},
    h('h1', {}, project, h('small', {}, ' access audit')),
    h('p', { className: 'stamp' }, stamp),
    h('label', {}, 'Environment', picker),
    h('nav', {}, ...tabs),
  ),
  view,
);
show(0);
