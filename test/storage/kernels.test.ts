import { deepStrictEqual, ok } from 'node:assert';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RowSet } from '../../src/ids/row-set.ts';
import { Pacer } from '../../src/pacer.ts';
import { HashSet } from '../../src/storage/dictionary/hash-set.ts';
import { PageCache } from '../../src/storage/pages/cache.ts';
import { readRows, writeRows } from '../../src/storage/pages/columns.ts';
import { ChunkPage } from '../../src/storage/pages/page.ts';
import { PageList } from '../../src/storage/pages/page-list.ts';
import { sortByColumn, sortRows } from '../../src/storage/tree/sort.ts';
import { ByteReader, ByteWriter } from '../../src/value/byte-buffer.ts';
import { holds } from '../support.ts';
import { anyRows, compare, flat, newPager, split, stored } from './support.ts';

const anyTable = fc
  .integer({ min: 1, max: 4 })
  .chain((width) =>
    fc.record({ width: fc.constant(width), rows: fc.oneof(anyRows(width, 30), anyRows(width)) }),
  );

test('sorting by a column is stable, sorting by all is complete, and neither changes its input', () =>
  holds(
    fc.asyncProperty(anyTable, fc.nat(), async ({ width, rows }, number) => {
      const [input, column] = [flat(rows), number % width];
      deepStrictEqual(
        split(sortByColumn(input, width, column), width),
        rows.toSorted((a, b) => a[column] - b[column]),
      );
      deepStrictEqual(split(await sortRows(input, width, new Pacer()), width), rows.toSorted(compare));
      deepStrictEqual(input, flat(rows));
    }),
  ));

test.each([1, 19, 21, 32])('a long column of %i-bit numbers is sorted', (bits) => {
  const column = new Uint32Array(300_000).map((_, at) => Math.imul(at, 0x9e3779b1) >>> (32 - bits));
  deepStrictEqual(sortByColumn(column, 1, 0), column.toSorted());
});

test('packed columns read back unchanged, and fail if they are cut short', () =>
  holds(
    fc.property(anyTable, fc.boolean(), fc.nat(), ({ width, rows }, isSorted, cut) => {
      const input = flat(isSorted ? rows.toSorted(compare) : rows);
      const writer = new ByteWriter();
      writeRows(writer, input, width);
      const reader = new ByteReader(writer.view());
      deepStrictEqual(readRows(reader, width), input);
      ok(reader.at === reader.end);
      expect(() => readRows(new ByteReader(writer.bytes, 0, cut % writer.length), width)).toThrow(RangeError);
    }),
  ));

test('a row set numbers rows as a map would', () =>
  holds(
    fc.property(anyTable, fc.constantFrom(0, 0.5, 4, 100), ({ width, rows }, expectedRows) => {
      const set = new RowSet(width, expectedRows);
      const model = new Map<string, number>();
      const source = flat(rows);
      rows.forEach((row, at) => {
        ok(set.find(source, at * width) === (model.get(String(row)) ?? -1));
        if (!model.has(String(row))) model.set(String(row), model.size);
        ok(set.add(source, at * width) === model.get(String(row)));
      });
      deepStrictEqual(split(set.rows.subarray(0, set.count * width), width).map(String), [...model.keys()]);
    }),
  ));

test('a set of single integers numbers them the same before and after it lists them', () =>
  holds(
    fc.asyncProperty(
      fc.nat(3000),
      fc.array(fc.array(fc.nat(2000), { size: 'medium' })),
      async (denseBelow, batches) => {
        const [set, model] = [new RowSet(1, 4, denseBelow), [] as number[]];
        for (const batch of batches) {
          const [source, promised] = [Uint32Array.from(batch), set.bytesWith(batch.length)];
          await set.reserve(batch.length, new Pacer());
          for (const [at, id] of batch.entries()) {
            ok(set.find(source, at) === model.indexOf(id));
            if (!model.includes(id)) model.push(id);
            ok(set.add(source, at) === model.indexOf(id));
          }
          ok(set.bytes <= promised);
        }
        deepStrictEqual([...set.rows.subarray(0, set.count)], model);
      },
    ),
  ));

test('a hash set tells apart hashes that differ in the last word alone, past one segment', () => {
  const hashOf = (number: number) =>
    Uint32Array.of(0, Math.imul(number >> 1, 0x9e3779b1), 0, 0, 0, 0, 0, 0, number & 1);
  const set = new HashSet();
  const numbers = Array.from({ length: 70_000 }, (_, at) => at);
  for (const number of numbers) {
    if (number % 1000 === 0) set.reserve(1000);
    ok(set.find(hashOf(number), 1) === -1 && set.add(hashOf(number), 1) === number);
    ok(set.add(hashOf(number >> 1), 1) === number >> 1);
  }
  ok(
    numbers.every(
      (number) => set.find(hashOf(number), 1) === number && set.firstWord(number) === hashOf(number)[1],
    ),
  );
});

test('a page list agrees with an array on both sides of the end of a group', () => {
  const anyStep = fc.tuple(
    fc.constantFrom(0, 1, 2, 1024),
    fc.constantFrom(1, 2, 1022, 1023, 1024, 1025),
    fc.boolean(),
  );
  return holds(
    fc.asyncProperty(fc.array(anyStep, { minLength: 2, maxLength: 4 }), async (steps) => {
      let list = new PageList<ChunkPage>(newPager());
      let model: ChunkPage[] = [];
      for (const [step, [replaced, length, isStored]] of steps.entries()) {
        const start = Math.max(model.length - replaced, 0);
        const pages = Array.from({ length }, (_, at) => new ChunkPage(Uint8Array.of(step, at >> 8, at)));
        list = await list.replaceFrom(start, pages);
        if (isStored) list = await stored(list);
        model = [...model.slice(0, start), ...pages];
      }
      const texts = (pages: (ChunkPage | undefined)[]) => pages.map((page) => page?.bytes.join());
      ok(list.count === model.length);
      deepStrictEqual(texts(await list.load([...model.keys()])), texts(model));
      deepStrictEqual(texts(model.map((_, at) => list.peek(at))), texts(model));
    }),
    15,
  );
});

test('the cache counts what it holds, and never holds more than its budget', () => {
  const anyCall = fc.tuple(fc.constantFrom('set', 'set', 'get', 'delete'), fc.nat(20), fc.nat(3000));
  return holds(
    fc.property(fc.nat(10_000), fc.array(anyCall, { size: 'medium' }), (budget, calls) => {
      const cache = new PageCache(budget);
      for (const [call, id, length] of calls) {
        if (call === 'set') cache.set(id, new ChunkPage(new Uint8Array(length)));
        else cache[call](id);
        ok(cache.bytes <= budget);
      }
      const weights = Array.from({ length: 21 }, (_, id) => cache.get(id)?.weight ?? 0);
      ok(cache.bytes === weights.reduce((sum, weight) => sum + weight));
    }),
  );
});

test('a page that is in use outlasts a scan through the cache', () => {
  const cache = new PageCache(10_000);
  for (let id = 0; id < 500; id++) {
    cache.set(id, new ChunkPage(new Uint8Array(100)));
    expect(cache.get(0)).toBeDefined();
  }
});
