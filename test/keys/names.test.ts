import fc from 'fast-check';
import { expect, test } from 'vitest';
import { printable } from '../../src/errors.ts';
import { open } from '../../src/index.ts';
import { keyName, keyTree, parseKeyName } from '../../src/keys/index.ts';
import { codeOf, failureOf, holds, textOf } from '../support.ts';

const anyPart = fc.oneof(
  fc.constantFrom('', '.', '..', '...', '%', '\\%', '~', '%2E', '__proto__', 'user:', 'é', 'e\u0301'),
  fc.string({ unit: fc.constantFrom(...'a/\\.%~ \n\0<>#?𝄞'), maxLength: 4 }),
  fc.string({ unit: 'binary', maxLength: 3 }),
);

test.each([
  ['user:/', 'user:/'],
  ['user://a//b/', 'user:/a/b'],
  ['/a/./b/../c', '/a/c'],
  ['dir:/a\\/b/\\./\\../%/\\%/\\\\', 'dir:/a\\/b/\\./\\../%/\\%/\\\\'],
])('the canonical spelling of %s is %s', (text, canonical) => {
  expect(keyName(text)).toBe(canonical);
});

test('a name is taken apart into its namespace and unescaped parts', () => {
  expect(parseKeyName('user:/a\\/b/%/\\\\/100%')).toEqual({
    namespace: 'user',
    parts: ['a/b', '', '\\', '100%'],
  });
  expect(parseKeyName('/')).toEqual({ namespace: undefined, parts: [] });
});

test.each([
  '',
  'app/port',
  'user',
  'user:',
  'user:app',
  'User:/a',
  'spec:/a',
  '/..',
  '/a\\',
  '/C:\\temp',
  '/\ud800',
  '/C:\\uface',
  '/\\uD800',
  '/a\\u002Fb',
  7,
])('%j is refused as a name', async (text) => {
  expect(await codeOf(() => parseKeyName(text as string))).toBe('INVALID_ARGUMENT');
});

test('a name has at most 256 parts, also after a rename', async () => {
  const keys = keyTree(await open());
  await keys.set(`user:${'/a'.repeat(256)}`, 1);
  expect(await codeOf(keys.set(`user:${'/a'.repeat(257)}`, 1))).toBe('LIMIT');
  expect((await failureOf(keys.rename('user:/a', 'user:/b/c'))).message).toContain('256 parts');
  expect(await keys.children('user:/')).toEqual(['user:/a']);
});

test('any parts come back from the name that is made of them', async () => {
  await holds(
    fc.property(fc.array(anyPart), (parts) => {
      expect(parseKeyName(keyName('system:/', ...parts)).parts).toEqual(parts);
    }),
    500,
  );
});

test('a name with its control characters spelled out, as in a listing or a message, is the same name', async () => {
  const tricky = fc.string({
    unit: fc.constantFrom('\\', 'u000A', '\n', '\x7f', '\x85', '\u202e', '/', '.'),
  });
  await holds(
    fc.property(fc.array(fc.oneof(anyPart, tricky)), (parts) => {
      expect(parseKeyName(printable(keyName('user:/', ...parts))).parts).toEqual(parts);
    }),
    1000,
  );
});

test('distinct names stay distinct keys, with their metadata, through a Turtle dump', async () => {
  const anyPaths = fc.uniqueArray(fc.array(anyPart, { minLength: 1, maxLength: 3 }), {
    selector: (parts) => JSON.stringify(parts),
  });
  await holds(
    fc.asyncProperty(anyPaths, async (paths) => {
      const [store, reloaded] = [await open(), await open()];
      for (const [at, parts] of paths.entries()) {
        await keyTree(store).set(keyName('user:/', ...parts), at, { meta: { [parts[0]]: 'x' } });
      }
      await reloaded.load(await textOf(store.dump({ format: 'turtle' })), { format: 'turtle' });
      const listed = await keyTree(reloaded).list('/', { recursive: true });
      expect(listed).toHaveLength(paths.length);
      for (const { name, value, meta } of listed) {
        const parts = paths[Number(value?.value)];
        expect([parseKeyName(name).parts, Object.keys(meta)]).toEqual([parts, [parts[0]]]);
      }
    }),
    30,
  );
});
