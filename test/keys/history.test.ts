import { expect, onTestFinished, test } from 'vitest';
import { open } from '../../src/index.ts';
import { keyTree } from '../../src/keys/index.ts';

test('each write of keys gives its commit a message and an author, unless it is part of a larger one', async () => {
  const store = await open();
  onTestFinished(() => store.close());
  await store.setHistory({ keep: 'all' });
  const keys = keyTree(store);
  await keys.set('user:/a', 1, { message: 'set', author: 'Ada' });
  await keys.link('user:/b', '/a', { message: 'link' });
  await keys.setMeta('user:/a', { unit: 'm' }, { message: 'setMeta' });
  await keys.rename('user:/b', 'user:/c', { message: 'rename' });
  await keys.remove('user:/c', { recursive: true, message: 'remove' });
  const copy = await keys.checkout('user:/');
  const refusal = { code: 'INVALID_ARGUMENT' };
  await expect(copy.set('user:/d', 1, { message: 'edit' })).rejects.toMatchObject(refusal);
  await copy.set('user:/d', 1);
  await copy.commit({ message: 'commit' });
  const within = store.transaction((tx) => keyTree(tx).set('user:/e', 1, { author: 'Bo' }));
  await expect(within).rejects.toMatchObject(refusal);
  const log = await store.history().toArray();
  expect(log.map(({ message }) => message)).toEqual(['commit', 'remove', 'rename', 'setMeta', 'link', 'set']);
  expect(log.at(-1)?.author).toBe('Ada');
});
