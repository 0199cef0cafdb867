import { GLOBAL_FILTERS } from '../../formats/lakeview/filters';
import { getPath, type JsonObject, objectOf, objectsOf, textOf } from '../../model/common/json';
import type { Dashboard } from '../../model/kinds/dashboard';
import { themeOf } from './colors';
import type { Board } from './fields';
import { GENERATOR } from './file';
import { fixedParameters } from './filters';
import { markup, Markup, style } from './html';
import { clamp, numberOf } from './numbers';
import { STYLE } from './style';
import { widgetHtml } from './widget';

/** A dashboard as one HTML file that needs no script and no network. */

const [BOARD, PANEL, PANEL_GAP, ROW, GAP] = [1240, 208, 12, 60, 8];

/** A page's widgets in reading order, with their places on the grid. */
function placed(page: JsonObject): { widget: JsonObject; x: number; y: number; width: number; height: number }[] {
  const items = objectsOf(page.layout).map(({ widget, position }) => {
    const read = (key: string, least: number, most: number): number =>
      clamp(numberOf(objectOf(position)[key]) ?? least, least, most);
    const x = read('x', 0, 11);
    return {
      widget: objectOf(widget),
      x,
      y: read('y', 0, 100_000),
      width: read('width', 1, 12 - x),
      height: read('height', 1, 1000),
    };
  });
  return items.sort((a, b) => a.y - b.y || a.x - b.x);
}

function canvas(page: JsonObject, index: number, pixels: number, board: Board): Markup {
  const items = placed(page);
  const isWide = page.layoutVersion === 'GRID_V1' || items.some(({ x, width }) => x + width > 6);
  const edge = (column: number): number => Math.round((column * (pixels + GAP)) / (isWide ? 12 : 6));
  const widgets = items.map(({ widget, x, y, width, height }) =>
    widgetHtml(
      widget,
      { left: edge(x), top: y * ROW, width: edge(x + width) - edge(x) - GAP, height: height * ROW - GAP },
      board,
    ),
  );
  const rows = Math.max(1, ...items.map(({ y, height }) => y + height));
  return markup`<input type="radio" name="page" id="page-${index}"${index === 0 && markup` checked`}>
<label for="page-${index}">${textOf(page.displayName) || `Page ${index + 1}`}</label>
<section${style({ height: `${rows * ROW - GAP}px` })}>
${widgets.length > 0 ? widgets : 'This page has no widgets.'}</section>
`;
}

/** Places on the page of global filters mean nothing: its widgets stand one below the other. */
function panelHeight(widget: JsonObject): number {
  return getPath(widget, 'spec.frame.showDescription') === true || !widget.spec ? 72 : 54;
}

/** @param asOf the day on which the made-up dates end */
export function previewHtml({ title, document, datasets }: Dashboard, environment: string, asOf: string): string {
  const theme = themeOf(document);
  const board: Board = { document, datasets, theme, now: Date.parse(`${asOf}T12:00Z`) };
  const pages = objectsOf(document.pages);
  const globals = pages.filter(({ pageType }) => pageType === GLOBAL_FILTERS).flatMap(placed);
  const panel = globals.map(({ widget }) => widgetHtml(widget, { width: PANEL, height: panelHeight(widget) }, board));
  const canvases = pages
    .filter(({ pageType }) => pageType !== GLOBAL_FILTERS)
    .map((page, index) => canvas(page, index, panel.length > 0 ? BOARD - PANEL - PANEL_GAP : BOARD, board));
  const widgets = pages.flatMap(placed).map(({ widget }) => widget);
  const colors = { '--canvas': theme.canvas, '--widget': theme.widget, '--border': theme.border, '--font': theme.font };
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
${new Markup(GENERATOR)}
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'">
<meta name="viewport" content="width=1280">
<title>${title} (preview)</title>
<style>${STYLE}</style>
</head>
<body${style(colors)}>
<header><h1>${title}</h1><span>${environment}</span>
<p><strong>Preview: all values are made up.</strong> No query was run. Dates are as of ${asOf}.</p></header>
<div class="board">
${panel.length > 0 && markup`<aside><h2>Global filters</h2>\n${panel}</aside>`}
<main>
${canvases}</main>
</div>
${fixedParameters(board, widgets)}
</body>
</html>
`.source;
}
