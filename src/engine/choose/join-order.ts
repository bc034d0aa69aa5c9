/** Chooses the order and the method of joins, greedily. */
import type { Variable } from '../plan.ts';
import { NONE, overlaps, type VariableSet } from '../variable-set.ts';
import type { Dependence } from './apart.ts';
import { type Estimate, joined, joinedRows } from './estimate.ts';

interface Part extends Dependence {
  readonly estimate: Estimate;
  readonly possible: VariableSet;
}

export interface Leaf<Member> extends Part {
  readonly kind: 'leaf';
  /** `undefined` for the rows that come in. */
  readonly member: Member | undefined;
  readonly seekable: VariableSet;
}

export interface Pair<Member> extends Part {
  readonly kind: 'pair';
  readonly left: JoinTree<Member>;
  readonly right: JoinTree<Member>;
  /** Whether the rows of `left` are fed into `right`. Otherwise `right` runs on its own, into a hash table. */
  readonly probes: boolean;
  readonly holdsInput: boolean;
}

export type JoinTree<Member> = Leaf<Member> | Pair<Member>;

/** Up to this many parts, every pair is weighed at each turn. */
const EXHAUSTIVE_UP_TO = 12;

/** What one row costs, relative to scanning it. */
const PROBE_COST = 3;
const BUILD_COST = 2;

function holdsInput<Member>(tree: JoinTree<Member>): boolean {
  return tree.kind === 'pair' ? tree.holdsInput : tree.member === undefined;
}

/** The cheaper way to join two parts with `share` of `left` streaming, and what it costs besides the output. */
function cheaperWay<Member>(
  left: JoinTree<Member>,
  right: JoinTree<Member>,
  share = 1,
): { probes: boolean; cost: number } {
  const [leftRows, rightRows] = [left.estimate.rows * share, right.estimate.rows];
  const scan = left.kind === 'leaf' && !holdsInput(left) ? leftRows : 0;
  const hashing = leftRows + rightRows * (right.kind === 'leaf' ? BUILD_COST + 1 : BUILD_COST);
  const canProbe = right.kind === 'leaf' && overlaps(left.possible, right.seekable);
  const probes = canProbe && leftRows * PROBE_COST <= hashing + 1024;
  return { probes, cost: scan + (probes ? leftRows * PROBE_COST : hashing) };
}

function paired<Member>(left: JoinTree<Member>, right: JoinTree<Member>): Pair<Member> {
  return {
    kind: 'pair',
    left,
    right,
    probes: cheaperWay(left, right).probes,
    holdsInput: holdsInput(left),
    estimate: joined(left.estimate, right.estimate),
    possible: left.possible | right.possible,
    mentioned: left.mentioned | right.mentioned,
    sensitive: left.sensitive | right.sensitive,
    isVolatile: left.isVolatile || right.isVolatile,
  };
}

function cheapestPair<Member>(parts: readonly JoinTree<Member>[]): Pair<Member> {
  let best: JoinTree<Member>[] = [];
  let bestCost = Infinity;
  for (let first = 1; first < parts.length; first++) {
    for (let second = 0; second < first; second++) {
      const [a, b] = [parts[first], parts[second]];
      // A cross product comes only after every join.
      const penalty = overlaps(a.possible, b.possible) ? 1 : 1e40;
      const output = joinedRows(a.estimate, b.estimate) + 1;
      if (output * penalty >= bestCost) continue;
      for (const [left, right] of [
        [b, a],
        [a, b],
      ]) {
        const cost = holdsInput(right) ? Infinity : (cheaperWay(left, right).cost + output) * penalty;
        if (cost < bestCost) [best, bestCost] = [[left, right], cost];
      }
    }
  }
  return paired(best[0], best[1]);
}

/** Always the cheapest pair next, so the tree may be bushy. */
function bushyTree<Member>(leaves: readonly Leaf<Member>[]): JoinTree<Member> {
  let parts: JoinTree<Member>[] = [...leaves];
  while (parts.length > 1) {
    const pair = cheapestPair(parts);
    parts = [...parts.filter((part) => part !== pair.left && part !== pair.right), pair];
  }
  return parts[0];
}

/** Inserts into a list that is sorted with the smallest `rows` last. */
function insertSorted<Entry extends { readonly rows: number }>(list: Entry[], entry: Entry): void {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (list[middle].rows > entry.rows) low = middle + 1;
    else high = middle;
  }
  list.splice(low, 0, entry);
}

/** Always that part next which shares a variable and adds the fewest rows to each row so far. */
function chain<Member>(leaves: readonly Leaf<Member>[]): JoinTree<Member> {
  const waiting = new Map(leaves.map((leaf) => [leaf, leaf.estimate.rows]));
  const users = new Map<Variable, Leaf<Member>[]>();
  for (const leaf of leaves)
    for (const variable of leaf.estimate.distinct.keys()) {
      if (!users.get(variable)?.push(leaf)) users.set(variable, [leaf]);
    }
  const unconnected = [...leaves];
  const connected: { leaf: Leaf<Member>; rows: number }[] = [];
  let tree: JoinTree<Member> | undefined;
  for (let next = leaves.find(holdsInput); waiting.size > 0; next = undefined) {
    next ??= connected.pop()?.leaf ?? (unconnected.pop() as Leaf<Member>);
    if (!waiting.delete(next)) continue;
    tree = tree ? paired(tree, next) : next;
    for (const variable of next.estimate.distinct.keys()) {
      for (const leaf of users.get(variable) ?? []) {
        if (!waiting.has(leaf)) continue;
        const rows = (waiting.get(leaf) as number) / (leaf.estimate.distinct.get(variable) as number);
        waiting.set(leaf, rows);
        insertSorted(connected, { leaf, rows });
      }
      users.delete(variable);
    }
  }
  return tree as JoinTree<Member>;
}

/** The leftmost leaf of a tree, and the pairs above it from the bottom up: the way that rows stream. */
export function spineOf<Member>(tree: JoinTree<Member>): [Leaf<Member>, Pair<Member>[]] {
  const pairs: Pair<Member>[] = [];
  let part = tree;
  for (; part.kind === 'pair'; part = part.left) pairs.push(part);
  return [part, pairs.reverse()];
}

/** A hash table is built whole however few rows are wanted, so under a limit probing pays sooner. */
function underLimit<Member>(tree: JoinTree<Member>, share: number): JoinTree<Member> {
  const [first, pairs] = spineOf(tree);
  return pairs.reduce<JoinTree<Member>>(
    (left, pair) => ({ ...pair, left, probes: cheaperWay(left, pair.right, share).probes }),
    first,
  );
}

/** Joins all the parts, of which at most one is the input. That one ends up leftmost. */
export function orderJoins<Member>(leaves: readonly Leaf<Member>[], limit = Infinity): JoinTree<Member> {
  if (leaves.length === 1) return leaves[0];
  const sorted = leaves.toSorted((a, b) => b.estimate.rows - a.estimate.rows);
  const tree = sorted.length <= EXHAUSTIVE_UP_TO ? bushyTree(sorted) : chain(sorted);
  return limit < tree.estimate.rows ? underLimit(tree, limit / tree.estimate.rows) : tree;
}

export function inputLeaf<Member>(estimate: Estimate, possible: VariableSet): Leaf<Member> {
  const unread = { mentioned: NONE, sensitive: NONE, seekable: NONE, isVolatile: false };
  return { kind: 'leaf', member: undefined, estimate, possible, ...unread };
}
