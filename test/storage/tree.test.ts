import { deepStrictEqual, ok } from 'node:assert';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { NO_ROWS } from '../../src/ids/rows.ts';
import { Pacer } from '../../src/pacer.ts';
import type { Ref } from '../../src/storage/pages/page.ts';
import type { Pager } from '../../src/storage/pages/pager.ts';
import { Cursor, rangeOf } from '../../src/storage/tree/cursor.ts';
import { type Action, editTree } from '../../src/storage/tree/edit.ts';
import type { Node } from '../../src/storage/tree/level.ts';
import { mergeStreams } from '../../src/storage/tree/merge.ts';
import { containsKeys, Probe, scanPrefix } from '../../src/storage/tree/probe.ts';
import { Tree } from '../../src/storage/tree/tree.ts';
import { WatchedBackend } from '../backend/places.ts';
import { holds } from '../support.ts';
import {
  anyRow,
  anyRows,
  compare,
  countsByFirstColumn,
  flat,
  newPager,
  type Row,
  rowsOf,
  sortedSet,
  split,
  stored,
} from './support.ts';

const WIDTH = 3;

const edit = (tree: Tree, action: Action, rows: Row[], effective?: Uint32Array[]): Promise<Tree> =>
  editTree(tree, action, flat(rows), new Pacer(), effective);

const treeOf = async (rows: Row[], pager: Pager): Promise<Tree> =>
  stored(await edit(new Tree(pager, WIDTH), 'insert', rows));

const counting = (length: number): Row[] => Array.from({ length }, (_, at) => [at, 0, 0]);

/** The rows of each leaf below a node, whose depth, size, keys and counts are checked on the way. */
async function checkedLeaves(pager: Pager, ref: Ref | undefined, height: number): Promise<Row[][]> {
  if (ref === undefined) return [];
  const [node] = await pager.load<Node>([ref]);
  ok(node.kind === (height === 0 ? 'leaf' : 'branch') && node.count > 0);
  if (node.kind === 'leaf') {
    ok(node.count <= pager.tuning.leafRows);
    return [split(node.rows, WIDTH)];
  }
  ok(node.children.length <= pager.tuning.fanout);
  const below = await Promise.all(node.children.map((child) => checkedLeaves(pager, child, height - 1)));
  deepStrictEqual(
    split(node.keys, WIDTH),
    below.map((leaves) => leaves[0][0]),
  );
  deepStrictEqual(
    [...node.ends],
    below.map((_, at) => below.slice(0, at + 1).flat(2).length),
  );
  return below.flat();
}

const anyPager = fc
  .record({
    leafRows: fc.constantFrom(4, 9),
    fanout: fc.constantFrom(4, 9),
    cacheBytes: fc.constantFrom(0, 2000, 1e9),
  })
  .map((tuning) => () => newPager(tuning));
const anySet = anyRows(WIDTH).map(sortedSet);
const anyKey = fc.nat(WIDTH).chain(anyRow);

describe('editing a tree', () => {
  const anyEdit = fc.record({
    action: fc.constantFrom<Action>('insert', 'remove'),
    rows: fc.oneof(anyRows(WIDTH, 3), anyRows(WIDTH, 120)),
    /** A stretch of the rows that are present, so that whole subtrees go. */
    present: fc.tuple(fc.nat(60), fc.nat(200)),
    isStored: fc.boolean(),
  });

  test('agrees with a set, keeps the invariants, and leaves earlier versions as they were', () =>
    holds(
      fc.asyncProperty(anyPager, fc.array(anyEdit, { minLength: 4 }), async (pagerOf, edits) => {
        const versions = [{ tree: new Tree(pagerOf(), WIDTH), model: [] as Row[] }];
        for (const { action, rows, present, isStored } of edits) {
          const { tree, model } = versions[versions.length - 1];
          const given = sortedSet([...rows, ...model.slice(...present)]);
          const had = new Set(model.map(String));
          const changed = given.filter((row) => had.has(String(row)) === (action === 'remove'));
          const effective: Uint32Array[] = [];
          const next = await edit(tree, action, given, effective);
          deepStrictEqual(
            effective.flatMap((part) => split(part, WIDTH)),
            changed,
          );
          ok((next === tree) === (changed.length === 0));
          const gone = new Set(action === 'remove' ? changed.map(String) : []);
          const after = sortedSet([...model, ...changed]).filter((row) => !gone.has(String(row)));
          versions.push({ tree: isStored ? await stored(next) : next, model: after });
        }
        for (const { tree, model } of versions) {
          deepStrictEqual((await checkedLeaves(tree.pager, tree.root, tree.height)).flat(), model);
          ok(tree.count === model.length);
        }
      }),
    ));

  test.each([1, 7, 1000])('merges thinned pages when rows go %i at a time', async (step) => {
    const rows = counting(1000);
    let tree = await treeOf(rows, newPager({ leafRows: 16, fanout: 8 }));
    const doomed = rows.filter((_, at) => at % 50 !== 0);
    for (let at = 0; at < doomed.length; at += step)
      tree = await edit(tree, 'remove', doomed.slice(at, at + step));
    const leaves = await checkedLeaves(tree.pager, tree.root, tree.height);
    expect(leaves.flat()).toHaveLength(20);
    expect(leaves.length).toBeLessThanOrEqual(8);
    expect(tree.height).toBeLessThanOrEqual(2);
  });
});

describe('reading a tree, with any size of cache', () => {
  test('a cursor finds the rank of any key and the row of any rank, wherever it was', () =>
    holds(
      fc.asyncProperty(
        anyPager,
        anySet,
        fc.array(fc.tuple(anyKey, fc.constantFrom<0 | 1 | 'rank'>(0, 1, 'rank'), fc.nat()), {
          size: 'medium',
        }),
        async (pagerOf, rows, moves) => {
          const cursor = new Cursor(await treeOf(rows, pagerOf()));
          for (const [key, past, number] of moves) {
            if (past !== 'rank') {
              while (!cursor.seek(flat([[9], key]), 1, key.length, past)) await cursor.fetch();
              ok(cursor.rank === rows.filter((row) => compare(row, key) < past).length);
            } else if (rows.length > 0) {
              while (!cursor.seekRank(number % rows.length)) await cursor.fetch();
              deepStrictEqual(
                [...cursor.rows.subarray(cursor.at, cursor.at + WIDTH)],
                rows[number % rows.length],
              );
            }
          }
        },
      ),
    ));

  test('a range holds the rows between two keys', () =>
    holds(
      fc.asyncProperty(anyPager, anySet, anyKey, anyKey, async (pagerOf, rows, low, high) => {
        const { start, end } = await rangeOf(await treeOf(rows, pagerOf()), flat([low]), flat([high]));
        deepStrictEqual(
          rows.slice(start, end),
          rows.filter((row) => compare(row, low) >= 0 && compare(row, high) <= 0),
        );
      }),
    ));

  // Rows of four, with many keys in one leaf, have loops of their own.
  test.each([3, 4])('a probe of rows of %i finds the runs of each key, also when started again', (width) => {
    const anyDense = (length: number, maxLength: number) =>
      fc.array(fc.tuple(...[1, 1, 12, 30].slice(4 - width, 4 - width + length).map((most) => fc.nat(most))), {
        maxLength,
        size: 'max',
      });
    const anyCase = fc.nat(width).chain((length) =>
      fc.record({
        length: fc.constant(length),
        span: fc.integer({ min: length, max: width }),
        isCounted: fc.boolean(),
        given: fc.oneof(anyRows(length, 30), anyDense(length, 60)),
        rows: fc.oneof(anyRows(width), anyDense(width, 900)).map(sortedSet),
        leafRows: fc.constantFrom(4, 9, 100),
        cacheBytes: fc.constantFrom(0, 2000, 1e9),
      }),
    );
    return holds(
      fc.asyncProperty(anyCase, async ({ length, span, isCounted, given, rows, ...tuning }) => {
        const tree = await stored(await edit(new Tree(newPager(tuning), width), 'insert', rows));
        const runsOf = (key: Row): Row[] => {
          const runs = new Map<string, Row[]>();
          for (const row of rows.filter((each) => compare(each, key) === 0))
            runs.set(String(row.slice(0, span)), [...(runs.get(String(row.slice(0, span))) ?? []), row]);
          return [...runs.values()].map((run) => [...run[0], isCounted ? run.length : 0]);
        };
        const probe = new Probe(tree, length, span, isCounted);
        for (const keys of [given, given.toSorted(compare)]) {
          const found: Row[] = [];
          probe.start(flat(keys), keys.length);
          for (let count = await probe.next(); count > 0; count = await probe.next())
            for (const [at, row] of split(probe.rows.subarray(0, count * width), width).entries())
              found.push([probe.sources[at], ...row, isCounted ? probe.counts[at] : 0]);
          deepStrictEqual(
            found,
            keys.flatMap((key, at) => runsOf(key).map((run) => [at, ...run])),
          );
        }
        if (length === 0) return;
        deepStrictEqual(
          [...(await containsKeys(tree, flat(given), length))],
          given.map((key) => Math.min(runsOf(key).length, 1)),
        );
      }),
      200,
    );
  });

  test('runs go on past one batch', async () => {
    const tree = await treeOf(counting(5000), newPager({ leafRows: 64 }));
    expect(await countsByFirstColumn(tree)).toEqual(counting(5000).map(([id]) => [id, 1]));
  });

  test('merging trees gives their union in order', () =>
    holds(
      fc.asyncProperty(anyPager, fc.array(anySet, { minLength: 1, maxLength: 14 }), async (pagerOf, sets) => {
        const pager = pagerOf();
        const trees = await Promise.all(sets.map((rows) => treeOf(rows, pager)));
        const batches: Uint32Array[] = [];
        for await (const rows of mergeStreams(
          trees.map((tree) => scanPrefix(tree, NO_ROWS)),
          trees[0].width,
          40,
        ))
          batches.push(rows.slice());
        deepStrictEqual(
          batches.flatMap((rows) => split(rows, WIDTH)),
          sortedSet(sets.flat()),
        );
      }),
      50,
    ));

  test.each([0, 1e9])(
    'scans and probes fetch pages together and do linear work with a cache of %i',
    async (cacheBytes) => {
      const backend = new WatchedBackend();
      const rows = counting(4000);
      const tree = await treeOf(rows, newPager({ leafRows: 16, fanout: 64, cacheBytes }, backend));
      expect(await rowsOf(tree)).toHaveLength(rows.length);
      expect(backend.reads).toBeLessThan(25);
      tree.pager.cache.clear();
      backend.reads = 0;
      const keys = rows.map((_, at) => rows[(at * 1237) % rows.length]).slice(0, 1000);
      const seek = vi.spyOn(Cursor.prototype, 'seek');
      expect(await containsKeys(tree, flat(keys), WIDTH)).not.toContain(0);
      const seeks = seek.mock.calls.length;
      seek.mockRestore();
      expect(backend.reads).toBeLessThan(25);
      expect(seeks).toBeLessThan(10 * keys.length);
    },
  );
});
