import { quoted } from '../../model/common/text';
import { isPattern } from '../../model/names';
import { dropName, protectable } from '../../model/protection';
import { defineKind } from '../resolve/kind';
import { text } from '../schema/builders';

export const drops = defineKind({
  key: 'drop',
  label: 'drop',
  description:
    'Full names of the catalogs, schemas, tables, volumes and columns that an apply may delete. Other kinds are written kind:name, such as share:partners.',
  schema: text,
  resolve({ spec, at }, { estate, problems }) {
    const name = spec.toLowerCase();
    if (isPattern(name) || name.split('.').includes('')) {
      problems.add(
        'invalid-name',
        at,
        `${quoted(spec)} is not a full name`,
        'list each object by itself: drop takes no patterns',
      );
      return;
    }
    estate.drops.set(name, at);
    const [catalog = '', schema, table, ...rest] = name.split('.');
    const object = protectable(estate).find((holder) => dropName(holder) === name);
    const holder = estate.tables.get(`${catalog}.${schema}.${table}`);
    const column = holder?.columns?.some((declared) => declared.name.toLowerCase() === rest.join('.'));
    const isManagedObject = object !== undefined && object.managed !== false;
    const isManagedColumn = column && holder?.managed;
    if (isManagedObject || isManagedColumn) {
      problems.add('drop-still-declared', at, `${name} is under drop and still declared, so it is not protected`);
    }
  },
});
