import { codeTokens, dottedNames } from '../../../formats/sql/tokens';
import { needsColumnMapping } from '../../../formats/sql/types';
import { listed } from '../../../model/common/text';
import { nameOf, type Wanted } from '../wanted';
import { isPlainFiles } from './column-match';
import { isFixed, MAPPING } from './column-steps';
import { isWithinColumn } from './layout-steps';
import { canCluster, isFragile, typeChange } from '../../../formats/sql/delta-types';
import { guardsOn, type Column, type Thing } from './world';

/** The changes of columns that a table would refuse halfway, or would take and be harmed by. */

const ACTIONS = {
  add: 'be added',
  drop: 'be dropped',
  rename: 'be renamed',
  retype: 'change its type',
  move: 'change its place',
  describe: 'change its description',
  require: 'change whether it is nullable',
};

interface Change {
  action: keyof typeof ACTIONS;
  /** As it is, and as it should be. The same where it comes or goes. */
  had: Column;
  wanted: Column;
  /** The columns and fields that stop being what an expression over them expects, as dotted paths. */
  paths: string[];
}

/** The columns that cannot move, and that the others cannot bring into place by moving around them. */
function outOfOrder(live: Thing, goal: Thing): Set<string> {
  // Plain files list their partition columns last, whatever they were told.
  const order = live.columns.filter(({ isPartition }) => !(isPartition && isPlainFiles(live))).map(({ id }) => id);
  const added = goal.columns.filter(({ id }) => !live.columns.some((had) => had.id === id));
  order.push(...added.filter(({ mask }) => mask ?? isPlainFiles(live)).map(({ id }) => id));
  const fixed = goal.columns
    .filter((wanted) => isFixed(live, live.columns.find(({ id }) => id === wanted.id) ?? wanted, wanted))
    .map(({ id }) => id)
    .filter((id) => order.includes(id));
  const first = order.filter((id) => fixed.includes(id)).findIndex((id, index) => id !== fixed[index]);
  return new Set(first < 0 ? [] : fixed.slice(first, first + 1));
}

function changesOf(live: Thing, goal: Thing): Change[] {
  const misplaced = outOfOrder(live, goal);
  const dropped = live.columns.filter((had) => !goal.columns.some(({ id }) => id === had.id));
  const others = goal.columns.flatMap((wanted) => {
    const source = live.columns.find(({ id }) => id === wanted.id);
    const had = source ?? wanted;
    const type = typeChange(had.id, had.type, wanted.type, had.isTypeExact);
    const widened = 'widens' in type ? type.widens.map((path) => path.join('.').toLowerCase()) : [];
    const all: [Change['action'], boolean, string[]?][] = [
      ['add', !source],
      ['rename', had.name !== wanted.name, [had.id]],
      ['retype', 'impossible' in type || type.clauses.length > 0, widened],
      ['move', misplaced.has(wanted.id)],
      ['describe', (had.comment ?? '') !== (wanted.comment ?? '')],
      ['require', (source?.nullable ?? true) !== wanted.nullable],
    ];
    return all.filter(([, applies]) => applies).map(([action, , paths = []]) => ({ action, had, wanted, paths }));
  });
  return [...dropped.map((had): Change => ({ action: 'drop', had, wanted: had, paths: [had.id] })), ...others];
}

const checksOn = ({ properties }: Thing): [name: string, sql: string][] =>
  [...properties].flatMap(([key, sql]) => {
    const name = /^delta\.constraints\.(.+)/s.exec(key)?.[1];
    return name === undefined ? [] : [[name, sql] as [string, string]];
  });

function reads(sql: string, paths: string[]): boolean {
  const names = dottedNames(codeTokens(sql)).filter(({ isCall }) => !isCall);
  // An expression reaches into an array or map without `element`, `key` or `value`.
  const outer = paths.map((path) => path.replace(/\.(element|key|value)(\..*|$)/s, ''));
  return names.some(({ name }) => outer.some((path) => isWithinColumn(name, path) || isWithinColumn(path, name)));
}

const FEED_COLUMNS = ['_change_type', '_commit_version', '_commit_timestamp'];

/** Gives the reason and the way out, if it stands in the way of the change. */
type Limit = (change: Change, live: Thing, goal: Thing, spec: Wanted) => string | false;

const LIMITS: Limit[] = [
  ({ action }, live) =>
    isPlainFiles(live) &&
    !['add', 'describe'].includes(action) &&
    `a ${live.format} table only takes new columns at its end. Convert it to Delta first, or copy the rows to a new table`,
  ({ action, had, wanted }) =>
    had.isPartition === true &&
    (action === 'drop' ||
      (action === 'retype' && 'impossible' in typeChange('', had.type, wanted.type, had.isTypeExact))) &&
    'the table is partitioned by it. Copy the rows to a new table',
  ({ action, had, wanted }) =>
    ['rename', 'move', 'describe', 'require'].includes(action) &&
    (had !== wanted || action === 'move') &&
    (isFragile(had.type) || isFragile(wanted.type)) &&
    'it has char or varchar inside a struct or map, and Delta can then lose its values. Leave it as it is, or copy them to a new column that has string there',
  ({ paths }, live) => {
    const names = checksOn(live).flatMap(([name, sql]) => (reads(sql, paths) ? name : []));
    return names.length > 0 && `the CHECK constraint ${listed(names)} reads it. Remove the constraint by hand first`;
  },
  ({ paths }, { columns }) => {
    const names = columns.flatMap(({ name, generatedAs = '' }) => (reads(generatedAs, paths) ? name : []));
    return (
      names.length > 0 && `${listed(names)} is generated from it. Leave it as it is, or copy the rows to a new table`
    );
  },
  ({ action, wanted }, _, __, { properties }) =>
    properties?.[MAPPING]?.toLowerCase() === 'none' &&
    (['drop', 'rename'].includes(action) || needsColumnMapping(wanted.name, wanted.type)) &&
    `that needs column mapping. Set the property ${MAPPING} to name`,
  ({ action, wanted }, _, { properties }) =>
    ['add', 'rename'].includes(action) &&
    FEED_COLUMNS.includes(wanted.name.toLowerCase()) &&
    properties.get('delta.enableChangeDataFeed')?.toLowerCase() === 'true' &&
    `the change feed has a column ${wanted.name}. Use another name`,
];

function wholeTableRefusals(live: Thing, goal: Thing, changes: Change[]): (string | false)[] {
  const name = nameOf(live.key);
  const dropped = changes.filter(({ action }) => action === 'drop').map(({ had }) => had.id);
  const isRemade = goal.columns.some((column) => dropped.includes(column.name.toLowerCase()));
  const keys =
    Array.isArray(goal.clustering) && String(goal.clustering) !== String(live.clustering) ? goal.clustering : [];
  const checks = checksOn(live).map(([check]) => check);
  return [
    isRemade &&
      dropped.length === live.columns.length &&
      `${name} would have no column for a moment. It keeps no values, so list the table under drop and apply with -replace.`,
    checks.length > 0 &&
      guardsOn(goal).length > guardsOn(live).length &&
      `${name} cannot have a filter or mask beside the CHECK constraint ${listed(checks)}. Remove the constraint by hand first.`,
    ...goal.columns.map(
      ({ id, name: column, type }) =>
        keys.includes(id) &&
        !canCluster(type) &&
        `${name} cannot be clustered by ${column}, which is ${type}. Choose a number, a date, a time or a text.`,
    ),
  ];
}

export function columnRefusals(live: Thing, goal: Thing, spec: Wanted): string[] {
  const changes = changesOf(live, goal);
  const ofColumns = changes.map((change) => {
    const reason = LIMITS.map((limit) => limit(change, live, goal, spec)).find(Boolean);
    return reason && `${nameOf(live.key)}.${change.had.name} cannot ${ACTIONS[change.action]}: ${reason}.`;
  });
  return [...ofColumns, ...wholeTableRefusals(live, goal, changes)].filter((refusal) => typeof refusal === 'string');
}
