import { join } from 'node:path';
import type { BrowserContextOptions, Page } from 'playwright-core';
import { GOVERNED, HOSTILE, openEstate, OWNED, WITH_HOSTILE_TEXT } from '../support/audited';
import { openPage, withBrowser } from '../support/browser';
import { lakeform, project, ROOT, scratch, writeFiles } from '../support/project';

async function pageFile(specs: string) {
  const file = join(scratch(), 'audit.html');
  await lakeform(['audit', '--specs', specs, '--as-of', '2026-01-15', '-o', file]);
  return file;
}

const openAudit = async (specs: string, options?: BrowserContextOptions) => openPage(await pageFile(specs), options);

const details = (page: Page) => page.locator('aside').innerText();

async function drillDown(page: Page, principal: string, object: string) {
  await page.getByLabel('Search objects').fill(object);
  await page.getByLabel('Search principals').fill(principal);
  await page.locator('.matrix td').first().click();
  return details(page);
}

async function press(page: Page, ...keys: string[]) {
  for (const key of keys) await page.keyboard.press(key);
}

const LONG = 'customer_lifetime_value_by_acquisition_channel_and_region_including_refunds';
const LONG_NAMES = `
groups: {${'W'.repeat(120)}: , azure-ad-emea-finance-controlling-external-auditors-read-only: }
storage_credentials: {${LONG}: {aws_role: "arn:aws:iam::123456789012:role/lake"}}
schemas: {c.${LONG}: {owner: ${'W'.repeat(120)}}}
tables:
  c.${LONG}.${'w'.repeat(150)}:
    columns: [{name: ${LONG}, type: string, tags: {pii: x}}]
    grants: {maximiliane.schmidt-hohenlohe@subsidiary.example.com: {privileges: read, expires: 2026-01-20}}
`;

/** The text that is not wholly inside its cell, or inside its own part of the cell. */
const SPILLED = `[...document.querySelectorAll('th, th small, th span, .list td, h2')].flatMap((element) => {
  const range = document.createRange();
  range.selectNodeContents(element);
  const text = range.getBoundingClientRect();
  const isOutside = (box) =>
    text.left < box.left - 2 || text.right > box.right + 2 || text.top < box.top - 2 || text.bottom > box.bottom + 2;
  const boxes = [element, element.closest('th') ?? element].map((holder) => holder.getBoundingClientRect());
  return element.textContent && boxes.some(isOutside) ? [element.textContent] : [];
})`;

withBrowser('the audit page', () => {
  test('explains each kind of cell, and lists the rest', async () => {
    const { page, faults } = await openAudit(project(GOVERNED));
    const direct = await drillDown(page, 'analysts', 'people');
    expect(direct).toMatch(/analysts has SELECT on table c.s.people \(role read\)\s+\S*a.yaml:11/);
    expect(direct).toMatch(/Sees rows where region is 'EMEA'\s+Masked email \(redact\)/);
    expect(await page.locator('.matrix td').innerText()).toBe('R*');
    expect(await drillDown(page, 'finance', 'people')).toMatch(/indirect path\s+Through view c.s.emails/i);
    expect(await drillDown(page, 'finance', 'emails')).toMatch(/filtered or masked[^]*Masked email \(redact\)/);
    expect(await drillDown(page, 'oncall', 'people')).toContain('gets the results of alert many');
    expect(await drillDown(page, 'admins', 'people')).toContain('can grant themselves');
    expect(await drillDown(page, 'finance', 'other')).toMatch(/No access[^]*To read: SELECT on c.s.other/);

    await page.getByLabel('Only with access').check();
    expect(await page.getByText('Nothing matches.').isVisible()).toBe(true);
    for (const [tab, text] of [
      ['Sensitive columns', 'view c.s.emails'],
      ['Findings', 'grant-to-person'],
      ['Waivers', 'Until the team exists'],
      ['What the specs cannot know', 'identity provider'],
    ]) {
      await page.getByRole('button', { name: tab }).click();
      expect(await page.locator('main').innerText()).toContain(text);
    }
    expect(faults).toEqual([]);
  });

  test('works by keyboard alone', async () => {
    const { page } = await openAudit(join(ROOT, 'specs'));
    await press(page, 'Tab', 'ArrowDown', ...Array<string>(10).fill('Tab'));
    await page.keyboard.type('rides.trips');
    await press(page, 'Tab', 'Tab', 'Tab', 'ArrowRight', 'ArrowRight', 'Enter');
    expect(await details(page)).toMatch(/city-lyon group\s+on table pedal.rides.trips/);
    await press(page, 'ArrowRight');
    expect(await details(page)).toContain("rows where city is 'Porto'");
    await press(page, 'Tab', 'Escape');
    expect(await page.locator('aside').isVisible()).toBe(false);
    expect(await page.locator('td[tabindex]').count()).toBe(1);
    expect(await page.locator('td:focus').getAttribute('aria-label')).toBe('read, filtered or masked');
  });

  test("shows users' text as text", async () => {
    const { page, faults } = await openAudit(project(WITH_HOSTILE_TEXT));
    expect(await drillDown(page, 'onerror', 'c.s.t')).toContain(`${HOSTILE} has SELECT`);
    await page.getByRole('button', { name: 'Waivers' }).click();
    expect(await page.locator('main').innerText()).toContain(HOSTILE);
    expect(await page.locator('img').count()).toBe(0);
    expect(faults).toEqual([]);
  });

  test.each([1280, 480])('shows long names in full, each in its own column, at a width of %d', async (width) => {
    const { page } = await openAudit(project(LONG_NAMES), { viewport: { width, height: 800 } });
    const lefts = await page.evaluate<number[]>(
      "[...document.querySelectorAll('tbody th span')].map((name) => name.getBoundingClientRect().left)",
    );
    expect(new Set(lefts).size).toBe(1);
    expect((await page.locator('thead').boundingBox()).height).toBeLessThan(200);
    expect((await page.locator('tbody th').first().boundingBox()).width).toBeLessThan(width / 2);
    for (const tab of await page.locator('nav button').all()) {
      await tab.click();
      expect(await page.evaluate(SPILLED)).toEqual([]);
      expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(width);
    }
  });

  test('marks an unknown answer, and gives the reason for one that has no mark', async () => {
    const { page } = await openAudit(project(OWNED));
    expect(await drillDown(page, 'finance', 'raw.s.t')).toContain('May read, because they lack only USE privileges');
    expect(await page.locator('.matrix td').innerText()).toBe('?');
    expect(await drillDown(page, 'analysts', 'raw.s.t')).toMatch(/No access in the specs[^]*are managed elsewhere/);
    expect(await page.locator('.matrix td').innerText()).toBe('');
  });

  test("prints all of one owner's sheet, with the date and a place to sign", async () => {
    const { page, faults } = await openAudit(writeFiles(scratch(), { ...openEstate(60), 'x.yaml': 'catalogs: {x: }' }));
    await page.getByRole('button', { name: 'Sign-off' }).click();
    expect(await page.locator('tbody tr').count()).toBe(50);
    const total = Number(/of (\d+) rows/.exec(await page.getByRole('status').innerText())[1]);
    await page.getByLabel('Search').fill('t59');
    await page.emulateMedia({ media: 'print' });
    await page.evaluate("dispatchEvent(new Event('beforeprint'))");
    expect(await page.locator('tbody tr').count()).toBe(total);
    expect(await page.locator('body').innerText()).toMatch(/As of 2026-01-15[^]*lake.s1.t59[^]*Signature/);
    await page.emulateMedia({ media: 'screen' });
    await page.getByLabel('Owner', { exact: true }).selectOption('No owner named');
    expect(await page.locator('main').innerText()).toContain('The specs name no owner for 2 objects');
    expect(faults).toEqual([]);
  });

  test('follows the colour scheme', async () => {
    const { page } = await openAudit(project(GOVERNED), { colorScheme: 'light' });
    const background = () => page.evaluate('getComputedStyle(document.body).backgroundColor');
    const light = await background();
    await page.emulateMedia({ colorScheme: 'dark' });
    expect(await background()).not.toBe(light);
  });

  test('holds a million cells, and draws one page of them', async () => {
    const { page, faults } = await openAudit(writeFiles(scratch(), openEstate(5000)));
    expect(await page.locator('.matrix td').count()).toBe(2500);
    expect((await page.content()).length).toBeLessThan(8e6);
    await page.locator('.matrix td').first().focus();
    await press(page, 'Control+End', 'ArrowUp', 'Enter');
    expect(await details(page)).toMatch(/team-199 group\s+on table lake.s99.t4999[^]*team-199 is in account users/);
    expect(await page.getByRole('status').allInnerTexts()).toEqual([
      '5,101–5,102 of 5,102 objects',
      '201–202 of 202 principals',
    ]);
    expect(await drillDown(page, 'team-100', 's50.t2500')).toContain('team-100 has SELECT on table lake.s50.t2500');
    expect(faults).toEqual([]);
  });
});
