/** The code of the release that wrote format 1, from a folder in which it has been built. */
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import type { Page } from 'playwright-core';
import type * as content from './content.ts';

export type Library = typeof content.library;

declare global {
  /** In a page that `addReleased` has been called on. */
  const released: typeof content;
}

/** The folder that `main.ts` has built or been given. */
export function releasedFolder(): string {
  const folder = process.env.QUADRAT_RELEASED;
  if (!folder) throw new Error('These checks need the released code. Run them with npm run test:upgrade.');
  return folder;
}

const entryOf = (folder: string): string => join(folder, 'dist/bundle/index.js');

export const importReleased = (folder: string): Promise<Library> =>
  import(pathToFileURL(entryOf(folder)).href);

/** A module in which `statements` find `content.ts` as `content`, with the released code behind it. */
async function bundle(folder: string, platform: 'node' | 'browser', statements: string): Promise<string> {
  const entry =
    platform === 'node'
      ? { path: pathToFileURL(entryOf(folder)).href, external: true }
      : { path: entryOf(folder) };
  const { outputFiles } = await build({
    stdin: {
      contents: `import * as content from './content.ts';\n${statements}`,
      resolveDir: fileURLToPath(new URL('.', import.meta.url)),
    },
    bundle: true,
    write: false,
    format: 'esm',
    target: 'es2023',
    platform,
    // A page never loads it.
    external: ['./postgres-*'],
    plugins: [
      { name: 'released', setup: ({ onResolve }) => onResolve({ filter: /\/src\/index\.ts$/ }, () => entry) },
    ],
  });
  return outputFiles[0].text;
}

export type Ending = 'closed' | 'killed';

/** Has a process of the released code write the content to a folder or to PostgreSQL. `prelude` runs there first. */
export async function writeReleased(
  folder: string,
  location: string,
  ending: Ending,
  prelude = '',
): Promise<void> {
  const end = ending === 'closed' ? 'await store.close()' : 'process.kill(process.pid, "SIGKILL")';
  const program = `${prelude};\nconst store = await content.writeContent(${JSON.stringify(location)});\n${end};`;
  const input = await bundle(folder, 'node', program);
  const { status, signal, stderr } = spawnSync(process.execPath, ['--input-type=module'], { input });
  if (ending === 'closed' ? status !== 0 : signal !== 'SIGKILL')
    throw new Error(`The writer failed: ${stderr}`);
}

export async function addReleased(folder: string, page: Page): Promise<void> {
  await page.addScriptTag({
    type: 'module',
    content: await bundle(folder, 'browser', 'globalThis.released = content;'),
  });
  await page.waitForFunction(() => 'released' in globalThis);
}

/** Has the released code write the content to IndexedDB, in a page that goes away with the store open. */
export async function writeReleasedInPage(folder: string, page: Page, name: string): Promise<void> {
  await addReleased(folder, page);
  await page.evaluate(async (name) => void (await released.writeContent(name)), name);
  await page.reload();
}
