import { getPath, type Json, objectOf, objectsOf, textOf } from '../../model/common/json';
import { lookup } from '../../model/common/text';
import { colorOf, nth } from './colors';
import { type Field, fieldOf, type Scene, type Value, valueText } from './fields';
import { markup, type Markup, style } from './html';
import { clamp, numberOf } from './numbers';
import { svgOf } from './svg';
import { cell, times, trend } from './values';

const TESTS: Record<string, (a: number, b: number) => boolean> = {
  '=': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

function holds(condition: Json | undefined, value: Value): boolean {
  const operand = numberOf(getPath(condition, 'operand.value'));
  const test = lookup(TESTS, textOf(objectOf(condition).operator) ?? '');
  return typeof value === 'number' && operand !== undefined && test?.(value, operand) === true;
}

/** @param most the largest font size */
function figure(scene: Scene, field: Field, row: number, most: number): Markup {
  const value = cell(field, scene.now, row);
  const { color, rules, bold, italic, fontSize } = objectOf(field.channel.style);
  const text = (textOf(field.channel.formatTemplate) || '{{ @formatted }}').replace(
    /\{\{\s*@(formatted)?\s*\}\}/g,
    (_, isFormatted) => (isFormatted ? valueText(field, value) : String(value)),
  );
  const rule = objectsOf(rules).find(({ condition }) => holds(condition, value));
  const fits = Math.min(scene.width / (0.62 * text.length), scene.height * 0.8);
  return markup`<div${style({
    color: colorOf(rule?.color ?? color ?? field.channel.color, scene.theme),
    'font-size': `${Math.round(clamp(numberOf(fontSize) ?? most, 11, Math.max(11, fits)))}px`,
    'font-weight': bold === true && 'bold',
    'font-style': italic === true && 'italic',
  })}>${text}</div>`;
}

function sparkline({ width, height, theme }: Scene, field: Field): Markup {
  return svgOf(
    { width, height: Math.ceil(height * 0.3) },
    {
      grid: { left: 0, right: 0, top: 2, bottom: 0 },
      xAxis: { type: 'category', show: false, boundaryGap: false },
      yAxis: { show: false },
      series: {
        type: 'line',
        color: nth(theme.palette, 0),
        showSymbol: false,
        areaStyle: { opacity: 0.15 },
        data: times(12, (index) => trend(field, 0, index / 11)),
      },
    },
  );
}

export function counter(scene: Scene): Markup | undefined {
  const [value, target, period] = ['value', 'target', 'period'].map((key) =>
    fieldOf(scene, scene.encodings[key], 'number'),
  );
  // Exports have counters with only a target, or only a period.
  const main = value ?? target ?? period;
  if (!main) return undefined;
  const most = Math.min(40, scene.height * (target || period ? 0.42 : 0.8));
  return markup`<div class="counter">${[
    figure(scene, main, 0, most),
    value && target && markup`<div class="target">${figure(scene, target, 1, 14)}</div>`,
    value && period && sparkline(scene, value),
  ]}</div>`;
}
