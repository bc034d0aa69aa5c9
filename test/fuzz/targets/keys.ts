import assert from 'node:assert/strict';
import { open } from '../../../src/index.ts';
import { keyName, keyTree, parseKeyName } from '../../../src/keys/index.ts';
import { MAX_PARTS } from '../../../src/keys/name.ts';
import { attempt, isRefusal, type Target, wordsOf } from '../target.ts';

/** The rules of `docs/keys.md`, or `undefined` for what is not a name. */
function readByModel(text: string): { namespace: string | undefined; parts: string[] } | undefined {
  const [, namespace, path] = /^(?:(proc|dir|user|system|default):)?(\/.*)$/s.exec(text) ?? [];
  if (path === undefined) return undefined;
  const parts: string[] = [];
  for (const [, part] of path.matchAll(/\/((?:\\.?|[^\\/])*)/gs)) {
    if (part === '..') {
      if (parts.pop() === undefined) return undefined;
    } else if (part === '%') parts.push('');
    else if (/^\\(?:%|\.\.?)$/.test(part)) parts.push(part.slice(1));
    else if (!/^(?:\\[\\/]|[^\\])*$/.test(part)) return undefined;
    else if (part !== '' && part !== '.') parts.push(part.replace(/\\(.)/g, '$1'));
  }
  return parts.length > MAX_PARTS ? undefined : { namespace, parts };
}

async function checkStored(parts: readonly string[]): Promise<void> {
  await using store = await open();
  const keys = keyTree(store);
  const name = keyName('user:/', ...parts);
  await keys.set(name, 1);
  assert.equal((await keys.get(keyName('/', ...parts)))?.name, name);
}

export const keysTarget = (): Target => ({
  samples: [
    '/',
    'user:/app/port',
    'system:/a\\/b/c\\\\/../d//',
    'dir:/%/\\%/\\./\\../.',
    'default:/é 𝄞/#0/%41',
  ],
  words: wordsOf(String.raw`/ // \ \\ \/ . .. /.. % %2F : # ? a /a proc: user:/ < >`),
  async check(input) {
    const text = input.toString();
    assert.deepEqual(parseKeyName(keyName('/', text)).parts, [text]);
    const name = await attempt(() => parseKeyName(text));
    assert.deepEqual(isRefusal(name) ? undefined : name, readByModel(text));
    if (isRefusal(name)) return false;
    assert.deepEqual(parseKeyName(keyName(text)), name);
    // A store is slow beside the rest.
    if (input.length % 8 === 0) await checkStored(name.parts);
    return true;
  },
});
