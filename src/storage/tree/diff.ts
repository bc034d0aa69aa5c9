import { concatRows, editRows, NO_ROWS } from '../../ids/rows.ts';
import type { Leaf, Ref } from '../pages/page.ts';
import { childrenOf } from './leaves.ts';
import { inLockStep } from './merge.ts';
import type { Tree } from './tree.ts';

const LEAVES_AT_ONCE = 16;

/** Sorted rows that only the later tree has, and those that only the earlier one has. */
export interface Difference {
  readonly added: Uint32Array;
  readonly removed: Uint32Array;
}

/** A difference in parts. */
export type Differences = AsyncIterable<Difference> | Iterable<Difference>;

/** The leaves of each tree, in order, that are not under a page that the two share. */
async function unsharedLeaves(trees: readonly [Tree, Tree], prefix: Uint32Array): Promise<Ref[][]> {
  let levels: Ref[][] = [[], []];
  for (let height = Math.max(trees[0].height, trees[1].height); height >= 0; height--) {
    levels = await Promise.all(
      trees.map((tree, side) =>
        tree.height === height && tree.root !== undefined
          ? [tree.root]
          : childrenOf(tree, levels[side], prefix),
      ),
    );
    const sets = levels.map((refs) => new Set(refs));
    levels = levels.map((refs, side) => refs.filter((ref) => !sets[1 - side].has(ref)));
  }
  return levels;
}

async function* rowsIn({ pager }: Tree, leaves: readonly Ref[]): AsyncGenerator<Uint32Array> {
  for (let at = 0; at < leaves.length; at += LEAVES_AT_ONCE) {
    yield concatRows((await pager.load<Leaf>(leaves.slice(at, at + LEAVES_AT_ONCE))).map(({ rows }) => rows));
  }
}

/**
 * How two versions of a tree differ, in order and in parts, at a cost that follows the difference. With a
 * prefix, that is true only of the rows that start with it, and the caller must drop the others.
 */
export async function* diffTrees(before: Tree, after: Tree, prefix = NO_ROWS): AsyncGenerator<Difference> {
  const { width } = after;
  const streams = (await unsharedLeaves([before, after], prefix)).map((leaves) => rowsIn(after, leaves));
  for await (const [old, current] of inLockStep(streams, width)) {
    yield {
      added: editRows(current, width, old, 'remove'),
      removed: editRows(old, width, current, 'remove'),
    };
  }
}
