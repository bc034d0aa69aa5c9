import { setTimeout } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { quad } from '../../src/index.ts';
import * as loader from '../../src/schema/collection/loader.ts';
import { collection } from '../../src/schema/index.ts';
import { codeOf, ex } from '../support.ts';
import { id, Person, storeWith } from './entities.ts';

const DATA =
  ':a a :Person; :name "A"; :age 1; :peer :p; :steps ("s") . :p a :Person; :name "P" . :b a :Person; :name "B"; :age 2 .';

test('only a commit that could change a live query runs it again', async () => {
  const store = await storeWith(DATA);
  const people = collection(store, Person);
  const live = people.watch({ where: { age: 1 }, select: { steps: true, peer: { name: true } } });
  await live.next();
  const loads = vi.spyOn(loader, 'loadObjects');
  const next = live.next();
  const harmless = [
    () =>
      store.add([
        quad(ex('a'), ex('unmapped'), 1),
        quad(ex('shop'), ex('name'), 'S'),
        quad(ex('b'), ex('age'), 1, ex('graph')),
      ]),
    () => people.update(id('a'), { tags: ['not selected'] }),
    () => people.update(id('b'), { name: 'Not shown', age: 3, steps: ['t'] }),
    () => people.update(id('p'), { age: 9 }),
    () => people.save({ name: 'New' }),
  ];
  for (const write of harmless) await write().then(() => setTimeout(20));
  expect(loads).not.toHaveBeenCalled();
  await people.update(id('p'), { name: 'Q' });
  expect([(await next).value, loads.mock.calls.length]).toEqual([
    [{ id: id('a'), steps: ['s'], peer: { id: id('p'), name: 'Q' } }],
    1,
  ]);
  await people.update(id('a'), { steps: ['t'] });
  expect((await live.next()).value).toMatchObject([{ steps: ['t'] }]);
  await live.return?.();
});

test('a slow reader gets the newest answer, after any kind of write', async () => {
  const store = await storeWith(DATA);
  const people = collection(store, Person);
  const live = people.watch({ where: { age: { gt: 1 } }, select: {} });
  const count = async () => (await live.next()).value.length;
  expect(await count()).toBe(1);
  for (const age of [3, 4, 5]) await people.save({ name: 'N', age });
  expect(await count()).toBe(4);
  await people.save(Array.from({ length: 3000 }, () => ({ name: 'N', age: 9 })));
  expect(await count()).toBe(3004);
  await store.compact();
  await store.clear();
  expect(await count()).toBe(0);
  await live.return?.();
});

test('a live query ends while it waits: when it is left, stopped, or its store closes', async () => {
  const store = await storeWith(DATA);
  const people = collection(store, Person);
  const stopper = new AbortController();
  const all = [people.watch(), people.watch({ signal: stopper.signal }), people.watch()];
  await Promise.all(all.map((live) => live.next()));
  const [left, stopped, closed] = all.map((live) => live.next());
  await all[0].return?.();
  stopper.abort();
  expect([(await left).done, await codeOf(stopped)]).toEqual([true, 'ABORTED']);
  await using snapshot = await store.snapshot();
  expect(
    await codeOf(
      collection(snapshot as never as typeof store, Person)
        .watch()
        .next(),
    ),
  ).toBe('INVALID_ARGUMENT');
  await store.close();
  expect([(await closed).done, await codeOf(people.watch().next())]).toEqual([true, 'CLOSED']);
});
