import { type JsonObject, objectsOf, textOf } from '../../../model/common/json';
import { compare } from '../../../model/common/text';
import { differing, patch, type Setting } from './setting';

/** The settings that a share has for each of its tables. */

function ofTables(
  read: (object: JsonObject) => string,
): Pick<Setting, 'kinds' | 'argument' | 'others' | 'isOfTables' | 'read'> {
  return {
    kinds: ['share'],
    argument: 'object',
    others: 'kept',
    isOfTables: true,
    read: ({ info }) => new Map(objectsOf(info.objects).map((object) => [tableName(object), read(object)])),
  };
}

const tableName = ({ name }: JsonObject): string => textOf(name)?.toLowerCase() ?? '';

/** An update stands for the whole shared table, so it repeats what is to stay. */
const updateTables =
  (change: (value: string | undefined) => JsonObject): Setting['write'] =>
  (goal, live, target) => {
    const changed = differing(goal, live);
    const updates = objectsOf(target.info.objects)
      .filter((object) => changed.includes(tableName(object)))
      .map((object) => ({
        action: 'UPDATE',
        data_object: { ...object, ...SET_BY_SERVER, ...change(goal.get(tableName(object))) },
      }));
    return patch(target, { updates });
  };

/** Databricks takes `cdf_enabled` only without a status of the history. */
const SET_BY_SERVER = { added_at: undefined, added_by: undefined, status: undefined, cdf_enabled: undefined };

export function partitionsText(partitions: { column: string; value: string }[][]): string {
  const conditions = partitions.map((values) =>
    values.map(({ column, value }) => `${column.toLowerCase()} = ${value}`),
  );
  const texts = conditions.map((all) => all.sort(compare).join(' and '));
  return texts.sort(compare).join(' or ') || 'none';
}

export const history: Setting = {
  ...ofTables((object) => String(object.history_data_sharing_status === 'ENABLED' || object.cdf_enabled === true)),
  before: (live, goal) => new Map([...live].map(([name, isOn]) => [name, goal.get(name) === 'false' ? 'false' : isOn])),
  write: updateTables((isOn) =>
    isOn === 'true'
      ? { history_data_sharing_status: 'ENABLED' }
      : { history_data_sharing_status: 'DISABLED', start_version: undefined },
  ),
  opens: (live) => live === 'true',
};

export const alias: Setting = {
  ...ofTables((object) => textOf(object.shared_as)?.toLowerCase() ?? tableName(object).replace(/^[^.]*\./, '')),
  write: updateTables((shared_as) => ({ shared_as })),
};

export const partitions: Setting = {
  ...ofTables((object) =>
    partitionsText(
      objectsOf(object.partitions).map(({ values }) =>
        objectsOf(values).map(({ name, op, value }) => ({
          column: `${textOf(name)}${op === 'EQUAL' ? '' : ` ${textOf(op)}`}`,
          value: textOf(value) ?? 'null',
        })),
      ),
    ),
  ),
  isSent: true,
  opens: () => true,
};
