import { getPath, type Json, type JsonObject, listOf, nonEmpty, objectOf, textOf } from '../../model/common/json';
import { lookup } from '../../model/common/text';
import { alignmentOf } from './html';

/** Colours. ECharts writes them into attributes as they come, so every colour of a user passes `plainColor`. */

export interface Theme {
  palette: string[];
  canvas?: string;
  widget?: string;
  border?: string;
  font?: string;
  alignment?: string;
}

const PALETTE = ['#1f77a8', '#f2a516', '#1a9e77', '#e04b3a', '#86bfe0', '#a1476b', '#93d1b0', '#7d6bc4', '#8b939e'];
const BLUES = ['#e3eef8', '#14568f'];
const SCHEMES: Record<string, string[]> = {
  blues: BLUES,
  greens: ['#e4f4e0', '#17692f'],
  reds: ['#fde4d9', '#a3161b'],
  oranges: ['#fee8d0', '#a63d05'],
  purples: ['#eceaf4', '#55298f'],
  greys: ['#eeeeee', '#333333'],
  viridis: ['#440154', '#21918c', '#fde725'],
  magma: ['#000004', '#b73779', '#fcfdbf'],
  plasma: ['#0d0887', '#cc4778', '#f0f921'],
  inferno: ['#000004', '#bc3754', '#fcffa4'],
  redblue: ['#b2182b', '#f2f0ee', '#2166ac'],
  redyellowgreen: ['#c92a27', '#f9f3a9', '#1a8a49'],
};

export function plainColor(value: unknown): string | undefined {
  const text = textOf(value)?.trim() ?? '';
  return /^(#([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})|rgba?\([\d\s.,%]+\))$/i.test(text) ? text : undefined;
}

export function nth(colors: readonly string[], index: number): string {
  return colors[index % colors.length] ?? '#888888';
}

/** A colour as documents give it: plain, under `hex` or `light`, or by its place in the theme. */
export function colorOf(value: Json | undefined, { palette }: Theme): string | undefined {
  const { position, hex, light, default: usual } = objectOf(value);
  if (typeof position === 'number') return nth(palette, Math.max(0, position - 1));
  return plainColor(hex ?? light ?? usual ?? value);
}

export function rampOf(channel: JsonObject, theme: Theme): string[] {
  const ramp = getPath(channel, 'scale.colorRamp');
  const ends = ['start', 'mid', 'end'].flatMap((end) => colorOf(getPath(ramp, `colors.${end}`), theme) ?? []);
  const colors = ends.length > 1 ? ends : (lookup(SCHEMES, textOf(objectOf(ramp).scheme) ?? '') ?? BLUES);
  return getPath(channel, 'scale.reverse') === true ? colors.toReversed() : colors;
}

export function themeOf(document: JsonObject): Theme {
  const theme = objectOf(getPath(document, 'uiSettings.theme'));
  const light = (key: string): string | undefined => plainColor(objectOf(theme[key]).light);
  return {
    palette: nonEmpty(listOf(theme.visualizationColors).flatMap((color) => plainColor(color) ?? [])) ?? PALETTE,
    canvas: light('canvasBackgroundColor'),
    widget: light('widgetBackgroundColor'),
    border: light('widgetBorderColor'),
    font: light('fontColor'),
    alignment: alignmentOf(theme.widgetHeaderAlignment),
  };
}
