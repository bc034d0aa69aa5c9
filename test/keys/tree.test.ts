import { expect, test, vi } from 'vitest';
import { MemoryBackend } from '../../src/backend/memory.ts';
import { bytes, int, iri, open, quad, string, typed } from '../../src/index.ts';
import { type Keys, keyTree } from '../../src/keys/index.ts';
import { xsd } from '../../vocab/index.ts';
import { codeOf, contentOf, ex, failureOf, tinyStore } from '../support.ts';

async function treeWith(...names: string[]) {
  const store = await open();
  const keys = keyTree(store);
  for (const name of names) await keys.set(name, name);
  return { store, keys };
}

async function namesBelow(keys: Keys, name: string, recursive = true): Promise<string[]> {
  return (await keys.list(name, { recursive })).map((key) => key.name);
}

test('a cascading name finds the first of the five namespaces', async () => {
  const layers = ['proc:/a', 'dir:/a', 'user:/a', 'system:/a', 'default:/a'];
  const { keys, store } = await treeWith(...layers.toReversed());
  for (const name of layers) {
    expect(await keys.get('/a')).toEqual({ name, value: string(name), meta: {} });
    expect(await keys.remove(name)).toBe(1);
  }
  expect(await keys.get('/a')).toBeUndefined();
  expect(await store.count()).toBe(0);
});

test('no key, no value, empty bytes and the empty string all differ, and each hides the layers below', async () => {
  const { keys } = await treeWith('system:/a');
  for (const [input, value] of [
    [null, undefined],
    [new Uint8Array(), bytes(new Uint8Array())],
    ['', string('')],
    [0, int(0)],
  ] as const) {
    await keys.set('user:/a', input);
    expect(await keys.get('/a')).toStrictEqual({ name: 'user:/a', value, meta: {} });
  }
});

test('the typed getters give their own kind, however it is spelled, and refuse any other', async () => {
  const { keys } = await treeWith();
  const getters = ['getString', 'getBytes', 'getNumber', 'getBoolean'] as const;
  const cases = [
    ['80', 'getString', '80'],
    [Uint8Array.of(104, 105), 'getBytes', Uint8Array.of(104, 105)],
    [typed('00FF', xsd.hexBinary), 'getBytes', Uint8Array.of(0, 255)],
    [typed('007', xsd.short), 'getNumber', 7],
    [-0, 'getNumber', -0],
    [false, 'getBoolean', false],
    [2n ** 53n + 1n, undefined, undefined],
    [ex('a'), undefined, undefined],
  ] as const;
  for (const [input, fitting, native] of cases) {
    await keys.set('user:/a', input);
    for (const getter of getters) {
      if (getter === fitting) expect(await keys[getter]('/a')).toEqual(native);
      else expect(await codeOf(keys[getter]('/a'))).toBe('TYPE_MISMATCH');
    }
  }
  expect(await keys.getString('/missing')).toBeUndefined();
});

test('metadata is merged, outlives a new value, and cannot make a value binary or text', async () => {
  const { keys } = await treeWith();
  await keys.set('user:/a', 'text', { meta: { comment: 'old', binary: '', value: 'x' } });
  expect(await keys.getString('/a')).toBe('text');
  await keys.set('user:/a', Uint8Array.of(1));
  await keys.setMeta('user:/a', { binary: null, ['__proto__']: 'only a name' });
  const key = await keys.get('/a');
  expect(key?.value).toEqual(bytes(Uint8Array.of(1)));
  expect(Object.entries(key?.meta ?? {})).toEqual([
    ['__proto__', 'only a name'],
    ['comment', 'old'],
    ['value', 'x'],
  ]);
});

test('a bad write names its cause and changes nothing', async () => {
  const { keys, store } = await treeWith('user:/a', 'user:/a/x', 'user:/b/x');
  const before = await contentOf(store);
  const cases: [() => unknown, string, string][] = [
    [() => keys.set('/a', 1), 'INVALID_ARGUMENT', 'as in user:/a'],
    [() => keys.set('user:/a', {} as never), 'INVALID_VALUE', 'user:/a: Expected a value'],
    [() => keys.set('user:/a', 1, { meta: { n: 1 as never } }), 'INVALID_VALUE', 'a string for "n"'],
    [() => keys.set('user:/a', 1, { comment: 'x' } as never), 'INVALID_ARGUMENT', 'no option "comment"'],
    [() => keys.set('user:/a', 1, { signal: AbortSignal.abort() }), 'ABORTED', 'signal'],
    [() => keys.setMeta('user:/a', new Map() as never), 'INVALID_VALUE', 'an object of strings'],
    [() => keys.setMeta('user:/c', { a: 'b' }), 'NOT_FOUND', 'user:/c'],
    [() => keys.remove('user:/a', { recursive: 'no' as never }), 'INVALID_ARGUMENT', 'true or false'],
    [() => keys.rename('user:/a', 'user:/b'), 'CONFLICT', 'user:/b/x exists'],
    [() => keys.rename('user:/a', 'user:/a/y'), 'INVALID_ARGUMENT', 'within it'],
    [() => keys.rename('user:/c', 'user:/d'), 'NOT_FOUND', 'no keys'],
    [() => keyTree(store, { graph: 'urn:g' }), 'INVALID_VALUE', 'graph name'],
    [() => keyTree(open() as never), 'INVALID_ARGUMENT', 'Promise'],
  ];
  for (const [call, code, message] of cases) {
    expect(await failureOf(call)).toMatchObject({ code, message: expect.stringContaining(message) });
  }
  expect(await contentOf(store)).toEqual(before);
});

test('a listing goes by whole parts, in order, and a cascading one gives the first key of each path', async () => {
  const { keys } = await treeWith(
    'user:/app',
    'user:/app/b',
    'system:/app/b',
    'system:/app/a',
    'user:/app/a/x',
    'user:/app/a-',
    'user:/app/db/host',
    'user:/apple',
    'user:/app\\/c',
  );
  expect(await namesBelow(keys, 'user:/app', false)).toEqual(['user:/app/a-', 'user:/app/b']);
  expect(await namesBelow(keys, '/app')).toEqual([
    'system:/app/a',
    'user:/app/a/x',
    'user:/app/a-',
    'user:/app/b',
    'user:/app/db/host',
  ]);
  expect(await keys.children('/app')).toEqual(['/app/a', '/app/a-', '/app/b', '/app/db']);
});

test('remove takes the keys below only when it is recursive', async () => {
  const { keys } = await treeWith('user:/a', 'user:/a/b', 'user:/a/b/c', 'user:/ab', 'dir:/a/d');
  expect([await keys.remove('user:/a'), await keys.remove('user:/a')]).toEqual([1, 0]);
  expect(await keys.remove('user:/a', { recursive: true })).toBe(2);
  expect(await namesBelow(keys, '/')).toEqual(['dir:/a/d', 'user:/ab']);
});

test('a renamed subtree has the quads that writing it there would give', async () => {
  const write = async (root: string) => {
    const { keys, store } = await treeWith('user:/outside');
    await keys.set(root, 1, { meta: { comment: 'top' } });
    await keys.set(`${root}/b`, null);
    await keys.set(`${root}/b/b`, 3);
    await keys.link(`${root}/inner`, `${root}/b/b`);
    await keys.link(`${root}/outer`, '/outside');
    return { keys, store };
  };
  for (const destination of ['system:/x/y', 'user:/a']) {
    const { keys, store } = await write('user:/a/b');
    expect(await keys.rename('user:/a/b', destination)).toBe(5);
    expect(await contentOf(store)).toEqual(await contentOf((await write(destination)).store));
  }
});

test('get follows links, list shows them, and set replaces one without touching its target', async () => {
  const { keys } = await treeWith('system:/real');
  await keys.link('user:/l/a', 'user:/l/b');
  await keys.link('user:/l/b', '/real', { meta: { comment: 'alias' } });
  expect((await keys.get('/l/a'))?.name).toBe('system:/real');
  expect((await keys.list('/l'))[1]).toEqual({
    name: 'user:/l/b',
    link: '/real',
    meta: { comment: 'alias' },
  });
  await keys.set('user:/l/b', 'own');
  expect([await keys.getString('/l/a'), await keys.getString('/real')]).toEqual(['own', 'system:/real']);
  await keys.remove('user:/l/b');
  expect(await keys.get('/l/a')).toBeUndefined();
});

test('a loop of links is refused when it is written, and is an error when a removal uncovers it', async () => {
  const { keys } = await treeWith('user:/a');
  await keys.link('user:/x', 'user:/y');
  await keys.link('user:/z', '/x');
  expect((await failureOf(keys.link('user:/y', '/x'))).message).toContain('user:/y -> user:/x -> user:/y');
  expect(await codeOf(keys.rename('user:/z', 'user:/y'))).toBe('INVALID_VALUE');
  await keys.link('system:/a', '/a');
  await keys.remove('user:/a');
  expect((await failureOf(keys.get('/a'))).message).toContain('loop: system:/a -> system:/a');
});

test('keys are stored in the documented quads', async () => {
  const { keys, store } = await treeWith();
  await keys.set("user:/é 'a'/%", 80, { meta: { 'check/max': '9' } });
  await keys.link('dir:/', '/\\../~');
  const key = '<k:user:/%C3%A9%20%27a%27/~>';
  expect((await contentOf(store)).map((line) => line.replaceAll('urn:quadrat:keys:', 'k:').trim())).toEqual([
    '<k:dir:/> <k:link> <k:/%2E%2E/%7E> .',
    '<k:dir:/> <k:within> <k:dir:/> .',
    `${key} <k:meta:check%2Fmax> "9" .`,
    `${key} <k:parent> <k:user:/%C3%A9%20%27a%27> .`,
    `${key} <k:value> "80"^^<${xsd.integer.value}> .`,
    `${key} <k:within> ${key} .`,
    `${key} <k:within> <k:user:/%C3%A9%20%27a%27> .`,
    `${key} <k:within> <k:user:/> .`,
  ]);
});

test('a key that other quads gave two values is an error until it is set, and foreign quads are left alone', async () => {
  const { keys, store } = await treeWith('user:/a');
  const subject = iri('urn:quadrat:keys:user:/a');
  const note = quad(subject, ex('note'), 'mine');
  await store.add([quad(subject, iri('urn:quadrat:keys:value'), 2), note]);
  expect((await failureOf(keys.get('/a'))).message).toContain('user:/a give it several values');
  await keys.set('user:/a', 3);
  expect(await keys.getNumber('/a')).toBe(3);
  await keys.remove('user:/a');
  expect([await keys.get('/a'), await store.match().toArray()]).toEqual([undefined, [note]]);
});

test('each graph has a tree of its own', async () => {
  const { keys, store } = await treeWith('user:/a/b');
  const other = keyTree(store, { graph: ex('g') });
  await other.set('user:/a/b', 1);
  await other.set('user:/a/c', 2);
  expect(await keys.list('/a')).toEqual([{ name: 'user:/a/b', value: string('user:/a/b'), meta: {} }]);
  expect(await other.remove('user:/', { recursive: true })).toBe(2);
  expect(await namesBelow(keys, '/')).toEqual(['user:/a/b']);
});

test('keys take part in a transaction, and those of a snapshot stay as they were', async () => {
  const { keys, store } = await treeWith('user:/a');
  const old = keyTree(await store.snapshot());
  const undone = store.transaction(async (tx) => {
    await keyTree(tx).rename('user:/a', 'user:/b');
    expect(await namesBelow(keyTree(tx), '/')).toEqual(['user:/b']);
    throw new Error('undo');
  });
  await expect(undone).rejects.toThrow('undo');
  expect(await keys.remove('user:/a')).toBe(1);
  expect(await old.getString('/a')).toBe('user:/a');
  expect(await codeOf(old.set('user:/a', 1))).toBe('READ_ONLY');
  expect(await codeOf(() => old.watch('/'))).toBe('UNSUPPORTED');
});

test('a watcher hears once of each key that a commit changes in its subtree', async () => {
  const { keys, store } = await treeWith('user:/app/a');
  const changes = keys.watch('/app');
  const next = async () => (await changes.next()).value.names;
  await keys.set('user:/apple', 1);
  await keys.set('user:/app/a', 'user:/app/a');
  await keyTree(store, { graph: ex('g') }).set('user:/app/g', 1);
  await keys.setMeta('user:/app/a', { comment: 'x' });
  await keys.rename('user:/app/a', 'dir:/app/b');
  expect([await next(), await next()]).toEqual([['user:/app/a'], ['user:/app/a', 'dir:/app/b']]);
  const waiting = changes.next();
  await changes.return?.();
  expect((await waiting).done).toBe(true);
});

test('listing and renaming a small subtree read little more in a large tree than in a small one', async () => {
  const pagesRead = async (otherKeys: number): Promise<number> => {
    const backend = new MemoryBackend();
    const tuning = { leafRows: 32, fanout: 32 };
    const store = await tinyStore(backend, tuning);
    const copy = await keyTree(store).checkout('user:/');
    for (let at = 0; at < otherKeys; at++) await copy.set(`user:/other/${at}`, at);
    for (const name of ['a', 'b', 'b/c']) await copy.set(`user:/small/${name}`, name);
    await copy.commit();
    await store.close();
    const keys = keyTree(await tinyStore(backend, tuning));
    const read = vi.spyOn(backend, 'read');
    expect(await keys.list('/small', { recursive: true })).toHaveLength(3);
    expect(await keys.list('user:/')).toEqual([]);
    expect(await keys.rename('user:/small', 'user:/moved')).toBe(3);
    return read.mock.calls.flatMap(([pages]) => pages).length;
  };
  expect(await pagesRead(8000)).toBeLessThan(2 * (await pagesRead(500)));
});
