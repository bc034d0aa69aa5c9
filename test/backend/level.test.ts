import { MemoryLevel } from 'memory-level';
import { expect, test, vi } from 'vitest';
import { openLevel } from '../../src/backend/level.ts';
import { open } from '../../src/index.ts';
import { codeOf, numbered } from '../support.ts';
import { writeTo } from './places.ts';

const key = Uint8Array.of(1);

test('a failed write is final until the backend is reopened', async () => {
  const level = new MemoryLevel();
  const backend = await openLevel(level);
  const batch = vi
    .spyOn(level, 'batch')
    .mockImplementationOnce(() => Promise.reject(new Error('full')) as never);
  expect(await codeOf(writeTo(backend, [{ key, value: key }]))).toBe('IO');
  expect(await codeOf(writeTo(backend, [{ key, value: key }]))).toBe('IO');
  expect(batch).toHaveBeenCalledTimes(1);
  await backend.close();
  await writeTo(await openLevel(level), [{ key, value: key }]);
});

test('every batch asks for a sync', async () => {
  const level = new MemoryLevel();
  const batch = vi.spyOn(level, 'batch');
  const store = await open(level);
  await store.add(numbered(3));
  await store.close();
  expect(batch.mock.calls.length).toBeGreaterThan(2);
  for (const call of batch.mock.calls) expect(call).toMatchObject([expect.anything(), { sync: true }]);
});

test('a level database holds one open store at a time, and stays open after it', async () => {
  const level = new MemoryLevel();
  const store = await open(level);
  await store.add(numbered(3));
  expect(await codeOf(open(level))).toBe('LOCKED');
  await store.close();
  expect(level.status).toBe('open');
  expect(await (await open(level)).count()).toBe(3);
});

test('a level database with other data is refused untouched, but a sublevel of it will do', async () => {
  const level = new MemoryLevel();
  await level.put('mine', 'data');
  expect(await codeOf(open(level))).toBe('NOT_A_STORE');
  expect(await level.keys().all()).toEqual(['mine']);
  const sublevel = level.sublevel('quads');
  const store = await open(sublevel);
  await store.add(numbered(3));
  await store.close();
  expect(await (await open(sublevel)).count()).toBe(3);
});

test('a level database that its owner has closed fails with IO', async () => {
  const level = new MemoryLevel();
  const backend = await openLevel(level);
  await level.close();
  expect(await codeOf(backend.read([key]))).toBe('IO');
  expect(await codeOf(backend.list(key, Uint8Array.of(2)))).toBe('IO');
  expect(await codeOf(writeTo(backend, [{ key, value: key }]))).toBe('IO');
});
