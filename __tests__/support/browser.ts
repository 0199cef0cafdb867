import * as fs from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Browser, type BrowserContextOptions, chromium } from 'playwright-core';
import { needs } from './needs';

const executablePath = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser'].map((name) => join(folder, name)))
  .find((path) => fs.existsSync(path));

let browser: Browser;

/** A suite whose tests can call `openPage`. */
export function withBrowser(name: string, body: () => void) {
  needs('chromium on the PATH', executablePath !== undefined)(name, () => {
    beforeAll(async () => {
      browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
    });
    afterEach(() => Promise.all(browser.contexts().map((context) => context.close())));
    afterAll(() => browser?.close());
    body();
  });
}

/** Opens a file offline. `faults` gathers its errors, dialogs, and requests for anything else. */
export async function openPage(file: string, options: BrowserContextOptions = {}) {
  const url = pathToFileURL(file).href;
  const page = await browser.newPage({ offline: true, viewport: { width: 1280, height: 800 }, ...options });
  const faults: string[] = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
  page.on('request', (request) => request.url() !== url && faults.push(`request for ${request.url()}`));
  page.on('dialog', (dialog) => {
    faults.push(`dialog: ${dialog.message()}`);
    void dialog.dismiss();
  });
  await page.goto(url);
  return { page, faults };
}
