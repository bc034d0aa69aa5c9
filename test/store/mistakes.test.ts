import { expect, test } from 'vitest';
import { open, quad } from '../../src/index.ts';
import { codeOf, ex } from '../support.ts';

const one = quad(ex('s'), ex('p'), 1, ex('g'));

test.each([
  ['an option of clear', (store) => store.clear({ graph: ex('g') }), 'INVALID_ARGUMENT'],
  ['a second quad as an argument', (store) => store.add(one, one), 'INVALID_ARGUMENT'],
  ['a pattern as arguments', (store) => store.match(undefined, ex('p')), 'INVALID_ARGUMENT'],
  ['a misspelt option of open', () => open(undefined, { readonly: true }), 'INVALID_ARGUMENT'],
  ['a misspelt timeout', (store) => store.match().toArray({ timeout: 1 }), 'INVALID_ARGUMENT'],
  [
    'a controller as the signal',
    (store) => store.count({}, { signal: new AbortController() }),
    'INVALID_ARGUMENT',
  ],
  ['no callback', (store) => store.transaction(), 'INVALID_ARGUMENT'],
  [
    'a misspelt graph',
    (store) => store.add({ subject: ex('s'), predicate: ex('p'), object: 2, grpah: ex('g') }),
    'INVALID_VALUE',
  ],
  ['a pattern as a quad', (store) => store.delete({ subject: ex('s') }), 'INVALID_VALUE'],
  ['a string as a subject', (store) => store.count({ subject: 'http://t.example/s' }), 'INVALID_VALUE'],
])('%s is refused, and nothing changes', async (_, mistake, code) => {
  const store = await open();
  await store.add(one);
  expect(await codeOf(() => mistake(store))).toBe(code);
  expect(await store.match().toArray()).toEqual([one]);
});

test('a path given to load points to loadFile', async () => {
  await expect((await open()).load('./plants.ttl')).rejects.toThrow('call loadFile');
});
