import path from 'node:path';
import { getPath, type Json, type JsonObject, objectOf, textOf } from '../../model/common/json';
import { isRecord, listed } from '../../model/common/text';
import type { SourceFile } from '../../model/source/file';
import { Origin } from '../../model/source/origin';
import { alertBody, bundleAlerts } from './alert-files';
import { dashboardSpec } from './dashboard';
import { genieSpec } from './genie';
import { parseJson, readInput, refuse, yamlDocuments } from './input';
import { type KnownNames, type Piece, slug } from './piece';
import { defined, unless } from './plain';
import { csvTables } from './schema-csv';
import type { TableInput } from './table';
import { yamlTable } from './table-yaml';

/** Tells what a file is by what it holds, and reads it. */

export interface Found {
  pieces: Piece[];
  /** They become specs only when the parents of their keys are known. */
  tables: (TableInput & { source: string })[];
}

const NOT_KNOWN = 'this is not a dashboard, a Genie space, an alert, a bundle with alerts, a table or a schema CSV';

function exported(outer: JsonObject, file: SourceFile, known: KnownNames): Piece | undefined {
  const at = Origin.at(file, 0);
  const unwrapped = (inner: Json | undefined): JsonObject =>
    objectOf(typeof inner === 'string' ? parseJson(inner, () => at) : (inner ?? outer));
  const title =
    textOf(outer.title ?? outer.display_name)?.trim() ||
    path
      .basename(file.name)
      .replace(/(\.(lvdash|geniespace|dbalert))?\.\w+$/i, '')
      .trim();
  const name = slug(title);
  const common = { name, source: file.name };
  const heading = { title: unless(title || name, name) };
  const [dashboard, space] = [unwrapped(outer.serialized_dashboard), unwrapped(outer.serialized_space)];
  if (dashboard.pages !== undefined || dashboard.datasets !== undefined) {
    for (const key of ['datasets', 'pages']) {
      const items = dashboard[key] ?? [];
      if (!Array.isArray(items) || !items.every(isRecord)) refuse(at, `${key} must be a list of objects`);
    }
    const { spec, notes, ...share } = dashboardSpec(dashboard);
    return { ...common, kind: 'dashboards', spec: defined({ ...heading, ...spec }), notes, share };
  }
  if (outer.serialized_space !== undefined || space.data_sources !== undefined) {
    if (space.version !== 1 && space.version !== 2) refuse(at, 'this is not a Genie space of version 1 or 2');
    const { spec, notes } = genieSpec(space);
    if (!Array.isArray(spec.tables) || spec.tables.length === 0) refuse(at, 'this Genie space has no tables');
    const description = textOf(outer.description) || undefined;
    return { ...common, kind: 'genie_spaces', spec: defined({ ...heading, description, ...spec }), notes };
  }
  if (outer.evaluation === undefined) return undefined;
  const body = alertBody(outer, at, known);
  return { ...common, ...body, spec: defined({ ...heading, ...body.spec }) };
}

export function readFile(name: string, scope: readonly string[], known: KnownNames): Found {
  const file = readInput(name);
  const extension = path.extname(name).toLowerCase();
  const from = (table: TableInput): Found['tables'][number] => ({ ...table, source: name });
  const isYaml = /^\.ya?ml$/.test(extension);
  if (extension === '.json' || (!isYaml && /^\s*\{/.test(file.text))) {
    const document = objectOf(parseJson(file.text, (offset) => Origin.at(file, offset)));
    const piece = exported(document, file, known);
    if (piece) return { pieces: [piece], tables: [] };
  } else if (!isYaml && !/^(table_name|resources):/m.test(file.text)) {
    return { pieces: [], tables: csvTables(file, scope).map(from) };
  }
  const found: Found = { pieces: [], tables: [] };
  for (const [index, document] of yamlDocuments(file, false).entries()) {
    const { value, at } = document;
    if (getPath(value, 'table_name') !== undefined) found.tables.push(from(yamlTable(document, scope)));
    else if (isRecord(getPath(value, 'resources.alerts'))) {
      const alerts = bundleAlerts(yamlDocuments(file, true)[index] ?? document, known);
      const others = Object.keys(objectOf(getPath(value, 'resources'))).filter((key) => key !== 'alerts');
      if (others.length > 0) alerts[0]?.notes.push(`the bundle's ${listed(others)} are not imported`);
      found.pieces.push(...alerts);
    } else refuse(at, NOT_KNOWN);
  }
  return found.pieces.length + found.tables.length > 0 ? found : refuse(name, NOT_KNOWN);
}
