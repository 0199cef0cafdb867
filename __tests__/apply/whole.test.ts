import * as fs from 'node:fs';
import { join } from 'node:path';
import { Deployment } from '../support/deployment';
import { withProvider } from '../support/needs';
import { ROOT } from '../support/project';

// The one whole apply of `npm test`. The others are in the `*.apply.ts` files.
withProvider('the estate in specs/', () => {
  test('applies, settles, and cannot be destroyed in prod', async () => {
    const deployment = await Deployment.start();
    fs.cpSync(join(ROOT, 'specs'), deployment.specs, { recursive: true });
    await deployment.settle();
    const { workspace } = deployment;
    expect(deployment.table('pedal.rides.trips').row_filter).toMatchObject({
      function_name: 'pedal.rides.own_city',
      input_column_names: ['city'],
    });
    expect(workspace.grants('schema', 'pedal.rides').planners).toEqual([
      'EXECUTE',
      'READ_VOLUME',
      'SELECT',
      'USE_SCHEMA',
    ]);
    expect((await deployment.terraform.destroy()).output).toContain('prevent_destroy');
    expect(deployment.table('pedal.rides.trips').row_filter).toBeDefined();
  });
});
