/** Makes to some trees the change that lies between two others. What that leaves alone stays shared. */
import { concatRows } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import {
  givenUp,
  isLive,
  isSameDeclaration,
  kindOf,
  withFreshIndexes,
  withTrees,
} from '../derived/derived.ts';
import type { IndexKind } from '../derived/kind.ts';
import type { PageSink } from '../pages/page-writer.ts';
import { relievePart } from '../pages/part.ts';
import { type Content, type DerivedIndex, QUAD_INDEXES, relieve, type State } from '../state.ts';
import { type Difference, diffTrees } from '../tree/diff.ts';
import { editTree } from '../tree/edit.ts';
import { Tree } from '../tree/tree.ts';

const ALL_COLUMNS = [0, 1, 2, 3];

/** Gives rows other ids in some columns, in a way that keeps their order. It may drop rows. */
export type Renumber = (rows: Uint32Array, width: number, idColumns: readonly number[]) => Uint32Array;

interface Step<T> {
  readonly from: T;
  readonly to: T;
  readonly renumber?: Renumber | undefined;
}

/** `start` must have the rows of `from`, renumbered. */
export async function followTree(
  start: Tree,
  { from, to, renumber }: Step<Tree>,
  idColumns: readonly number[],
  sink: PageSink,
  pacer: Pacer,
): Promise<Tree> {
  let [tree, parts, length] = [start, [] as Difference[], 0];
  const rowsOf = (side: keyof Difference): Uint32Array => {
    const rows = concatRows(parts.map((part) => part[side]));
    return renumber?.(rows, tree.width, idColumns) ?? rows;
  };
  const apply = async (): Promise<void> => {
    tree = await editTree(tree, 'remove', rowsOf('removed'), pacer);
    tree = await relievePart(await editTree(tree, 'insert', rowsOf('added'), pacer), sink, pacer);
    [parts, length] = [[], 0];
  };
  for await (const part of diffTrees(from, to)) {
    parts.push(part);
    length += part.added.buffer.byteLength + part.removed.buffer.byteLength;
    if (length >= tree.pager.tuning.runQuads) await apply();
    await pacer.pause();
  }
  await apply();
  return tree;
}

/** Whether the rows of one index can be followed in another. */
function isLike(
  index: DerivedIndex,
  kind: IndexKind,
  other: DerivedIndex | undefined,
): other is DerivedIndex {
  const fitOf = (each: DerivedIndex): string => JSON.stringify(each.fit ?? null);
  return (
    other !== undefined &&
    isSameDeclaration(index, other) &&
    isLive(other, kind) &&
    fitOf(index) === fitOf(other)
  );
}

/**
 * `start` with the quads of `to`. It must have those of `from`, renumbered. It keeps its own derived indexes, which may
 * refuse the quads, unless it is to have those of `like`.
 */
export async function followContent(
  start: State,
  { from, to, renumber }: Step<Content>,
  sink: PageSink,
  pacer: Pacer,
  like: Content = start,
): Promise<State> {
  let state = start;
  for (const name of QUAD_INDEXES) {
    const tree = await followTree(
      state[name],
      { from: from[name], to: to[name], renumber },
      ALL_COLUMNS,
      sink,
      pacer,
    );
    state = await relieve({ ...state, [name]: tree }, sink, pacer);
  }
  const derived: [string, DerivedIndex][] = [];
  for (const [name, index] of Object.entries(like.derived)) {
    const [own, source, target] = [start, from, to].map(
      (content) => content.derived[name] as DerivedIndex | undefined,
    );
    const kind = await kindOf(index);
    if (!kind || !isLike(index, kind, target)) {
      derived.push([name, givenUp(index)]);
      continue;
    }
    const goesOn = isLike(index, kind, own) && isLike(index, kind, source);
    const trees: Tree[] = [];
    for (const [at, { width, idColumns }] of kind.shapesOf(index.definition).entries()) {
      const step = {
        from: goesOn ? source.trees[at] : new Tree(to.spog.pager, width),
        to: target.trees[at],
        renumber,
      };
      trees.push(
        await followTree(
          goesOn ? own.trees[at] : new Tree(start.spog.pager, width),
          step,
          idColumns,
          sink,
          pacer,
        ),
      );
    }
    derived.push([name, withTrees(index, kind, trees)]);
  }
  return withFreshIndexes(
    { ...state, derived: Object.fromEntries(derived), prefixes: like.prefixes },
    sink,
    like === start,
    pacer,
  );
}
