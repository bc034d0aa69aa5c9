import { expect, onTestFinished, test } from 'vitest';
import { iri, open } from '../../src/index.ts';
import { collection, entity, field } from '../../src/schema/index.ts';

const Plant = entity(iri('urn:Plant'), { name: field.string(iri('urn:name')) });

test('each write of objects gives its commit a message and an author, unless it is in a transaction', async () => {
  const store = await open();
  onTestFinished(() => store.close());
  await store.setHistory({ keep: 'all' });
  const plants = collection(store, Plant);
  const id = await plants.save({ name: 'Daisy' }, { message: 'save', author: 'Ada' });
  await plants.update(id, { name: 'Oxeye daisy' }, { message: 'update' });
  const within = store.transaction((tx) => collection(tx, Plant).delete(id, { message: 'within' }));
  await expect(within).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  await plants.delete(id, { message: 'delete', timeoutMs: 10_000 });
  expect(await store.history().toArray()).toMatchObject([
    { message: 'delete' },
    { message: 'update' },
    { message: 'save', author: 'Ada' },
  ]);
});
