/** Chooses the order of joins: greedily, always the cheapest pair next, so the tree may be bushy. */
import { type Estimate, joined, joinedRows, sharesVariable } from './estimate.ts';
import { type VariableSet, within } from './facts.ts';

export type JoinTree<Member> =
  /** The rows that come in. */
  | { readonly kind: 'input'; readonly estimate: Estimate }
  | {
      readonly kind: 'member';
      readonly estimate: Estimate;
      readonly member: Member;
      readonly seekable: VariableSet;
    }
  | {
      readonly kind: 'join';
      readonly estimate: Estimate;
      readonly left: JoinTree<Member>;
      readonly right: JoinTree<Member>;
      /** Whether the rows of `left` are fed into `right`. Otherwise `right` runs on its own, into a hash table. */
      readonly probes: boolean;
    };

/** With more parts than this, only pairs with the latest join are weighed. */
const EXHAUSTIVE_UP_TO = 24;

/** What one row costs, relative to scanning it. */
const PROBE_COST = 3;
const BUILD_COST = 2;

function holdsInput<Member>(tree: JoinTree<Member>): boolean {
  return tree.kind === 'input' || (tree.kind === 'join' && holdsInput(tree.left));
}

interface Choice<Member> {
  readonly left: JoinTree<Member>;
  readonly right: JoinTree<Member>;
  readonly probes: boolean;
  readonly cost: number;
}

/** The cheaper way to join two parts with `left` streaming, and what it costs besides the output. */
function cheaperWay<Member>(left: JoinTree<Member>, right: JoinTree<Member>): Choice<Member> {
  const [leftRows, rightRows] = [left.estimate.rows, right.estimate.rows];
  const scan = left.kind === 'member' ? leftRows : 0;
  const hashing = leftRows + rightRows * (right.kind === 'member' ? BUILD_COST + 1 : BUILD_COST);
  const canProbe =
    right.kind === 'member' && within(left.estimate.distinct.keys(), right.seekable).length > 0;
  const probes = canProbe && leftRows * PROBE_COST <= hashing + 1024;
  return { left, right, probes, cost: scan + (probes ? leftRows * PROBE_COST : hashing) };
}

function cheapestPair<Member>(parts: readonly JoinTree<Member>[]): Choice<Member> {
  let best: Choice<Member> | undefined;
  let bestCost = Infinity;
  for (let first = parts.length > EXHAUSTIVE_UP_TO ? parts.length - 1 : 1; first < parts.length; first++) {
    for (let second = 0; second < first; second++) {
      const [a, b] = [parts[first], parts[second]];
      // A cross product comes only after every join.
      const penalty = sharesVariable(a.estimate, b.estimate) ? 1 : 1e40;
      const output = joinedRows(a.estimate, b.estimate) + 1;
      if (output * penalty >= bestCost) continue;
      for (const [left, right] of [
        [b, a],
        [a, b],
      ]) {
        const way = holdsInput(right) ? undefined : cheaperWay(left, right);
        if (way && (way.cost + output) * penalty < bestCost)
          [best, bestCost] = [way, (way.cost + output) * penalty];
      }
    }
  }
  return best as Choice<Member>;
}

/** Joins all the parts, of which at most one is the input. That one ends up leftmost. */
export function orderJoins<Member>(leaves: readonly JoinTree<Member>[]): JoinTree<Member> {
  let parts = leaves.toSorted((a, b) => b.estimate.rows - a.estimate.rows);
  while (parts.length > 1) {
    const { left, right, probes } = cheapestPair(parts);
    parts = parts.filter((part) => part !== left && part !== right);
    parts.push({ kind: 'join', left, right, probes, estimate: joined(left.estimate, right.estimate) });
  }
  return parts[0];
}
