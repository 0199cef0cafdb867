import { compare } from '../../model/common/text';
import { type DataObject, type Estate, objectsWith, securables } from '../../model/estate';
import { isPipelineInternal } from '../../model/kinds/pipeline';
import { columnNamed } from '../../model/names';
import { securableType } from '../../model/privileges';
import { listChildren, readSecurable } from '../live/catalog';
import { mapLimited } from '../client/limited';
import type { Reader } from '../live/reader';
import { contentDrift } from './content';
import { DRIFT_CODES, type Finding } from './finding';
import { Comparison, missing } from './securable';
import { serviceDrift } from './services';
import { settingsDrift } from './settings';

export interface Drift {
  findings: Finding[];
  /** Grants made elsewhere on objects in additive mode. They are no drift. */
  outside: string[];
}

async function compareObject(object: DataObject, declared: ReadonlySet<string>, reader: Reader): Promise<Drift> {
  const columns = object.kind === 'table' || object.kind === 'view' ? object.columns : undefined;
  const live = await readSecurable(reader, object, {
    tags: object.tags.length > 0,
    columnTags: (name) => Boolean(columnNamed<{ name: string; tags: unknown[] }>(columns, name)?.tags.length),
  });
  if (!live) return { findings: live === null ? [missing(object)] : [], outside: [] };
  const { findings, outside } = new Comparison(object, live);
  // What else an unmanaged catalog or schema holds is its owner's business.
  const children =
    object.managed && (object.kind === 'catalog' || object.kind === 'schema') ? await listChildren(reader, object) : [];
  for (const { kind, name } of children) {
    if (declared.has(`${kind} ${name}`) || (kind === 'table' && isPipelineInternal(name))) continue;
    findings.push({
      code: 'undeclared',
      securable: name,
      message: `no spec covers this ${kind}`,
      repair: { import: name },
      at: object.at,
    });
  }
  return { findings, outside };
}

/** Compares the workspace with the specs. It only reads. */
export async function findDrift(estate: Estate, reader: Reader): Promise<Drift> {
  const objects = securables(estate);
  const declared = new Set(objects.map(({ kind, name }) => `${securableType(kind)} ${name}`));
  const content = await contentDrift(
    [...objectsWith(estate, 'content'), ...estate.warehouses.values()],
    estate,
    reader,
  );
  const results = await mapLimited(objects, (object) => compareObject(object, declared, reader));
  const order = Object.keys(DRIFT_CODES);
  const findings = [
    ...results.flatMap((result) => result.findings),
    ...content,
    ...(await serviceDrift(estate, reader)),
    ...(await settingsDrift(estate, reader)),
  ];
  return {
    findings: findings.sort(
      (a, b) => order.indexOf(a.code) - order.indexOf(b.code) || compare(a.securable, b.securable),
    ),
    outside: results.flatMap((result) => result.outside),
  };
}
