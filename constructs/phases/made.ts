import { typeOf } from '../../workspace/runner/wanted';
import type { Emitter } from '../terraform/emitter';
import { reference } from '../terraform/escape';

/**
 * What a plan can tell from the provider's own resources, which it reads again each time. Their arguments that the runner
 * looks after are ignored, so these expressions compare them with the runner's files.
 */

const WANTED = 'local.wanted[key]';
/** A loop over one item is how an expression gives a value a name. */
const overTables = (result: string): string =>
  `flatten([for key, made in local.made_tables : [for wanted in [${WANTED}] : ${result}]])`;

/** A view may have none listed. */
const COLUMNS = 'coalesce(made.column, [])[*].name';
const WANTED_COLUMNS = 'lookup(wanted, "columns", [])[*].name';
/** A slow search is made only in a table whose columns are not simply those of the spec. */
const HAS_OTHER_COLUMNS = `startswith(key, "table ") && join("\\n", ${COLUMNS}) != join("\\n", ${WANTED_COLUMNS})`;

const TABLE_DIFFERS = [
  // The provider reads a comment only where the state has one.
  'made.comment != null && made.comment != "" && made.comment != lookup(wanted, "comment", made.comment)',
  `anytrue([for names in [${COLUMNS}] : length(setsubtract(${WANTED_COLUMNS}, names)) > 0 if ${HAS_OTHER_COLUMNS}])`,
  'anytrue([for name, value in lookup(wanted, "properties", {}) : try(made.effective_properties[name], null) != value])',
  'anytrue([for sql in compact([join("\\n", lookup(wanted, "sql", []))]) : trimspace(sql) != trimspace(made.view_definition)])',
  'lower(made.owner) != lower(lookup(wanted, "owner", made.owner))',
];

const KNOWN_NAMES =
  '[for name in concat(wanted.columns[*].name, [for c in wanted.columns : lookup(c, "renamed_from", "")], lookup(wanted, "drop", [])) : lower(name)]';
const IS_UNKNOWN = `!contains(${KNOWN_NAMES}, lower(name)) && !startswith(name, "lakeform_renaming_")`;
const LOST_COLUMNS = overTables(
  `[for name in ${COLUMNS} : "\${trimprefix(key, "table ")}.\${name}" if ${IS_UNKNOWN}]` + ` if ${HAS_OTHER_COLUMNS}`,
);

export interface MadeChecks {
  /** An expression that is true when the runner has something to put right. */
  differs: string;
  /** Fails the plan when a table has a column that its spec neither declares nor releases. The runner checks again. */
  precondition?: object[];
}

/** @param skipped the entries that a plan cannot compare */
export function emitMadeChecks(skipped: ReadonlySet<string>, emitter: Emitter): MadeChecks {
  const { escape, estate } = emitter;
  const made = [...emitter.wanted].filter(([entry, { made: address }]) => address !== undefined && !skipped.has(entry));
  const isTable = (entry: string): boolean => ['table', 'view'].includes(typeOf(entry));
  const tables = made.filter(([entry]) => isTable(entry));
  const owned = made.filter(([entry, { object }]) => !isTable(entry) && object.owner !== undefined);
  if (tables.length + owned.length === 0) return { differs: 'false' };
  const references = (entries: typeof made, attribute: string): Record<string, string> =>
    Object.fromEntries(
      entries.map(([entry, { made: address }]) => [escape.key(entry), reference(`${address}${attribute}`)]),
    );
  const owners = `[for key, owner in local.made_owners : lower(owner) != lower(${WANTED}.owner)]`;
  const locals = {
    wanted: reference('merge([for text in local.wanted_files : jsondecode(text)]...)'),
    made_tables: references(tables, ''),
    made_owners: references(owned, '.owner'),
    made_differs: reference(`anytrue(concat(${owners}, ${overTables(`[${TABLE_DIFFERS.join(', ')}]`)}))`),
    undeclared_columns: estate.protect ? reference(LOST_COLUMNS) : undefined,
  };
  emitter.fragment('local.made', { locals });
  const guard = {
    condition: reference('length(local.undeclared_columns) == 0'),
    error_message: `This would lose the data in ${reference('join(", ", local.undeclared_columns)')}. Declare the column, name it in renamed_from, or list it under drop.`,
  };
  return { differs: 'local.made_differs', precondition: estate.protect ? [guard] : undefined };
}
