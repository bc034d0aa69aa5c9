import { expect, test } from 'vitest';
import { open } from '../../src/index.ts';
import { collection, entity, field } from '../../src/schema/index.ts';
import { ex } from '../support.ts';

test('an inverse field links an object whose own forward field is empty', async () => {
  const Folder = entity(ex('Folder'), {
    name: field.string(ex('name')),
    get parent() {
      return field.link(ex('parent'), Folder).optional();
    },
    get children() {
      return field.link(ex('parent'), Folder).inverse().set();
    },
  });
  const folders = collection(await open(), Folder);
  const id = await folders.save({ name: 'root', children: [{ name: 'a' }] });
  const [root, loose] = [await folders.get(id), await folders.get(await folders.save({ name: 'b' }))];
  if (root && loose) await folders.save({ ...root, children: [...root.children, loose] });
  expect((await folders.get(id))?.children.map(({ name }) => name).sort()).toEqual(['a', 'b']);
});

test('what the entity does not map stays with its own part, and goes with it', async () => {
  const Address = entity(null, { city: field.string(ex('city')), zip: field.string(ex('zip')).optional() });
  const Shop = entity(ex('Shop'), { addresses: field.embed(ex('at'), Address).list() });
  const store = await open();
  await store.load('<s> a <Shop>; <at> ([<city> "X"; <note> "of X"] [<city> "Y"; <note> "of Y"]) .', {
    format: 'turtle',
    base: ex('').value,
  });
  await collection(store, Shop).update(ex('s').value, {
    addresses: [{ city: 'Z' }, { city: 'Y', zip: '1' }],
  });
  const notes = await store.from().save(ex('city'), 'city').out(ex('note')).rows().toArray();
  expect(notes.map(({ city, id }) => [city.value, id.value])).toEqual([['Y', 'of Y']]);
});
