/** A server of its own for each test of the workbench, and what a user does on its page. */
import { readFile } from 'node:fs/promises';
import type { BrowserContextOptions, Locator, Page } from 'playwright-core';
import { onTestFinished } from 'vitest';
import { open, type Store } from '../../src/index.ts';
import { listen } from '../../src/server/listen.ts';
import type { HandlerOptions } from '../../src/server/options.ts';
import { useBrowser } from './support.ts';

interface Setting {
  /** TriG, in which the prefix `ex:` is declared. */
  readonly data?: string;
  readonly server?: HandlerOptions;
  readonly browser?: BrowserContextOptions;
}

export const PNG =
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAIAAACQd1PeAAAADElEQVR4nGM4EdADAAOIAaXLvGyBAAAAAElFTkSuQmCC';

const PREFIXES = '@prefix ex: <http://t.example/> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n';

export function useWorkbench(): (setting?: Setting) => Promise<{ page: Page; store: Store; url: string }> {
  const newPage = useBrowser();
  return async ({ data, server, browser } = {}) => {
    const store = await open();
    if (data !== undefined) await store.load(PREFIXES + data, { format: 'trig' });
    const listener = await listen(store, { host: '127.0.0.1', port: 0, readOnly: false, ...server });
    onTestFinished(async () => {
      await listener.close(0);
      await store.close();
    });
    const page = await newPage(browser);
    await page.goto(listener.url);
    return { page, store, url: listener.url };
  };
}

export const editorOf = (page: Page): Locator => page.getByRole('textbox', { name: 'Query' });

export const press = (page: Page, name: string | RegExp): Promise<void> =>
  page.getByRole('button', { name, exact: true }).click();

export const chooseTab = (page: Page, name: string): Promise<void> => page.getByRole('tab', { name }).click();

export async function start(page: Page, text: string): Promise<void> {
  await editorOf(page).press('ControlOrMeta+a');
  await page.keyboard.insertText(text);
  await page.keyboard.press('ControlOrMeta+Enter');
}

/** Runs a query or an update, and gives the status line once it is over. */
export async function run(page: Page, text: string): Promise<string> {
  await start(page, text);
  return page.locator('[aria-busy=false]').getByRole('status').innerText();
}

/** The text and the kind of each value in the table. */
export async function cellsOf(page: Page): Promise<string[][]> {
  await page.getByRole('gridcell').first().waitFor();
  return page
    .getByRole('gridcell')
    .evaluateAll((cells) =>
      cells.map((cell) => [...cell.querySelectorAll('.term, .kind')].map((part) => part.textContent)),
    );
}

export async function goTo(page: Page, text: string): Promise<void> {
  await page.getByRole('searchbox').fill(text);
  await page.keyboard.press('Enter');
}

/** The content of the file that a button saves. */
export async function downloadBy(page: Page, name: string): Promise<Buffer> {
  const [download] = await Promise.all([page.waitForEvent('download'), press(page, name)]);
  return readFile(await download.path());
}
