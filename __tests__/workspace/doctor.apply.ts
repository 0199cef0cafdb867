import * as fs from 'node:fs';
import { join } from 'node:path';
import { Deployment } from '../support/deployment';
import { jsonOf } from '../support/live';
import { withProvider } from '../support/needs';
import { ROOT } from '../support/project';

withProvider('doctor on an applied estate', () => {
  test('plans every query', async () => {
    const groups = Object.fromEntries(
      'data-platform support planners city-lyon city-porto city-teams contractors'.split(' ').map((name) => [name, []]),
    );
    const users = ['data-platform@example.com'];
    const deployment = await Deployment.start({
      groups,
      users,
      servicePrincipals: { loader: '0b7c6a52-8d1e-4f3a-9c44-2e5f6a7b8c9d' },
    });
    fs.cpSync(join(ROOT, 'specs'), deployment.specs, { recursive: true });
    await deployment.settle();
    const result = await jsonOf(deployment, 'doctor', '--env', 'prod');
    expect(result.checks.filter(({ status }) => status !== 'ok')).toEqual([]);
    expect(deployment.workspace.statements).toContain(
      'EXPLAIN SELECT (avg(trips.minutes)\n) FROM `pedal`.`rides`.`trips`',
    );
  });
});
