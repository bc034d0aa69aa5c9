import { rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { MemoryLevel } from 'memory-level';
import { expect, test, vi } from 'vitest';
import { open } from '../../src/index.ts';
import { codeOf, failureOf, gate, numbered, tempFolder } from '../support.ts';

const reuse = { reuse: true };

test('reuse gives the open store, which closes with its last user', async () => {
  const folder = tempFolder();
  const first = await open(folder);
  expect((await failureOf(open(folder))).message).toContain('reuse: true');
  const second = await open(folder, reuse);
  expect(second).toBe(first);
  await first.add(numbered(1));
  await first.close();
  expect(await second.add(numbered(2))).toMatchObject({ added: 1 });
  await second.close();
  expect(await codeOf(second.count())).toBe('CLOSED');
  await second.close();
  const again = await open(folder, reuse);
  expect([again === first, await again.count()]).toEqual([false, 2]);
  await again.close();
});

test('openings at the same time, under any name of a folder that is still to be made, give one store', async () => {
  const parent = tempFolder();
  const link = join(tempFolder(), 'link');
  symlinkSync(parent, link);
  const folder = join(parent, 'a', 'b');
  const names = [folder, `${folder}/`, relative('.', folder), join(link, 'a', 'b'), `${parent}/a/./b`];
  const stores = await Promise.all(names.map((name) => open(name, reuse)));
  expect(new Set(stores).size).toBe(1);
  for (const store of stores) {
    expect(await store.count()).toBe(0);
    await store.close();
  }
  await (await open(folder)).close();
});

test('an opening while the last user closes waits, and opens the store anew', async () => {
  const folder = tempFolder();
  const first = await open(folder, reuse);
  const [, , second] = await Promise.all([first.add(numbered(3)), first.close(), open(folder, reuse)]);
  expect([second === first, await second.count()]).toEqual([false, 3]);
  await second.close();
});

test('a user who leaves waits for the writes under way, and a close that times out leaves the store to reuse', async () => {
  const folder = tempFolder();
  const store = await open(folder, { writeTimeoutMs: 50 });
  await open(folder, reuse);
  const adding = store.add(numbered(1));
  await store.close();
  expect(await Promise.race([adding, store.count().then(() => 'late')])).toMatchObject({ added: 1 });
  const finish = gate();
  const long = store.transaction(() => finish.opened);
  expect(await Promise.all([codeOf(store.close()), open(folder, reuse)])).toEqual(['TIMEOUT', store]);
  finish.open();
  await long;
  await store.close();
  expect(await store.count()).toBe(1);
  await store.close();
});

test('reuse never hands a writable store to a reader, and forgets an opening that failed', async () => {
  const folder = tempFolder();
  expect(await codeOf(open(folder, { reuse: true, create: false }))).toBe('NOT_FOUND');
  const store = await open(folder, reuse);
  expect((await failureOf(open(folder, { reuse: true, readOnly: true }))).message).toContain('same readOnly');
  await store.close();
  expect(await codeOf(store.count())).toBe('CLOSED');
  const other = tempFolder();
  writeFileSync(join(other, 'notes.txt'), '');
  expect(await Promise.all([1, 2].map(() => codeOf(open(other, reuse))))).toEqual([
    'NOT_A_STORE',
    'NOT_A_STORE',
  ]);
});

test('a store whose folder has been deleted is not reused, as its writes would be lost', async () => {
  const folder = join(tempFolder(), 'data');
  const store = await open(folder, reuse);
  rmSync(folder, { recursive: true });
  expect((await failureOf(open(folder, reuse))).message).toContain('was deleted');
  await store.close();
  await (await open(folder, reuse)).close();
});

test('a level database is reused too, and memory has no place to be found at', async () => {
  const level = new MemoryLevel();
  const store = await open(level);
  expect(await open(level, reuse)).toBe(store);
  await Promise.all([store.close(), store.close()]);
  expect(await codeOf(open(undefined, reuse))).toBe('INVALID_ARGUMENT');
});

// It comes last, as the parts that load later would be of the new copy.
test('a store is reused by a new copy of the modules, as after a hot reload', async () => {
  const folder = tempFolder();
  const before = await open(folder, reuse);
  vi.resetModules();
  const reloaded = await import('../../src/index.ts');
  expect(reloaded.open).not.toBe(open);
  const after = await reloaded.open(folder, reuse);
  await after.add(reloaded.quad(reloaded.iri('urn:a'), reloaded.iri('urn:p'), 1));
  await after.close();
  expect(await before.count()).toBe(1);
  await before.close();
});
