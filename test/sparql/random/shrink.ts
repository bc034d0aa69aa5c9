/** Makes a failing case small. Candidates need not be valid: an invalid one fails in another way, and is dropped. */
import type { Request } from '../reference/syntax.ts';
import type { Case } from './cases.ts';
import { PLAIN_STYLE } from './style.ts';

type Tree = Readonly<Record<string, unknown>>;

const MOST_CANDIDATES = 1500;

/** The lists that can lose an item, and how many items each needs. */
const SHORTEST: Readonly<Record<string, number>> = {
  elements: 0,
  triples: 1,
  branches: 1,
  properties: 0,
  rows: 0,
  columns: 1,
  groupBy: 0,
  having: 0,
  orderBy: 0,
  operations: 1,
  template: 0,
  quads: 0,
  deletes: 0,
  inserts: 0,
  merged: 0,
  named: 0,
  forward: 0,
  backward: 0,
};

const OPTIONAL_FIELDS = [
  'bindings',
  'unionGraph',
  'from',
  'using',
  'with',
  'graph',
  'values',
  'limit',
  'offset',
  'orderBy',
  'isDistinct',
  'isDescending',
  'annotation',
  'reifier',
  'separator',
];

/** The fields whose content can take the place of their node. */
const STAND_INS = ['operands', 'path', 'left', 'right', 'branches', 'where'];

/** The list less one stretch, the longest stretches first. */
function* shorter<T>(items: readonly T[]): Generator<T[]> {
  for (let size = Math.ceil(items.length / 2); size > 0; size >>= 1)
    for (let at = 0; at < items.length; at += size) yield items.toSpliced(at, size);
}

function* simplerLists(field: string, items: readonly Tree[]): Generator<unknown[]> {
  for (const list of shorter(items)) if (list.length >= (SHORTEST[field] ?? Infinity)) yield list;
  for (const [at, item] of items.entries()) {
    if (field === 'elements' && item.pattern) yield items.with(at, item.pattern as Tree);
    if (field === 'elements' && item.elements) yield items.toSpliced(at, 1, ...(item.elements as Tree[]));
    if (field !== 'rows') for (const simpler of simplerTrees(item)) yield items.with(at, simpler as Tree);
  }
}

function* simplerTrees(part: unknown, isRoot = false): Generator<unknown> {
  if (typeof part !== 'object' || part === null || 'key' in part) return;
  const tree = part as Tree;
  if (!isRoot)
    for (const field of STAND_INS) if (tree[field] && tree.kind !== 'modify') yield* [tree[field]].flat();
  if (tree.columns) yield { kind: 'select', where: tree.where };
  for (const field of OPTIONAL_FIELDS)
    if (tree[field] !== undefined && tree[field] !== false) yield { ...tree, [field]: undefined };
  for (const [field, child] of Object.entries(tree))
    for (const simpler of Array.isArray(child)
      ? simplerLists(field, child)
      : simplerTrees(child, field === 'select'))
      yield { ...tree, [field]: simpler };
}

function* simplerStyles(start: Case): Generator<Case> {
  for (const [field, plain] of Object.entries(PLAIN_STYLE))
    if (start.style[field as keyof typeof PLAIN_STYLE] !== plain)
      yield { ...start, style: { ...start.style, [field]: plain } };
}

function* simplerRequests(start: Case): Generator<Case> {
  for (const request of simplerTrees(start.request)) yield { ...start, request: request as Request };
}

function* simplerData(start: Case): Generator<Case> {
  for (const quads of shorter(start.quads)) yield { ...start, quads };
}

function halves(start: Case): Case[] {
  const middle = start.quads.length >> 1;
  return middle > 0
    ? [start.quads.slice(0, middle), start.quads.slice(middle)].map((quads) => ({ ...start, quads }))
    : [];
}

export async function shrink(start: Case, fails: (candidate: Case) => Promise<boolean>): Promise<Case> {
  let smallest = start;
  let candidatesLeft = MOST_CANDIDATES;

  async function takesOne(candidates: Iterable<Case>): Promise<boolean> {
    for (const candidate of candidates) {
      // A candidate on large data takes as long as many on small data.
      candidatesLeft -= Math.max(1, candidate.quads.length / 100);
      if (candidatesLeft < 0) break;
      if (!(await fails(candidate))) continue;
      smallest = candidate;
      return true;
    }
    return false;
  }

  // Halving the data first makes all that follows cheaper.
  while (await takesOne(halves(smallest)));
  for (let before: Case | undefined; before !== smallest; ) {
    before = smallest;
    for (const simpler of [simplerStyles, simplerRequests, simplerData])
      while (await takesOne(simpler(smallest)));
  }
  return smallest;
}
