import { expect, test } from 'vitest';
import { open } from '../../src/index.ts';
import { codeOf, tempFolder, textOf } from '../support.ts';

const TURTLE = '@prefix ex: <https://example.org/> .\nex:a ex:p 1 .\nex:b ex:p 2 .\nex:a ex:q 3 .';

test('loaded prefixes outlast a reopen and a clear, and Turtle is written with them, by subject', async () => {
  const folder = tempFolder();
  const first = await open(folder);
  await first.load(TURTLE, { format: 'turtle' });
  await first.close();
  const store = await open(folder);
  const text = await textOf(store.dump({ format: 'turtle' }));
  expect(text).toMatch(/^@prefix ex: <https:\/\/example.org\/>.*ex:a ex:p 1;\s+ex:q 3 \./s);
  expect(await textOf(store.dump({ format: 'turtle', prefixes: {} }))).not.toContain('@prefix');
  await store.clear();
  expect(await store.prefixes()).toEqual({ ex: 'https://example.org/' });
  await store.close();
});

test('prefixes change with their transaction, or not at all', async () => {
  const store = await open();
  await store.setPrefixes({ a: 'urn:a:', constructor: 'urn:b:' });
  const before = await store.snapshot();
  expect(await codeOf(store.load(`${TURTLE} oops`, { format: 'turtle' }))).toBe('SYNTAX');
  expect(await codeOf(store.setPrefixes({ a: null, 'not valid': 'urn:c:' }))).toBe('INVALID_ARGUMENT');
  await store.setPrefixes({ constructor: null, '': 'urn:d:' });
  expect(await store.prefixes()).toEqual({ a: 'urn:a:', '': 'urn:d:' });
  expect(await before.prefixes()).toEqual({ a: 'urn:a:', constructor: 'urn:b:' });
});

test('a document with very many prefixes loads, and the first thousand are remembered', async () => {
  const store = await open();
  await store.load(Array.from({ length: 1200 }, (_, at) => `@prefix p${at}: <urn:${at}:> .`).join('\n'), {
    format: 'ttl',
  });
  expect(Object.keys(await store.prefixes())).toHaveLength(1000);
  expect(await codeOf(store.setPrefixes({ more: 'urn:more:' }))).toBe('LIMIT');
});
