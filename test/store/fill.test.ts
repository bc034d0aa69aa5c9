import { cpSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { MemoryLevel } from 'memory-level';
import { expect, test } from 'vitest';
import { open, type Store } from '../../src/index.ts';
import { fillStore } from '../../src/store/fill.ts';
import { codeOf, failureOf, numbered, tempFolder } from '../support.ts';

const BROKEN = `${numbered(3000)
  .map((_, at) => `<urn:s${at}> <urn:p> "${'x'.repeat(400)}${at}" .\n`)
  .join('')}<urn:cut`;

const loadBroken = (store: Store) => store.load(BROKEN);

test('a load that fails leaves no folder that it made, and an empty one empty', async () => {
  const parent = tempFolder();
  mkdirSync(join(parent, 'mine'));
  for (const folder of [join(parent, 'a', 'b', 'c'), join(parent, 'mine'), join(parent, 'mine', 'data')])
    expect(await codeOf(fillStore(folder, loadBroken))).toBe('SYNTAX');
  expect(readdirSync(parent, { recursive: true })).toEqual(['mine']);
});

test('a load that fails leaves a store that was there, also an empty one', async () => {
  const folder = tempFolder();
  await (await open(folder)).close();
  expect(await codeOf(fillStore(folder, loadBroken))).toBe('SYNTAX');
  await (await open(folder, { create: false })).close();
});

test('work that succeeds leaves a store, also if it wrote nothing', async () => {
  for (const count of [0, 2]) {
    const folder = tempFolder();
    await fillStore(folder, (store) => store.add(numbered(count)));
    const store = await open(folder, { readOnly: true });
    expect(await store.check()).toMatchObject({ ok: true, quads: count });
    await store.close();
  }
});

test('a backup that is stopped leaves nothing in a folder or a level database', async () => {
  const source = await open();
  await source.add(numbered(20_000));
  const [parent, level] = [tempFolder(), new MemoryLevel()];
  for (const target of [join(parent, 'copy'), level]) {
    const stop = new AbortController();
    const backup = source.backup(target, { signal: stop.signal });
    stop.abort();
    expect(await codeOf(backup)).toBe('ABORTED');
  }
  expect([readdirSync(parent), await level.keys().all()]).toEqual([[], []]);
});

test('what a kill leaves is no store, and the next try or a plain opening takes its place', async () => {
  const [folder, ...crashed] = [tempFolder(), tempFolder(), tempFolder(), tempFolder()];
  await fillStore(folder, (store) =>
    store.transaction(async (tx) => {
      await tx.load(BROKEN.slice(0, -8));
      for (const copy of crashed) cpSync(folder, copy, { recursive: true });
    }),
  );
  for (const copy of crashed) {
    expect(await failureOf(open(copy, { readOnly: true }))).toMatchObject({
      code: 'NOT_FOUND',
      message: expect.stringContaining('has not finished'),
    });
  }
  await fillStore(crashed[0], (store) => store.add(numbered(1)));
  await (await open(crashed[1])).close();
  for (const [at, quads] of [1, 0].entries()) {
    const store = await open(crashed[at], { create: false });
    expect(await store.check()).toMatchObject({ ok: true, quads });
    await store.close();
  }
  expect(await codeOf(fillStore(crashed[2], loadBroken))).toBe('SYNTAX');
  expect(readdirSync(crashed[2])).toEqual([]);
});
