import { compareRows, concatRows } from '../../ids/rows.ts';
import { Branch, dirtyBytes, Leaf, type Ref } from '../pages/page.ts';

export type Node = Leaf | Branch;

/** The children `from` up to `to` of an existing branch. */
interface Span {
  readonly kind: 'span';
  readonly branch: Branch;
  readonly from: number;
  readonly to: number;
}

/** Part of a row of siblings: a new node, or a stretch of old ones that need not be read. */
export type Piece = Node | Span;

export function spanOf(branch: Branch, from = 0, to = branch.children.length): Span {
  return { kind: 'span', branch, from, to };
}

/** Calls `make` for the fewest ranges of at most `most` items, as equal as can be, that cover `count`. */
function evenly<T>(count: number, most: number, make: (from: number, to: number) => T): T[] {
  const parts = Math.ceil(count / most);
  const made: T[] = [];
  for (let part = 0; part < parts; part++) {
    made.push(make(Math.floor((part * count) / parts), Math.floor(((part + 1) * count) / parts)));
  }
  return made;
}

export function copyIntoLeaves(rows: Uint32Array, width: number, leafRows: number): Leaf[] {
  return evenly(
    rows.length / width,
    leafRows,
    (from, to) => new Leaf(width, rows.slice(from * width, to * width)),
  );
}

/** As `copyIntoLeaves`, for rows that will not change. */
export function leavesOf(rows: Uint32Array, width: number, leafRows: number): Leaf[] {
  // A leaf that is a view would keep the whole of a larger array alive.
  const fits =
    rows.length > 0 && rows.length <= leafRows * width && rows.buffer.byteLength <= 2 * rows.byteLength;
  return fits ? [new Leaf(width, rows)] : copyIntoLeaves(rows, width, leafRows);
}

/** One branch, of any size, over the pieces. */
function joinPieces(pieces: readonly Piece[], width: number): Branch {
  const size = pieces.reduce((sum, piece) => sum + (piece.kind === 'span' ? piece.to - piece.from : 1), 0);
  const children: Ref[] = [];
  const keys = new Uint32Array(size * width);
  const ends = new Float64Array(size);
  let total = 0;
  for (const piece of pieces) {
    if (piece.kind === 'span') {
      const { branch, from, to } = piece;
      keys.set(branch.keys.subarray(from * width, to * width), children.length * width);
      const shift = total - branch.startOf(from);
      for (let child = from; child < to; child++) {
        total = branch.ends[child] + shift;
        ends[children.push(branch.children[child]) - 1] = total;
      }
    } else {
      const first = piece.kind === 'leaf' ? piece.rows : piece.keys;
      for (let column = 0; column < width; column++) keys[children.length * width + column] = first[column];
      total += piece.count;
      ends[children.push(piece) - 1] = total;
    }
  }
  return new Branch(width, children, keys, ends);
}

export function branchesOf(pieces: readonly Piece[], width: number, fanout: number): Branch[] {
  const whole = joinPieces(pieces, width);
  const size = whole.children.length;
  if (size > 0 && size <= fanout) return [whole];
  return evenly(size, fanout, (from, to) => joinPieces([spanOf(whole, from, to)], width));
}

/** The branch with one child replaced by one node, which is all that most small commits do. */
export function withChild(branch: Branch, child: number, node: Node): Branch {
  const { width } = branch;
  const first = node.kind === 'leaf' ? node.rows : node.keys;
  let { keys } = branch;
  if (compareRows(keys, child * width, first, 0, width) !== 0) {
    keys = keys.slice();
    keys.set(first.subarray(0, width), child * width);
  }
  const ends = branch.ends.slice();
  const growth = node.count - (ends[child] - branch.startOf(child));
  for (let at = child; at < ends.length; at++) ends[at] += growth;
  const children = branch.children.slice();
  children[child] = node;
  return new Branch(
    width,
    children,
    keys,
    ends,
    branch.dirtyBelow - dirtyBytes(branch.children[child]) + dirtyBytes(node),
  );
}

/** Two neighbours as one node, or as two of equal size. */
export function rebalance(left: Node, right: Node, leafRows: number, fanout: number): Node[] {
  if (left.kind === 'leaf')
    return leavesOf(concatRows([left.rows, (right as Leaf).rows]), left.width, leafRows);
  return branchesOf([spanOf(left), spanOf(right as Branch)], left.width, fanout);
}
