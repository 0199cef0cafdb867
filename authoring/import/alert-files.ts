import fs from 'node:fs';
import path from 'node:path';
import { CONTENT_LEVELS } from '../../compiler';
import { getPath, type Json, type JsonObject, listOf, objectOf, objectsOf, textOf } from '../../model/common/json';
import { listed, lookup, quoted } from '../../model/common/text';
import { EVERYONE, WORKSPACE_LOCAL } from '../../model/kinds/principal';
import { Origin } from '../../model/source/origin';
import { alertSpec } from './alert';
import { type Parsed, parseJson, readInput, refuse, yamlDocuments } from './input';
import { type KnownNames, type Need, type Piece, slug } from './piece';
import { defined, mapOrNothing } from './plain';

/** Alerts from `.dbalert.json` files and from the resources of a bundle. */

const REQUIRED = [
  'query_text',
  'evaluation.source.name',
  'evaluation.comparison_operator',
  'schedule.quartz_cron_schedule',
];

type Body = Omit<Piece, 'name' | 'source'>;

export function alertBody(given: JsonObject, at: Origin, known: KnownNames): Body {
  // Unlike those of dashboards, these lines have no line ends of their own.
  const joined = (lines: Json | undefined): string | undefined =>
    lines ? listOf(lines).map(textOf).join('\n') : undefined;
  const alert = {
    ...given,
    query_text: given.query_text ?? joined(given.query_lines),
    custom_description: given.custom_description ?? joined(given.custom_description_lines),
  };
  const missing = REQUIRED.filter((key) => (getPath(alert, key) ?? '') === '');
  if (missing.length > 0) refuse(at, `this alert has no ${listed(missing, 'or')}`);
  const needs: Need[] = [];
  const named = (kind: Parameters<KnownNames>[0], prefix: string, key: string, id: string): string => {
    const name = known(kind, id) ?? `${prefix}_${slug(id)}`;
    needs.push({ kind, name, spec: { [key]: id } });
    return name;
  };
  const robot = (id: string): string => named('service_principals', 'principal', 'application_id', id);
  const { spec, notes } = alertSpec(alert, {
    destination: (id) => named('destinations', 'destination', 'id', id),
    principal: (id) => (id === getPath(alert, 'run_as.service_principal_name') ? robot(id) : id),
  });
  const permissions = objectsOf(given.permissions).flatMap((entry, index) => {
    const level = Object.keys(CONTENT_LEVELS).find(
      (word) => CONTENT_LEVELS[word] === entry.level || `CAN_${word.toUpperCase()}` === entry.level,
    );
    const [group, id] = [textOf(entry.group_name), textOf(entry.service_principal_name)];
    const principal = group ?? (id ? robot(id) : textOf(entry.user_name));
    if (!level || !principal) {
      refuse(at.get('permissions', index), 'a permission needs a principal, and a level such as CAN_RUN');
    }
    if (group && WORKSPACE_LOCAL.includes(group)) {
      notes.push(`the permission of ${group} is left out, since that group is local to the workspace`);
      return [];
    }
    if (group && group !== EVERYONE.name) needs.push({ kind: 'groups', name: group, spec: {} });
    return [[principal, level] as const];
  });
  const whole = defined({ ...spec, folder: textOf(given.parent_path), permissions: mapOrNothing(permissions) });
  return { kind: 'alerts', spec: whole, notes, needs };
}

/** The variables of the bundle that a file belongs to. */
function bundleVariables(folder: string): JsonObject {
  const root = ['databricks.yml', 'databricks.yaml']
    .map((name) => path.join(folder, name))
    .find((name) => fs.existsSync(name));
  if (root) return objectOf(getPath(yamlDocuments(readInput(root), true)[0]?.value, 'variables'));
  const parent = path.resolve(folder, '..');
  return parent === path.resolve(folder) ? {} : bundleVariables(parent);
}

export function bundleAlerts({ value, at: root }: Parsed, known: KnownNames): Piece[] {
  const { name: source, folder } = root.file;
  const declared = { ...bundleVariables(folder), ...objectOf(getPath(value, 'variables')) };
  return Object.entries(objectOf(getPath(value, 'resources.alerts'))).map(([name, resource]) => {
    const at = root.get('resources', 'alerts', name);
    const variables = new Map<string, string | undefined>();
    // The project's warehouse takes the place of the bundle's.
    const text = JSON.stringify({ ...objectOf(resource), warehouse_id: undefined }).replace(
      /\$\{((?:var|bundle|workspace|resources)\.[\w.-]+)\}/g,
      (_, reference: string) => {
        const own = reference.replace(/^var\./, '');
        const variable = /^bundle\.(target|environment)$/.test(own) ? 'env' : own.replace(/\W/g, '_');
        const initial = getPath(lookup(declared, own), 'default') ?? lookup(declared, own);
        variables.set(variable, initial === undefined || typeof initial === 'object' ? undefined : String(initial));
        return `\${${variable}}`;
      },
    );
    const alert = objectOf(JSON.parse(text));
    const named = textOf(alert.file_path);
    const includes = named === undefined ? undefined : path.resolve(folder, named.replaceAll('\\', '/'));
    if (includes && !fs.existsSync(includes)) refuse(at.get('file_path'), `there is no file ${quoted(named ?? '')}`);
    const file = includes === undefined ? undefined : readInput(includes);
    const content = file && objectOf(parseJson(file.text, (offset) => Origin.at(file, offset)));
    return { ...alertBody({ ...content, ...alert }, at, known), name: slug(name), source, includes, variables };
  });
}
