/** Copy-on-write changes to a tree. One pass serves a single row and a bulk load alike. */

import { editRows, searchRows } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import type { Branch, Ref } from '../pages/page.ts';
import { damaged } from '../pages/records.ts';
import {
  branchesOf,
  copyIntoLeaves,
  leavesOf,
  type Node,
  type Piece,
  rebalance,
  spanOf,
  withChild,
} from './level.ts';
import { Tree } from './tree.ts';

export type Action = 'insert' | 'remove';

interface Edit {
  readonly tree: Tree;
  readonly action: Action;
  readonly pacer: Pacer;
  readonly effective: Uint32Array[] | undefined;
}

/** Splits sorted rows among the children in which they belong. */
function distribute(branch: Branch, rows: Uint32Array): { child: number; rows: Uint32Array }[] {
  const { keys, width } = branch;
  const [children, count] = [branch.children.length, rows.length / width];
  const shares = [];
  for (let from = 0; from < count; ) {
    const child = searchRows(keys, width, 1, children, rows, from * width, width, 1) - 1;
    const to =
      child + 1 < children ? searchRows(rows, width, from, count, keys, (child + 1) * width, width) : count;
    shares.push({ child, rows: to - from === count ? rows : rows.subarray(from * width, to * width) });
    from = to;
  }
  return shares;
}

function isUnderfull(piece: Piece, { leafRows, pager: { tuning } }: Tree): piece is Node {
  if (piece.kind === 'span') return false;
  return piece.kind === 'leaf' ? piece.count <= leafRows / 4 : piece.children.length <= tuning.fanout / 4;
}

/** Takes the node at one end of a row of pieces, reading it if it is an old one. */
async function takeNode(pieces: Piece[], end: 'first' | 'last', { pager }: Tree): Promise<Node> {
  const piece = (end === 'first' ? pieces.shift() : pieces.pop()) as Piece;
  if (piece.kind !== 'span') return piece;
  const { branch, from, to } = piece;
  if (to - from > 1 && end === 'first') pieces.unshift(spanOf(branch, from + 1, to));
  if (to - from > 1 && end === 'last') pieces.push(spanOf(branch, from, to - 1));
  return (await pager.load<Node>([branch.children[end === 'first' ? from : to - 1]]))[0];
}

/** Joins each node that has become too small with a neighbour. */
async function mergeUnderfull(pieces: Piece[], tree: Tree): Promise<Piece[]> {
  const [{ leafRows }, { fanout }] = [tree, tree.pager.tuning];
  const merged: Piece[] = [];
  for (let piece = pieces.shift(); piece; piece = pieces.shift()) {
    if (!isUnderfull(piece, tree)) merged.push(piece);
    else if (merged.length > 0)
      merged.push(...rebalance(await takeNode(merged, 'last', tree), piece, leafRows, fanout));
    else if (pieces.length > 0)
      merged.push(...rebalance(piece, await takeNode(pieces, 'first', tree), leafRows, fanout));
    else merged.push(piece);
  }
  return merged;
}

/** The nodes that take the place of `node`, or `undefined` if it stays as it is. */
async function rewrite(node: Node, rows: Uint32Array, edit: Edit): Promise<Node[] | undefined> {
  const { tree, action, pacer } = edit;
  const { pager, width } = tree;
  if (node.width !== width) throw damaged(pager.backend, 'a tree holds a page of another shape');
  if (node.kind === 'leaf') {
    const edited = editRows(node.rows, width, rows, action, edit.effective);
    return edited === node.rows ? undefined : leavesOf(edited, width, tree.leafRows);
  }
  const shares = distribute(node, rows);
  const children = await pager.load<Node>(shares.map(({ child }) => node.children[child]));
  const pieces: Piece[] = [];
  let next = 0;
  for (const [at, share] of shares.entries()) {
    if (at > 0 && pacer.due) await pacer.pause();
    const replacement = await rewrite(children[at], share.rows, edit);
    if (!replacement) continue;
    const isSimple = shares.length === 1 && replacement.length === 1;
    if (isSimple && (action === 'insert' || !isUnderfull(replacement[0], tree)))
      return [withChild(node, share.child, replacement[0])];
    if (share.child > next) pieces.push(spanOf(node, next, share.child));
    for (const piece of replacement) pieces.push(piece);
    next = share.child + 1;
  }
  if (next === 0) return undefined;
  if (next < node.children.length) pieces.push(spanOf(node, next));
  return branchesOf(
    action === 'remove' ? await mergeUnderfull(pieces, tree) : pieces,
    width,
    pager.tuning.fanout,
  );
}

/** The tree over a row of nodes of the given height, made as tall or as short as they need. */
async function treeOver(nodes: readonly Node[], nodeHeight: number, { pager, width }: Tree): Promise<Tree> {
  if (nodes.length === 0) return new Tree(pager, width);
  let [level, height] = [nodes, nodeHeight];
  for (; level.length > 1; height++) level = branchesOf(level, width, pager.tuning.fanout);
  let node = level[0];
  let root: Ref = node;
  for (; node.kind === 'branch' && node.children.length === 1; height--) {
    root = node.children[0];
    [node] = await pager.load<Node>([root]);
  }
  return new Tree(pager, width, root, height, node.count);
}

/**
 * The tree with sorted, distinct rows put in or taken out; the same tree if that changes nothing.
 * The rows that made a difference are added to `effective`, in order, and may be `rows` itself.
 */
export async function editTree(
  tree: Tree,
  action: Action,
  rows: Uint32Array,
  pacer: Pacer,
  effective?: Uint32Array[],
): Promise<Tree> {
  if (rows.length === 0) return tree;
  if (tree.root === undefined) {
    if (action === 'remove') return tree;
    effective?.push(rows);
    return treeOver(copyIntoLeaves(rows, tree.width, tree.leafRows), 0, tree);
  }
  const [root] = await tree.pager.load<Node>([tree.root]);
  const nodes = await rewrite(root, rows, { tree, action, pacer, effective });
  return nodes ? treeOver(nodes, tree.height, tree) : tree;
}
