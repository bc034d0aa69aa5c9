/** Chooses the order and the method of joins, greedily. */
import type { Variable } from '../plan.ts';
import { covers, NONE, overlaps, type VariableSet } from '../variable-set.ts';
import { type Dependence, PROBE_COST } from './apart.ts';
import { collapsed, type Estimate, joined, joinedRows, resized } from './estimate.ts';
import type { Flow } from './line.ts';
import type { Link } from './links.ts';

interface Part extends Dependence {
  readonly estimate: Estimate;
  readonly certain: VariableSet;
  readonly possible: VariableSet;
}

export interface Leaf<Member> extends Part {
  readonly kind: 'leaf';
  /** `undefined` for the rows that come in. */
  readonly member: Member | undefined;
  readonly seekable: VariableSet;
  /** Of a pattern in which none stands twice, the variables of its triple. */
  readonly triple: VariableSet;
  /** Whether it is a pattern with so few quads that looking it up for each row is as good as holding them. */
  readonly isTiny: boolean;
}

/** How two parts are joined. */
interface Method<Member> {
  /** Whether the rows of `left` are fed into `right`. Otherwise `right` runs on its own, into a hash table. */
  readonly probes: boolean;
  /** The equality on which they meet, besides their shared variables. */
  readonly link: Link | undefined;
  /** The patterns that close a cycle through the one variable that `right` adds, and are intersected with it. */
  readonly closers: readonly Leaf<Member>[];
  readonly rows: number;
  readonly cost: number;
}

export interface Pair<Member> extends Part, Method<Member> {
  readonly kind: 'pair';
  readonly left: JoinTree<Member>;
  readonly right: JoinTree<Member>;
  readonly holdsInput: boolean;
}

export type JoinTree<Member> = Leaf<Member> | Pair<Member>;

/** The equalities among the parts. */
export interface Links {
  readonly list: readonly Link[];
  /** The variables that only one part can bind, and so are settled as soon as that one is joined. */
  readonly unshared: VariableSet;
  /** A product of fewer rows is only filtered. */
  readonly leastRows: number;
}

/** Up to this many parts, every pair is weighed at each turn. */
const EXHAUSTIVE_UP_TO = 12;

/** What one row costs, relative to scanning it. */
const BUILD_COST = 2;
const KEY_COST = 2;
const INTERSECTION_COST = 0.25;

/** Fewer open paths than this are simply probed. */
const LEAST_INTERSECTED = 256;

/** A cross product comes only after every join. */
const PRODUCT_PENALTY = 1e40;

const NO_CLOSERS: readonly never[] = [];

function holdsInput<Member>(tree: JoinTree<Member>): boolean {
  return tree.kind === 'pair' ? tree.holdsInput : tree.member === undefined;
}

/** The cheaper of probing and hashing, with `share` of `left` streaming. */
function methodOn<Member>(
  link: Link | undefined,
  left: JoinTree<Member>,
  right: JoinTree<Member>,
  share = 1,
): Method<Member> {
  const [leftRows, rightRows] = [left.estimate.rows * share, right.estimate.rows];
  const scan = left.kind === 'leaf' && !holdsInput(left) ? leftRows : 0;
  let hashing = leftRows + rightRows * (right.kind === 'leaf' ? BUILD_COST + 1 : BUILD_COST);
  let [rows, known] = [joinedRows(left.estimate, right.estimate), left.possible];
  if (link) {
    const { near, far } = link;
    rows /= Math.max(
      collapsed(left.estimate, near.variables).rows,
      collapsed(right.estimate, far.variables).rows,
      1,
    );
    hashing += (leftRows + rightRows) * KEY_COST;
    known = far.expression.kind === 'variable' ? far.variables : NONE;
  }
  const probes =
    right.kind === 'leaf' &&
    (overlaps(known, right.seekable) || (right.isTiny && !link)) &&
    leftRows * PROBE_COST <= hashing + 1024;
  const cost = scan + (probes ? leftRows * PROBE_COST : hashing) + rows + 1;
  return {
    probes,
    link,
    closers: NO_CLOSERS,
    rows,
    cost: link || overlaps(left.possible, right.possible) ? cost : cost * PRODUCT_PENALTY,
  };
}

/** The intersection of `right` with those of the other parts that close a cycle through it, if some do. */
function intersection<Member>(
  left: JoinTree<Member>,
  right: Leaf<Member>,
  others: readonly JoinTree<Member>[],
): Method<Member> | undefined {
  const added = right.triple & ~left.certain;
  if (
    added === NONE ||
    added === right.triple ||
    (added & (added - 1n)) !== NONE ||
    overlaps(added, left.possible)
  )
    return undefined;
  const closers = others.filter(
    (other): other is Leaf<Member> =>
      other.kind === 'leaf' &&
      other !== right &&
      other.triple !== added &&
      (other.triple & ~left.certain) === added,
  );
  if (closers.length === 0) return undefined;
  const open = joined(left.estimate, right.estimate);
  const { rows } = closers.reduce((estimate, closer) => joined(estimate, closer.estimate), open);
  const reading = [right, ...closers].reduce(
    (sum, { estimate }) => sum + Math.min(estimate.rows, joinedRows(left.estimate, estimate)),
    0,
  );
  // Reading the closers' lists whole must cost little more than probing them would.
  if (open.rows < LEAST_INTERSECTED || reading > open.rows * PROBE_COST * (closers.length + 1))
    return undefined;
  const cost = left.estimate.rows * (closers.length + 2) + reading + open.rows * INTERSECTION_COST + rows + 1;
  return { probes: true, link: undefined, closers, rows, cost };
}

function cheapestMethod<Member>(
  left: JoinTree<Member>,
  right: JoinTree<Member>,
  links: Links,
  others: readonly JoinTree<Member>[],
): Method<Member> {
  let best = methodOn(undefined, left, right);
  const settles = ({ certain, possible }: Part, variables: VariableSet): boolean =>
    covers(certain | (possible & links.unshared), variables);
  for (const link of best.rows < links.leastRows ? [] : links.list) {
    const method =
      settles(left, link.near.variables) && settles(right, link.far.variables)
        ? methodOn(link, left, right)
        : best;
    if (method.cost < best.cost) best = method;
  }
  const closing = right.kind === 'leaf' && others.length > 2 ? intersection(left, right, others) : undefined;
  // It also spares the joins with the closers, and is never much worse than probing, however skewed the data.
  return closing && (best.probes || closing.cost < best.cost * 2)
    ? { ...closing, cost: Math.min(closing.cost, best.cost - 1) }
    : best;
}

function paired<Member>(
  left: JoinTree<Member>,
  right: JoinTree<Member>,
  method: Method<Member>,
): Pair<Member> {
  let { estimate, certain, possible, mentioned } = left;
  for (const part of [right, ...method.closers]) {
    estimate = joined(estimate, part.estimate);
    certain |= part.certain;
    possible |= part.possible;
    mentioned |= part.mentioned;
  }
  const { probes, link, closers, rows, cost } = method;
  return {
    kind: 'pair',
    left,
    right,
    probes,
    link,
    closers,
    rows,
    cost,
    holdsInput: holdsInput(left),
    estimate: link ? resized(estimate, rows) : estimate,
    certain,
    possible,
    mentioned,
    sensitive: left.sensitive | right.sensitive,
    isVolatile: left.isVolatile || right.isVolatile,
  };
}

function cheapestPair<Member>(
  parts: readonly JoinTree<Member>[],
  lefts: readonly JoinTree<Member>[],
  links: Links,
): Pair<Member> {
  let best: [JoinTree<Member>, JoinTree<Member>, Method<Member>] | undefined;
  for (const left of lefts) {
    for (const right of parts) {
      if (right === left || holdsInput(right)) continue;
      const isProduct = links.list.length === 0 && !overlaps(left.possible, right.possible);
      if (isProduct && best && best[2].cost < PRODUCT_PENALTY) continue;
      const method = cheapestMethod(left, right, links, parts);
      if (!best || method.cost < best[2].cost) best = [left, right, method];
    }
  }
  return paired(...(best as NonNullable<typeof best>));
}

/** Always the cheapest pair next, so the tree may be bushy, unless it must grow from the input. */
function greedyTree<Member>(
  leaves: readonly Leaf<Member>[],
  links: Links,
  fromInput: boolean,
): JoinTree<Member> {
  let parts: JoinTree<Member>[] = [...leaves];
  while (parts.length > 1) {
    const pair = cheapestPair(parts, fromInput ? parts.filter(holdsInput) : parts, links);
    const used = [pair.left, pair.right, ...pair.closers];
    parts = [...parts.filter((part) => !used.includes(part)), pair];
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
function chain<Member>(leaves: readonly Leaf<Member>[], links: Links): JoinTree<Member> {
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
    tree = tree ? paired(tree, next, cheapestMethod(tree, next, links, [])) : next;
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
    (left, pair) => ({
      ...pair,
      left,
      probes: pair.probes || methodOn(pair.link, left, pair.right, share).probes,
    }),
    first,
  );
}

/**
 * Joins all the parts, of which at most one is the input. That one ends up leftmost. Rather than meet a table of
 * more than `tableRows`, its rows probe wherever they can.
 */
export function orderJoins<Member>(
  leaves: readonly Leaf<Member>[],
  links: Links,
  limit = Infinity,
  tableRows = Infinity,
): JoinTree<Member> {
  if (leaves.length === 1) return leaves[0];
  const sorted = leaves.toSorted((a, b) => b.estimate.rows - a.estimate.rows);
  const isFew = sorted.length <= EXHAUSTIVE_UP_TO;
  const tree = isFew ? greedyTree(sorted, links, false) : chain(sorted, links);
  if (
    holdsInput(tree) &&
    spineOf(tree)[1].some(({ probes, right }) => !probes && right.estimate.rows > tableRows)
  )
    return underLimit(isFew ? greedyTree(sorted, links, true) : tree, 0);
  return limit < tree.estimate.rows ? underLimit(tree, limit / tree.estimate.rows) : tree;
}

export function inputLeaf<Member>({ estimate, certain, possible }: Flow): Leaf<Member> {
  const unread = {
    mentioned: NONE,
    sensitive: NONE,
    seekable: NONE,
    triple: NONE,
    isTiny: false,
    isVolatile: false,
  };
  return { kind: 'leaf', member: undefined, estimate, certain, possible, ...unread };
}
