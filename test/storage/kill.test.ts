import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openFolder } from '../../src/backend/folder.ts';
import { quad } from '../../src/index.ts';
import { contentOf, ex, linesOf, SEED, tempFolder, tinyStore } from '../support.ts';
import { expectNoLeak } from './support.ts';

const WRITER = fileURLToPath(new URL('endless-writer.js', import.meta.url));

/** Kills a writer some time after its first commit, and gives the last commit that it acknowledged. */
async function writeUntilKilled(folder: string, size: number, delayMs: number): Promise<number> {
  const child = spawn(process.execPath, [WRITER, folder, String(size)], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const closed = once(child, 'close');
  let acknowledged = 0;
  for await (const line of createInterface(child.stdout)) {
    if (acknowledged === 0) setTimeout(() => child.kill('SIGKILL'), delayMs);
    acknowledged = Number(line);
  }
  expect(await closed).toEqual([null, 'SIGKILL']);
  return acknowledged;
}

function contentAfter(version: number, size: number): string[] {
  const kept = Array.from({ length: version }, (_, at) => quad(ex('log'), ex('has'), at + 1));
  const latest = Array.from({ length: size }, (_, at) =>
    quad(ex(`s${at}`), ex('p'), `${version}/${at}`, ex(version)),
  );
  return linesOf([...kept, ...latest]);
}

test.each([
  ['small commits', 3],
  ['bulk loads', 1500],
])('a writer killed during %s loses no acknowledged commit and leaves no part of one', async (_, size) => {
  const folder = tempFolder();
  for (const delayMs of fc.sample(fc.noBias(fc.nat(150)), { seed: SEED, numRuns: 5 })) {
    const acknowledged = await writeUntilKilled(folder, size, delayMs);
    const store = await tinyStore(await openFolder(folder, false));
    const { version } = await store.stats();
    expect(version).toBeGreaterThanOrEqual(acknowledged);
    expect(await contentOf(store)).toEqual(contentAfter(version, size));
    expect(await store.count({ predicate: ex('p') })).toBe(size);
    expect(await store.count({ graph: ex(version) })).toBe(size);
    await store.close();
  }
  const store = await tinyStore(await openFolder(folder, false));
  await store.add([]);
  await store.close();
  const backend = await openFolder(folder, false);
  await expectNoLeak(backend).finally(() => backend.close());
});
