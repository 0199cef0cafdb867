import { reachable } from '../../model/common/graph';
import { allObjects, type Estate } from '../../model/estate';
import type { EstateObject } from '../../model/kinds';
import type { Job } from '../../model/kinds/job';
import { guardsOf } from '../../model/kinds/table';
import { columnKey, splitColumnKey } from '../../model/names';
import { everything, type Lineage, type QueryInfo, testsWhoAsks } from '../../model/parts/lineage';
import { guardName, kindOf } from '../objects/labels';
import { storedAt } from './files';
import { jobSql } from './jobs';
import { once } from './once';
import { remembered } from './pool';

/** Where the values of each column go next. */

/** Stands for every column, or for one whose name is unknown. */
export const ANY = '*';

export interface Flow {
  /** The column that is read, in lower case. */
  from: string;
  into: EstateObject;
  /** The column that it becomes. Undefined when it keeps its name. */
  as?: string;
  /** Why the values may not come out as they went in. */
  doubt?: string;
  /** It gets the stored values, with no filter or mask on them, as from a table's files. */
  isRaw?: boolean;
  /** A mask of the table `into` reads the column for each reader. */
  isGuard?: boolean;
  /** The job that does the reading, where that is not `into` itself. */
  job?: Job;
}

function queriesOf(object: EstateObject): { info: QueryInfo; text?: string }[] {
  if (object.kind === 'dashboard') return object.datasets.map(({ info, sql }) => ({ info, text: sql?.text }));
  return 'sql' in object && object.sql ? [object.sql] : [];
}

function doubtOf(label: string, info: QueryInfo, isTested: boolean, { computed }: Lineage): string | undefined {
  if (!info.checked) return `${label} has SQL that cannot be seen into`;
  if (computed) return `the SQL of ${label} works on the values`;
  return isTested ? `the SQL of ${label} tests who asks` : undefined;
}

/** By the name of the table, view or index that is read. */
export const flowsOf = once((estate: Estate): Map<string, Flow[]> => {
  const flows = new Map<string, Flow[]>();
  const add = (key: string, flow: Omit<Flow, 'from'>): void => {
    const { table, column } = splitColumnKey(key);
    remembered(flows, table, () => []).push({ from: column, ...flow });
  };
  // The lineage of a call holds the columns that the function reads, and not its files and indexes.
  const addUnnamed = (start: QueryInfo, label: string, flow: Omit<Flow, 'from'>): void => {
    const called = ({ functions }: QueryInfo): QueryInfo[] =>
      functions.flatMap((name) => estate.functions.get(name)?.sql?.info ?? []);
    for (const { paths, indexes } of reachable([start], called)) {
      for (const { name } of paths.flatMap((path) => storedAt(estate, path))) {
        add(`${name}.${ANY}`, { ...flow, isRaw: true, doubt: `${label} reads the files of ${name}` });
      }
      for (const name of indexes) add(`${name}.${ANY}`, { ...flow, doubt: `${label} searches index ${name}` });
    }
  };
  for (const into of allObjects(estate)) {
    const label = `${kindOf(into)} ${into.name}`;
    for (const { info, text } of queriesOf(into)) {
      const isTested = testsWhoAsks(info, text);
      for (const column of info.columns) {
        const flow = { into, as: column.name?.toLowerCase() ?? ANY, doubt: doubtOf(label, info, isTested, column) };
        for (const key of column.sources) add(key, flow);
      }
      for (const key of info.rest?.sources ?? []) {
        const doubt = info.rest && doubtOf(label, info, isTested, info.rest);
        add(key, { into, as: key.endsWith(`.${ANY}`) && !doubt ? undefined : ANY, doubt });
      }
      addUnnamed(info, label, { into, as: ANY });
    }
    if (into.kind === 'share') for (const { name } of into.tables) add(`${name}.${ANY}`, { into });
    if (into.kind === 'index') add(`${into.source}.${ANY}`, { into });
    for (const { use, column, columns } of into.kind === 'table' ? guardsOf(into) : []) {
      if (column === undefined) continue;
      const mask = `the ${guardName(column)} of ${label}`;
      const flow = { into, as: column.toLowerCase(), isGuard: true, doubt: `${mask} reads it` };
      for (const other of columns.filter((name) => name.toLowerCase() !== flow.as)) {
        add(columnKey(into.name, other), { ...flow, isRaw: true });
      }
      const body = estate.functions.get(use)?.sql?.info;
      for (const key of body ? everything(body).sources : []) add(key, flow);
      if (body) addUnnamed(body, mask, flow);
    }
  }
  for (const { job, reads, writes } of jobSql(estate)) {
    for (const into of writes) {
      const flow = { into, as: ANY, job, doubt: `the SQL of job ${job.name} may copy it into ${into.name}` };
      for (const source of reads) {
        const body = source.kind === 'function' ? source.sql?.info : undefined;
        for (const key of body ? everything(body).sources : [`${source.name}.${ANY}`]) add(key, flow);
        if (body) addUnnamed(body, `job ${job.name}`, flow);
      }
    }
  }
  return flows;
});
