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
  ['a signal in place of options', (store) => store.clear(AbortSignal.abort()), 'INVALID_ARGUMENT'],
  ['a signal as the options of has', (store) => store.has(one, AbortSignal.abort()), 'INVALID_ARGUMENT'],
  ['a timeout as text', (store) => store.clear({ timeoutMs: '5' }), 'INVALID_ARGUMENT'],
  ['an option of snapshot', (store) => store.snapshot({ version: 1 }), 'INVALID_ARGUMENT'],
  ['an option of has', (store) => store.has(one, { graph: ex('g') }), 'INVALID_ARGUMENT'],
  ['an option of prefixes', (store) => store.prefixes({ ex: 'urn:' }), 'INVALID_ARGUMENT'],
  ['a timeout as the options of dumpFile', (store) => store.dumpFile('never.nq', 5), 'INVALID_ARGUMENT'],
  [
    'bindings for Gizmo',
    (store) => store.explain('g.V().all()', { language: 'gizmo', bindings: { x: 1 } }),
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

test('the short calls can be handed to map and to an emitter', async () => {
  const store = await open();
  await store.add(one);
  expect(await Promise.all([one, one].map(store.has, store))).toEqual([true, true]);
  const [snapshot] = await Promise.all([{ name: 'first' }].map(store.snapshot, store));
  expect(await snapshot.count()).toBe(1);
  const target = new EventTarget();
  target.addEventListener('end', store.close.bind(store));
  target.dispatchEvent(new Event('end'));
  expect(await codeOf(store.add(one))).toBe('CLOSED');
});

test('a path given to load points to loadFile', async () => {
  await expect((await open()).load('./plants.ttl')).rejects.toThrow('call loadFile');
});

test('close takes no notice of what a promise hands it', async () => {
  const store = await open();
  await store.clear().then(store.close.bind(store));
  expect(await codeOf(store.count())).toBe('CLOSED');
});
