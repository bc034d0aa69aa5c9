/** A project of a user's, which has the package among its dependencies and no configuration for Vite. */
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Page } from 'playwright-core';
import { build, createLogger, createServer, type InlineConfig, preview } from 'vite';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import type { Backend } from '../../src/backend/backend.ts';
import type { Place } from '../backend/places.ts';

const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));

declare global {
  /** What the library's page offers to the functions that a test runs in it. */
  const library: typeof import('../../src/index.ts') &
    typeof import('../../src/schema/index.ts') &
    typeof import('../../src/keys/index.ts') &
    typeof import('../../src/backend/indexed-db.ts');
}

const LIBRARY_PAGE = `<link rel="icon" href="data:,"><script type="module">
  import * as main from 'quadrat';
  import * as schema from 'quadrat/schema';
  import * as keys from 'quadrat/keys';
  import * as backend from './node_modules/quadrat/dist/src/backend/indexed-db.js';
  globalThis.library = { ...main, ...schema, ...keys, ...backend };
</script>`;

export interface Site {
  readonly url: string;
  /** What Vite has warned of. */
  readonly warnings: readonly string[];
  close(): Promise<void>;
}

/** A project whose `index.html` is the example or the library's page. */
function makeProject(page: 'example' | 'library'): string {
  const root = mkdtempSync(join(tmpdir(), 'quadrat-vite-'));
  const installed = join(root, 'node_modules/quadrat');
  mkdirSync(installed, { recursive: true });
  for (const name of ['package.json', 'dist'])
    cpSync(join(CHECKOUT, name), join(installed, name), { recursive: true });
  symlinkSync(join(CHECKOUT, 'node_modules'), join(installed, 'node_modules'), 'junction');
  if (page === 'example') cpSync(join(CHECKOUT, 'examples/browser'), root, { recursive: true });
  else writeFileSync(join(root, 'index.html'), LIBRARY_PAGE);
  return root;
}

/** Serves a new project on loopback, as `vite build` and `vite preview` would, or as `vite dev` would. */
export async function serve(page: 'example' | 'library', command: 'build' | 'dev'): Promise<Site> {
  const root = makeProject(page);
  const warnings: string[] = [];
  const keep = (message: string): void => void warnings.push(message);
  const customLogger = { ...createLogger('silent'), warn: keep, warnOnce: keep, error: keep };
  const address = { host: '127.0.0.1', port: 0 };
  const config: InlineConfig = { root, customLogger, logLevel: 'warn', server: address, preview: address };
  if (command === 'build') await build(config);
  const server = command === 'build' ? await preview(config) : await (await createServer(config)).listen();
  return {
    url: server.resolvedUrls?.local[0] as string,
    warnings,
    close: () => server.close().finally(() => rmSync(root, { recursive: true })),
  };
}

/** Opens a page, which must not complain on its console: Vite does so when a module of Node's is touched. */
async function visit(page: Page, { url }: Site): Promise<Page> {
  const complaints: string[] = [];
  page.on('console', (message) => {
    if (['warning', 'error'].includes(message.type())) complaints.push(message.text());
  });
  onTestFinished(() => expect(complaints).toEqual([]));
  await page.goto(url);
  return page;
}

/** Serves a project for the tests around the call, and gives a function that opens it in a new page. */
export function useSite(
  newPage: () => Promise<Page>,
  ...what: Parameters<typeof serve>
): () => Promise<Page> {
  let site: Site;
  beforeAll(async () => {
    site = await serve(...what);
  });
  afterAll(async () => {
    await site.close();
    expect(site.warnings).toEqual([]);
  });
  return async () => visit(await newPage(), site);
}

/** The IndexedDB backend of a page, worked from here, so that the suite of all backends can test it. */
export function inIndexedDb(openPage: () => Promise<Page>): Place {
  let page: Page | undefined;
  return async (): Promise<Backend> => {
    page ??= await openPage();
    const remote = await page.evaluateHandle(() => library.openIndexedDb('contract', true));
    return {
      location: 'a page',
      read: (keys) => remote.evaluate((backend, keys) => backend.read(keys), keys),
      list: (from, to, limit) =>
        remote.evaluate((backend, { from, to, limit }) => backend.list(from, to, limit), { from, to, limit }),
      async takeTurn() {
        const turn = await remote.evaluateHandle((backend) => backend.takeTurn());
        return {
          write: (changes) => turn.evaluate((turn, changes) => turn.write(changes), changes),
          release: () => turn.evaluate((turn) => turn.release()),
        };
      },
      compact: () => remote.evaluate((backend) => backend.compact()),
      diskBytes: () => remote.evaluate((backend) => backend.diskBytes()),
      close: () => remote.evaluate((backend) => backend.close()),
    };
  };
}
