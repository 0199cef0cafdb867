import { normalSpace, spaceUsage } from '../../formats/genie';
import { count } from '../../model/common/text';
import { AuthoredSpace } from '../genie/authored';
import { SpaceChecker } from '../genie/checker';
import { checkExportedSpace, unwrapSpace } from '../genie/exported';
import { contentKeys } from '../genie/spec';
import { checkTitles, workspaceObject, workspaceObjectKeys } from '../parts/workspace-object';
import { defineKind } from '../resolve/kind';
import { keysOf, optional, struct, text } from '../schema/builders';
import { readDocument } from '../source/json-document';

/** A rule of thumb, well under the service's limit. */
const MOST_USEFUL_TABLES = 20;

export const genieSpaceSchema = struct({
  ...workspaceObjectKeys,
  description: optional(text, 'Shown to its users.'),
  file: optional(text, 'An exported space, in place of tables and the keys after it.'),
  ...contentKeys,
});

export const genieSpaces = defineKind({
  key: 'genie_spaces',
  label: 'Genie space',
  description: 'Genie spaces, written here or exported.',
  namespace: 'Genie space',
  schema: genieSpaceSchema,
  resolve(entry, context) {
    const { name, spec, at } = entry;
    const { estate, problems } = context;
    const checker = new SpaceChecker(context, spec.file === undefined && spec.strict !== false ? undefined : {});
    if (spec.file !== undefined) context.forbid(spec, at, keysOf(contentKeys), 'beside file');
    const root = spec.file === undefined ? undefined : readDocument(spec.file, at.get('file'), context)?.root;
    const common = workspaceObject({ ...entry, spec: { title: root?.get('title').text, ...spec } }, context);
    if (spec.file !== undefined && !root) return;
    const document = normalSpace(
      root
        ? checkExportedSpace(unwrapSpace(root), checker, context)
        : problems.leniently(spec.strict === false, () => new AuthoredSpace(entry, checker, context).document()),
    );
    for (const { what, used, most, certain } of spaceUsage(document)) {
      if (used <= most) continue;
      problems.add(
        'service-limit',
        at,
        `this space has ${count(used)} ${what}, and Databricks takes ${count(most)}`,
        undefined,
        { severity: certain ? 'error' : 'warning' },
      );
    }
    if (estate.warehouses.get(common.warehouse)?.type === 'CLASSIC') {
      problems.add(
        'invalid-value',
        at.get('warehouse'),
        `Genie cannot run on ${common.warehouse}, a classic warehouse`,
        'name a pro or serverless one',
      );
    }
    const { tables, functions, configured, queries } = checker;
    if (tables.length > MOST_USEFUL_TABLES) {
      problems.add(
        'genie-quality',
        at.get('tables'),
        `this space has ${tables.length} tables, and Genie chooses badly among more than about ${MOST_USEFUL_TABLES}`,
        'split it by topic, or join the tables in a view or metric view',
      );
    }
    for (const { name: called, at: where } of functions) {
      const date = estate.functions.get(called)?.parameters?.find(({ type }) => type === 'date');
      if (date) {
        problems.add(
          'genie-quality',
          where,
          `Genie may fail to fill in ${date.name}, a date parameter of ${called}`,
          'make it a string, say its format in its description, and cast it in the function',
        );
      }
    }
    const description = (spec.description ?? root?.get('description').text)?.trim() || undefined;
    estate.genieSpaces.set(name, {
      kind: 'Genie space',
      ...common,
      description,
      document,
      tables,
      functions,
      configured,
      queries,
    });
  },
  finish: (context) => checkTitles(context.estate.genieSpaces.values(), context),
});
