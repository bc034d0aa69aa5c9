import fc from 'fast-check';
import { expect, test } from 'vitest';
import { open } from '../../src/index.ts';
import { type Keys, keyTree } from '../../src/keys/index.ts';
import { codeOf, contentOf, failureOf, holds } from '../support.ts';

async function checkedOut(name = 'user:/app') {
  const store = await open();
  const keys = keyTree(store);
  await keys.set('user:/app/port', 80);
  await keys.set('system:/app/host', 'here');
  return { store, keys, copy: await keys.checkout(name) };
}

test('edits show only in the copy until one commit writes them all', async () => {
  const { store, keys, copy } = await checkedOut();
  const { version } = await store.stats();
  await copy.rename('user:/app/port', 'user:/app/net/port');
  await copy.link('user:/app/peer', '/app/host');
  expect([await copy.get('/app/port'), await copy.getString('/app/peer')]).toEqual([undefined, 'here']);
  expect(await copy.children('/app')).toEqual(['/app/host', '/app/net', '/app/peer']);
  expect(await keys.children('/app')).toEqual(['/app/host', '/app/port']);
  await copy.commit();
  expect(await keys.children('/app')).toEqual(['/app/host', '/app/net', '/app/peer']);
  expect((await store.stats()).version).toBe(version + 1);
  await copy.set('user:/app/net/port', 81);
  await copy.commit();
  expect(await keys.getNumber('/app/net/port')).toBe(81);
});

test.each<[string, (keys: Keys) => Promise<unknown>]>([
  ['user:/app/port has been changed', (keys) => keys.set('user:/app/port', '80')],
  ['user:/app/port has been changed', (keys) => keys.set('user:/app/port', null)],
  ['user:/app/port has been changed', (keys) => keys.setMeta('user:/app/port', { comment: '' })],
  ['user:/app/port has been removed', (keys) => keys.remove('user:/app/port')],
  ['user:/app/a/b has been added', (keys) => keys.set('user:/app/a/b', null)],
  ['user:/app has been added', (keys) => keys.link('user:/app', '/elsewhere')],
])('a commit conflicts and writes nothing when %s (%#)', async (message, change) => {
  const { store, keys, copy } = await checkedOut();
  await copy.set('user:/app/mine', 1);
  await change(keys);
  const before = await contentOf(store);
  expect(await failureOf(copy.commit())).toMatchObject({
    code: 'CONFLICT',
    message: expect.stringContaining(message),
  });
  expect(await contentOf(store)).toEqual(before);
});

test('changes outside the subtree are no conflict, and a cascading copy covers every namespace', async () => {
  const { keys, copy } = await checkedOut();
  const cascading = await keys.checkout('/app');
  for (const name of ['user:/', 'user:/apple', 'system:/app/port']) await keys.set(name, 1);
  expect(await codeOf(cascading.commit())).toBe('CONFLICT');
  await copy.set('user:/app/port', 81);
  await copy.commit();
  expect([await keys.getNumber('/app/port'), await keys.getNumber('/apple')]).toEqual([81, 1]);
});

test('of copies that commit at once, exactly one wins', async () => {
  const { keys } = await checkedOut();
  const copies = await Promise.all([1, 2, 3].map(() => keys.checkout('user:/empty')));
  await Promise.all(copies.map((copy, at) => copy.set(`user:/empty/${at}`, at)));
  const outcomes = await Promise.allSettled(copies.map((copy) => copy.commit()));
  expect(outcomes.filter(({ status }) => status === 'fulfilled')).toHaveLength(1);
  expect(await keys.list('user:/empty')).toHaveLength(1);
});

test('a copy refuses writes outside its subtree', async () => {
  const { copy } = await checkedOut();
  for (const call of [
    () => copy.set('system:/app/a', 1),
    () => copy.remove('user:/', { recursive: true }),
    () => copy.rename('user:/app', 'user:/b'),
  ]) {
    expect((await failureOf(call)).message).toContain('outside the working copy of user:/app');
  }
  expect(await copy.getNumber('/app/port')).toBe(80);
});

test('a commit refuses a loop that a later change outside the copy would close', async () => {
  const { keys, copy } = await checkedOut();
  await copy.link('user:/app/a', '/b');
  await keys.link('user:/b', '/app/a');
  expect((await failureOf(copy.commit())).message).toContain('loop');
});

test('a copy shares no bytes with its caller, and takes calls in order', async () => {
  const { keys, copy } = await checkedOut();
  const given = Uint8Array.of(1);
  const calls = [copy.set('user:/app/a', given), copy.rename('user:/app/a', 'user:/app/b')];
  given.fill(2);
  (await copy.getBytes('/app/b'))?.fill(3);
  await Promise.all([...calls, copy.commit()]);
  expect(await keys.getBytes('/app/b')).toEqual(Uint8Array.of(1));
});

test('random calls give the same answers and quads through a copy as on the tree', async () => {
  const path = fc.array(fc.constantFrom('a', 'b'), { maxLength: 3 }).map((parts) => `/${parts.join('/')}`);
  const name = fc.tuple(fc.constantFrom('user:', 'system:'), path).map((both) => both.join(''));
  const anyCall = fc.tuple(fc.nat(7), name, name, path, fc.boolean());
  const run = (
    keys: Keys,
    [kind, first, second, cascading, recursive]: [number, string, string, string, boolean],
  ) =>
    [
      () => keys.set(first, second),
      () => keys.set(first, null),
      () => keys.link(first, recursive ? second : cascading),
      () => keys.setMeta(first, { note: recursive ? second : null }),
      () => keys.remove(first, { recursive }),
      () => keys.rename(first, second),
      () => keys.get(cascading),
      () => keys.list(cascading, { recursive }),
    ]
      [kind]()
      .catch((error: { code: string }) => error.code);
  await holds(
    fc.asyncProperty(fc.array(anyCall, { minLength: 25, maxLength: 25 }), async (calls) => {
      const [direct, copied] = [await open(), await open()];
      const copy = await keyTree(copied).checkout('/');
      for (const call of calls) expect(await run(copy, call)).toEqual(await run(keyTree(direct), call));
      await copy.commit();
      expect(await contentOf(copied)).toEqual(await contentOf(direct));
    }),
    40,
  );
});
