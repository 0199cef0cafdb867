import { lakeform } from '../support/project';
import { lostNames, SLOW_PARTS } from './today';

describe('all that the release has is still there', () => {
  test.each(SLOW_PARTS)('%s', async (part) => {
    expect(await lostNames(part)).toEqual([]);
  });

  // The help names these words only in prose. A wrong one is refused before --help is looked at.
  test.each([
    'diff --fail-on widened,destructive',
    'import workspace --include all --include alerts,dashboards,genie,genie_spaces',
  ])('the choices of %s', async (line) => {
    const codeOf = async (text: string) => (await lakeform([...text.split(' '), '--help'])).code;
    expect([await codeOf(line), await codeOf(`${line},other`)]).toEqual([0, 2]);
  });
});
