import { deepStrictEqual, ok } from 'node:assert';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MemoryBackend } from '../../src/backend/memory.ts';
import { quad, toValue, typed, type Value } from '../../src/index.ts';
import { markerOf } from '../../src/storage/derived/order-index.ts';
import { FAMILY, type Magnitude, magnitudeOf, writeOrderKey } from '../../src/storage/derived/order-key.ts';
import { readValues } from '../../src/storage/dictionary/read.ts';
import type { State } from '../../src/storage/state.ts';
import { Store } from '../../src/store/store.ts';
import { XSD } from '../../src/value/xsd/datatypes.ts';
import { ex, holds, openDatabase } from '../support.ts';
import { compare, type Row, rowsOf, sortedSet } from './support.ts';

function keyOf(magnitude: Magnitude): Row {
  const key = new Uint32Array(2);
  writeOrderKey(magnitude, key, 0);
  return [...key];
}

const keyOfValue = (value: Value): Row => keyOf(magnitudeOf(value) as Magnitude);

test('an order key never contradicts the order of amounts, and starts with its family', () => {
  const anyAmount = fc.oneof(fc.double({ noNaN: true }), fc.integer({ min: -3, max: 3 }));
  return holds(
    fc.property(
      fc.constantFrom(FAMILY.number, FAMILY.dateTime, FAMILY.date),
      anyAmount,
      anyAmount,
      (family, a, b) => {
        const [low, high] = [Math.min(a, b), Math.max(a, b)].map((amount) => keyOf({ family, amount }));
        ok(compare(low, high) <= 0 && low[0] >>> 30 === family && high[0] >>> 30 === family);
        if (Number.isInteger(a) && Math.abs(a) < 2 ** 50) {
          ok(compare(keyOf({ family, amount: a }), keyOf({ family, amount: a + 1 })) < 0);
        }
      },
    ),
    1000,
  );
});

test('equal amounts share a key, however they are spelled', () => {
  expect(keyOfValue(toValue(-0))).toEqual(keyOfValue(toValue(0)));
  expect(keyOfValue(typed('007', `${XSD}short`))).toEqual(keyOfValue(typed('7.0', `${XSD}decimal`)));
  expect(keyOfValue(typed('1970-01-01T09:00:00+09:00', `${XSD}dateTime`))).toEqual(
    keyOfValue(toValue(new Date(0))),
  );
});

async function checkOrderIndex(state: State): Promise<void> {
  const pairs = await rowsOf(state.posg);
  const objects = await readValues(
    state,
    Uint32Array.from(pairs, ([, object]) => object),
  );
  const needed = pairs.map(([predicate, object], at) => {
    const magnitude = magnitudeOf(objects[at] as Value);
    return magnitude ? [predicate, ...keyOf(magnitude), object] : [...markerOf(predicate, 0)];
  });
  // A marker may outlive the objects that called for it, but not its predicate.
  const allowed = new Set(pairs.map(([predicate]) => markerOf(predicate, 0).join()));
  const rows = await rowsOf(state.derived.order.trees[0]);
  deepStrictEqual(rows, sortedSet([...needed, ...rows.filter((row) => allowed.has(row.join()))]));
}

test('the order index agrees with the quads after adds, deletes, spilled loads and replays', () => {
  const objects = [
    -1,
    0,
    2.5,
    7,
    Number.NaN,
    'text',
    new Date(5),
    typed('007', `${XSD}short`),
    typed('x', `${XSD}int`),
    typed('2031-03-04Z', `${XSD}date`),
  ];
  const anyQuad = fc
    .tuple(fc.nat(1), fc.nat(2), fc.constantFrom(...objects))
    .map(([s, p, object]) => quad(ex(s), ex(p), object));
  const anyStep = fc.tuple(
    fc.constantFrom('add', 'delete'),
    fc.array(anyQuad, { maxLength: 60, size: 'max' }),
  );
  return holds(
    fc.asyncProperty(fc.array(anyStep), fc.constantFrom(8, 1000), async (steps, runQuads) => {
      const backend = new MemoryBackend();
      const database = await openDatabase(backend, { runQuads });
      for (const [call, quads] of steps) {
        await new Store(database)[call](quads);
        await checkOrderIndex((await database.lease()).state);
      }
      await checkOrderIndex((await (await openDatabase(backend)).lease()).state);
    }),
    50,
  );
});
