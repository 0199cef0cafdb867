import * as fs from 'node:fs';
import { join } from 'node:path';
import { Deployment, succeeded } from '../support/deployment';
import { importInto, jsonOf, writesOf } from '../support/live';
import { withProvider } from '../support/needs';
import { compileFolder, ROOT } from '../support/project';
import type { Workspace } from '../support/workspace';

/** All that gives or takes access, and the identity of all that holds data. */
function governed({ state, grants, tags, acl }: Workspace) {
  const kinds = {
    catalog: state.catalogs,
    schema: state.schemas,
    table: state.tables,
    volume: state.volumes,
    function: state.functions,
  };
  return JSON.parse(
    JSON.stringify([
      Object.entries(kinds).flatMap(([type, objects]) =>
        [...objects].map(([name, object]) => [
          object,
          grants(type as never, name),
          type === 'function' || tags(`${type}s` as never, name),
        ]),
      ),
      [...state.dashboards].map(([id, live]) => [id, live.published, acl('dashboards', id)]),
      [...state.alerts].map(([id, live]) => [id, live.evaluation, live.schedule, acl('alertsv2', id)]),
      [...state.genieSpaces].map(([id, live]) => [id, JSON.parse(live.serialized_space), acl('genie', id)]),
    ]),
  );
}

withProvider('apply, import, plan', () => {
  test.each([[[]], [['--managed']]])(
    'with %j the first plan destroys nothing, the apply changes nothing, and the next plan is empty',
    async (flags) => {
      const first = await Deployment.start({ pageSize: 2 });
      const { workspace } = first;
      fs.cpSync(join(ROOT, 'specs'), first.specs, { recursive: true });
      await first.settle();
      const before = governed(workspace);

      const second = new Deployment(workspace);
      const writes = writesOf(workspace);
      succeeded(await importInto(second, '--catalog', 'PEDAL', '--include', 'all', ...flags));
      expect(writesOf(workspace)).toBe(writes);
      expect(await jsonOf(second, 'drift')).toMatchObject({ code: 0, drift: [] });
      const { output } = await (await second.synth()).plan();
      expect(output).toMatch(/Plan: \d+ to import, \d+ to add, \d+ to change, 0 to destroy/);
      await second.settle();
      expect(governed(workspace)).toEqual(before);
      expect(workspace.tags('columns', 'pedal.rides.riders.phone')).toEqual({ pii: 'phone' });
      expect(compileFolder(second.specs).estates[0].functions.get('pedal.rides.own_city').policy.allow).toHaveLength(2);
    },
  );
});
