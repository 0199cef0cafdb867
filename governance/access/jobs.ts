import { codeTokens, dottedNames } from '../../formats/sql/tokens';
import { unique } from '../../model/common/text';
import { type DataObject, type Estate, relationOf } from '../../model/estate';
import type { Job } from '../../model/kinds/job';
import type { Table } from '../../model/kinds/table';
import { storedAt } from './files';
import { once } from './once';

/** What the SQL tasks of a job may do. They are not parsed, so this goes by the full names and the paths in them. */
export interface JobSql {
  job: Job;
  writes: Table[];
  /** What it names anywhere but as the target of a write. */
  reads: DataObject[];
  /** What a GRANT in it names. */
  grantsOn: DataObject[];
}

const BEFORE_TARGET = /^(into|overwrite|table|update|exists)$/;

function sqlOf(estate: Estate, job: Job): JobSql {
  const found: JobSql = { job, writes: [], reads: [], grantsOn: [] };
  const tokens = job.tasks.flatMap((task) => ('sql' in task ? codeTokens(`${task.sql}\n;`) : []));
  const names = dottedNames(tokens).map(({ name }) => name);
  const { volumes, functions, schemas, catalogs } = estate;
  const declared = (name: string): DataObject | undefined =>
    relationOf(estate, name) ?? volumes.get(name) ?? functions.get(name);
  let isInGrant = false;
  names.forEach((name, index) => {
    if (name === 'grant' || name === 'to') isInGrant = name === 'grant';
    const object = declared(name) ?? (isInGrant ? (schemas.get(name) ?? catalogs.get(name)) : undefined);
    if (!object) return;
    if (isInGrant) found.grantsOn.push(object);
    else if (object.kind === 'table' && BEFORE_TARGET.test(names[index - 1] ?? '')) found.writes.push(object);
    else found.reads.push(object);
  });
  // A string may name a table, as in IDENTIFIER and table_changes, or a path.
  for (const { kind, text } of tokens.filter((token) => token.kind === 'string' || token.kind === 'name')) {
    const inner = text.slice(1, -1);
    const object = kind === 'string' ? declared(inner.toLowerCase()) : undefined;
    found.reads.push(...(object ? [object] : /^(\/|\w+:\/)./.test(inner) ? storedAt(estate, inner) : []));
  }
  return { job, writes: unique(found.writes), reads: unique(found.reads), grantsOn: unique(found.grantsOn) };
}

export const jobSql = once((estate: Estate): JobSql[] => [...estate.jobs.values()].map((job) => sqlOf(estate, job)));
