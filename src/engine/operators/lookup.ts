/** Joins rows with a quad pattern, by probing an index. */

import { type Access, LAYOUT } from '../../ids/layout.ts';
import { DEFAULT_GRAPH_ID, NO_ID } from '../../ids/reserved.ts';
import { compareRows, passingArray } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import {
  type Batch,
  type Batches,
  batchOf,
  columnOf,
  gatherWeights,
  idsOf,
  keepRows,
  multiplied,
  pickColumns,
  UNIT_INPUT,
} from '../batch.ts';
import type { Execution } from '../execution.ts';
import { expanded } from '../operator.ts';
import type { Check, QuadShape, Way } from '../physical.ts';
import type { Variable } from '../plan.ts';
import type { Probe, QuadSource } from '../source/quad-source.ts';

/** Clears the flags of the rows that fail. */
type Test = (probe: Probe, flags: Uint8Array, input: Batch) => void;

function testFor(check: Check, { constants }: QuadShape): Test {
  const { column } = check;
  switch (check.kind) {
    case 'constant':
      return ({ rows }, flags) => {
        const id = constants[check.position];
        for (let row = 0; row < flags.length; row++) if (rows[row * 4 + column] !== id) flags[row] = 0;
      };
    case 'input':
      return ({ rows, sources }, flags, input) => {
        const ids = idsOf(input, check.variable);
        for (let row = 0; row < flags.length; row++)
          if (rows[row * 4 + column] !== ids[sources[row]]) flags[row] = 0;
      };
    case 'column':
      return ({ rows }, flags) => {
        const { other } = check;
        for (let row = 0; row < flags.length; row++)
          if (rows[row * 4 + column] !== rows[row * 4 + other]) flags[row] = 0;
      };
    case 'graphs': {
      const isIn = check.graphs !== 'named';
      const graphs = new Set(check.graphs === 'named' ? [DEFAULT_GRAPH_ID] : check.graphs);
      return ({ rows }, flags) => {
        for (let row = 0; row < flags.length; row++)
          if (graphs.has(rows[row * 4 + column]) !== isIn) flags[row] = 0;
      };
    }
  }
}

/** With the graph last, the copies of a triple are neighbours, so one remembered row finds them. */
function firstCopyOnly(): Test {
  const last = new Uint32Array(3);
  let lastSource = -1;
  return ({ rows, sources }, flags) => {
    for (let row = 0; row < flags.length; row++) {
      if (flags[row] === 0) continue;
      if (sources[row] === lastSource && compareRows(rows, row * 4, last, 0, 3) === 0) flags[row] = 0;
      for (let column = 0; column < 3; column++) last[column] = rows[row * 4 + column];
      lastSource = sources[row];
    }
  };
}

/**
 * Moves the flagged rows to the front, and gives their number. Neighbours that agree in their first `span`
 * columns become one row, which has the sum of their weights.
 */
function compact(
  { rows, sources }: Probe,
  flags: Uint8Array,
  span: number,
  weights: Float64Array | undefined,
): number {
  let count = 0;
  for (let row = 0; row < flags.length; row++) {
    if (flags[row] === 0) continue;
    const mayRepeat = span < 4 && count > 0 && sources[row] === sources[count - 1];
    const last = Math.max(span - 1, 0);
    if (
      mayRepeat &&
      (span === 0 || rows[row * 4 + last] === rows[count * 4 - 4 + last]) &&
      compareRows(rows, row * 4, rows, count * 4 - 4, span) === 0
    ) {
      if (weights) weights[count - 1] += weights[row];
      continue;
    }
    if (weights) weights[count] = weights[row];
    for (let column = 0; count < row && column < 4; column++)
      rows[count * 4 + column] = rows[row * 4 + column];
    sources[count++] = sources[row];
  }
  return count;
}

/** `undefined` if all are 1. */
function weightsOf(counts: Uint32Array, length: number): Float64Array | undefined {
  let first = 0;
  while (first < length && counts[first] === 1) first++;
  if (first === length) return undefined;
  const weights = new Float64Array(length);
  for (let row = 0; row < length; row++) weights[row] = counts[row];
  return weights;
}

export function keysFor(
  input: Batch,
  { constants, variables }: QuadShape,
  { index, length }: Access,
): Uint32Array {
  const keys = passingArray(input.length * length);
  for (let column = 0; column < length; column++) {
    const position = LAYOUT[index][column];
    const id = constants[position];
    const ids = id === NO_ID ? input.columns[variables[position] as Variable] : undefined;
    if (ids) for (let row = 0, at = column; at < keys.length; at += length) keys[at] = ids[row++];
    else for (let at = column; at < keys.length; at += length) keys[at] = id;
  }
  return keys;
}

/** How to look up a pattern, for rows that all bind the same variables of it. */
export interface Lookup {
  readonly shape: QuadShape;
  readonly way: Way;
  readonly isCounted: boolean;
  readonly keep: readonly Variable[];
}

/** One run of a look-up, which is given one batch after another. */
class Scan {
  readonly probe: Probe;
  readonly #lookup: Lookup;
  readonly #countsRuns: boolean;
  #tests: Test[] = [];
  #input = UNIT_INPUT[0];

  constructor(source: QuadSource, lookup: Lookup) {
    const { way, isCounted } = lookup;
    this.#countsRuns = isCounted && way.probedSpan < 4;
    this.probe = source.probe(way.index, way.length, way.probedSpan, this.#countsRuns);
    this.#lookup = lookup;
  }

  start(input: Batch): void {
    const { shape, way } = this.#lookup;
    this.#input = input;
    this.#tests = [];
    for (const check of way.checks) this.#tests.push(testFor(check, shape));
    if (shape.merged) this.#tests.push(firstCopyOnly());
    this.probe.start(keysFor(input, shape, way), input.length);
  }

  /** The rows that the probe has just found, with those that they stem from. */
  joined(found: number): Batch | undefined {
    const { shape, way, isCounted, keep } = this.#lookup;
    const { index, length, bound, span, probedSpan } = way;
    const { probe } = this;
    const input = this.#input;
    const tests = this.#tests;
    let weights = this.#countsRuns ? weightsOf(probe.counts, found) : undefined;
    if (isCounted && span < probedSpan) weights ??= new Float64Array(found).fill(1);
    let count = found;
    if (tests.length > 0) {
      const flags = new Uint8Array(found).fill(1);
      for (const test of tests) test(probe, flags, input);
      count = compact(probe, flags, span, weights);
    }
    if (count === 0) return undefined;
    const { sources } = probe;
    // Where no row has two matches, it may be that each has one.
    const isWhole = probedSpan === length && count === input.length;
    const columns = isWhole ? input.columns.slice() : pickColumns(input, keep, sources, count);
    for (let column = 0; column < 4; column++) {
      const position = LAYOUT[index][column];
      const variable = shape.variables[position];
      if (variable !== undefined && !bound[position] && keep.includes(variable))
        columns[variable] = columnOf(probe.rows, 4, column, count);
    }
    const before = isWhole ? input.weights : gatherWeights(input.weights, sources, count);
    return batchOf(count, columns, multiplied(weights?.subarray(0, count), before));
  }
}

async function* throughAll(input: Batch, scans: readonly Scan[], pacer: Pacer): AsyncGenerator<Batch> {
  scans[0].start(input);
  for (let depth = 0; depth >= 0; ) {
    const scan = scans[depth];
    if (scan.probe.isDone) {
      depth--;
      continue;
    }
    const found = scan.probe.next();
    const batch = scan.joined(typeof found === 'number' ? found : await found);
    if (batch && depth + 1 < scans.length) scans[++depth].start(batch);
    else if (batch) yield batch;
    if (pacer.due) await pacer.pause();
  }
}

/** Does some look-ups one after another, in one loop: a generator for each would cost more than a small one does. */
export function lookUp(
  input: Batches,
  { source, pacer }: Execution,
  lookups: readonly Lookup[],
): AsyncIterable<Batch> {
  const scans: Scan[] = [];
  for (const lookup of lookups) scans.push(new Scan(source, lookup));
  return expanded(input, (batch) => throughAll(batch, scans, pacer));
}

const maskOf = (bound: readonly boolean[]): number =>
  bound.reduce((mask, isBound, position) => mask | (Number(isBound) << position), 0);

/** For each row, a bit for each position of `among` whose variable the row binds. */
function boundMasks(
  { length, columns }: Batch,
  variables: QuadShape['variables'],
  among: number,
): Uint8Array {
  const masks = new Uint8Array(length);
  variables.forEach((variable, position) => {
    const column = among & (1 << position) ? columns[variable as Variable] : undefined;
    if (column) for (let row = 0; row < length; row++) if (column[row] !== NO_ID) masks[row] |= 1 << position;
  });
  return masks;
}

/** One look-up, for rows that bind different variables of its pattern. */
export async function* lookUpInSeveralWays(
  input: Batches,
  execution: Execution,
  ways: readonly Lookup[],
): AsyncGenerator<Batch> {
  const byMask = new Map(ways.map((lookup) => [maskOf(lookup.way.bound), lookup]));
  const among = Math.max(...byMask.keys());
  for await (const batch of input) {
    const masks = boundMasks(batch, ways[0].shape.variables, among);
    for (const mask of new Set(masks)) {
      const rows = keepRows(batch, batch.columns.keys(), masks, mask) as Batch;
      yield* lookUp([rows], execution, [byMask.get(mask) as Lookup]);
    }
  }
}
