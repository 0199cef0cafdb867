import { FILTER_TYPES } from '../../compiler';
import { getPath, type Json, type JsonObject, objectOf, objectsOf, textOf } from '../../model/common/json';
import type { Board, Scene } from './fields';
import { markup, type Markup } from './html';
import { parseTime, PERIODS, timeText } from './time';

/** Filters and parameters, shown with their defaults. Nothing of them is made up. */

function selectionText(selection: Json | undefined, now: number): string | undefined {
  const { range, values } = objectOf(selection);
  const dataType = textOf(objectOf(range ?? values).dataType) ?? '';
  const shown = (item: Json | undefined, isEnd = false): string => {
    const { value = '' } = objectOf(item);
    const text = typeof value === 'object' ? '' : String(value);
    const time = dataType.startsWith('DATE') ? parseTime(text, now, isEnd) : undefined;
    return time === undefined ? text : timeText(time, (dataType === 'DATE' ? PERIODS.DAY : PERIODS.MINUTE).pattern);
  };
  if (range) return `${shown(getPath(range, 'min'))} – ${shown(getPath(range, 'max'), true)}`;
  const chosen = objectsOf(getPath(values, 'values')).map((item) => shown(item));
  return chosen.join(', ') || undefined;
}

function parametersOf({ document }: Board): JsonObject[] {
  return objectsOf(document.datasets).flatMap(({ name, displayName, parameters }) =>
    objectsOf(parameters).map((parameter) => ({ ...parameter, dataset: name, datasetTitle: displayName ?? name })),
  );
}

/** The parameters that a widget's queries set. */
function boundBy(queries: readonly JsonObject[], board: Board): JsonObject[] {
  return parametersOf(board).filter(({ dataset, keyword }) =>
    queries.some(
      ({ query }) =>
        getPath(query, 'datasetName') === dataset &&
        objectsOf(getPath(query, 'parameters')).some((parameter) => parameter.keyword === keyword),
    ),
  );
}

/** What a filter is called when it shows no title. */
export function filterName({ encodings }: Pick<Scene, 'encodings'>): string | undefined {
  const [first = {}] = objectsOf(encodings.fields);
  return textOf(first.displayName ?? first.fieldName ?? first.parameterName);
}

export function filter(scene: Scene): Markup {
  const { spec, queries, now } = scene;
  const chosen =
    selectionText(getPath(spec, 'selection.defaultSelection'), now) ??
    selectionText(boundBy(queries, scene)[0]?.defaultSelection, now);
  const text = chosen ?? (spec.disallowAll === true ? 'Choose a value' : 'All');
  const isDate = textOf(spec.widgetType)?.includes('date');
  const look = spec.widgetType === FILTER_TYPES['range-slider'] ? 'slider' : isDate ? 'date' : 'select';
  return markup`<div class="control ${look}" title="${text}"><span>${text}</span></div>`;
}

/** The parameters that no widget sets, which therefore keep their defaults. */
export function fixedParameters(board: Board, widgets: readonly JsonObject[]): Markup | undefined {
  const bound = boundBy(
    widgets.flatMap(({ queries }) => objectsOf(queries)),
    board,
  );
  const items = parametersOf(board)
    .filter(({ dataset, keyword }) => !bound.some((item) => item.dataset === dataset && item.keyword === keyword))
    .map(({ datasetTitle, keyword, defaultSelection }) => {
      const text = selectionText(defaultSelection, board.now) ?? 'no default';
      return markup`<li><code>:${textOf(keyword)}</code> in ${textOf(datasetTitle)}: ${text}</li>`;
    });
  return items.length === 0
    ? undefined
    : markup`<footer><h2>Parameters that no filter sets</h2><ul>${items}</ul></footer>`;
}
