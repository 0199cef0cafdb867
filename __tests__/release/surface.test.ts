import { lostNames, QUICK_PARTS } from './today';

describe('all that the release has is still there', () => {
  test.each(QUICK_PARTS)('%s', async (part) => {
    expect(await lostNames(part)).toEqual([]);
  });
});
