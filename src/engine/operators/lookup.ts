/** Joins rows with a quad pattern, by probing an index. */
import { columnsOf, LAYOUT } from '../../ids/layout.ts';
import { DEFAULT_GRAPH_ID, NO_ID } from '../../ids/reserved.ts';
import { compareRows, passingArray } from '../../ids/rows.ts';
import { type Batch, columnOf, keepRows, type Operator, pickColumns } from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Action, Check, QuadShape, Way } from '../physical.ts';
import type { Variable } from '../plan.ts';
import type { Probe } from '../source/quad-source.ts';

/** Tests the row at an offset, which was found for a row of the input. */
type Test = (rows: Uint32Array, at: number, input: Batch, inputRow: number) => boolean;

function testFor(check: Check): Test {
  const { column } = check;
  switch (check.kind) {
    case 'id': {
      const { id } = check;
      return (rows, at) => rows[at + column] === id;
    }
    case 'input': {
      const { variable } = check;
      return (rows, at, input, row) => rows[at + column] === (input.columns[variable] as Uint32Array)[row];
    }
    case 'column': {
      const { other } = check;
      return (rows, at) => rows[at + column] === rows[at + other];
    }
    case 'graphs': {
      if (check.graphs === 'named') return (rows, at) => rows[at + column] !== DEFAULT_GRAPH_ID;
      const graphs = new Set(check.graphs);
      return (rows, at) => graphs.has(rows[at + column]);
    }
  }
}

/** With the graph last, the copies of a triple are neighbours, so one remembered row finds them. */
function firstCopyOnly(): Test {
  const last = new Uint32Array(3);
  let lastInputRow = -1;
  return (rows, at, _input, inputRow) => {
    if (inputRow === lastInputRow && compareRows(rows, at, last, 0, 3) === 0) return false;
    for (let column = 0; column < 3; column++) last[column] = rows[at + column];
    lastInputRow = inputRow;
    return true;
  };
}

/** Moves the rows that pass every test to the front, and gives their number. */
function keepPassing({ rows, sources }: Probe, found: number, tests: readonly Test[], input: Batch): number {
  let count = 0;
  for (let row = 0; row < found; row++) {
    let passed = 0;
    while (passed < tests.length && tests[passed](rows, row * 4, input, sources[row])) passed++;
    if (passed < tests.length) continue;
    for (let column = 0; column < 4; column++) rows[count * 4 + column] = rows[row * 4 + column];
    sources[count++] = sources[row];
  }
  return count;
}

function keysFor(input: Batch, { constants, variables }: QuadShape, { index, length }: Way): Uint32Array {
  const keys = passingArray(input.length * length);
  for (let column = 0; column < length; column++) {
    const position = LAYOUT[index][column];
    const id = constants[position];
    const ids = id === NO_ID ? input.columns[variables[position] as Variable] : undefined;
    for (let row = 0; row < input.length; row++) keys[row * length + column] = ids ? ids[row] : id;
  }
  return keys;
}

/** For rows that all bind the same variables of the pattern. */
function lookUpOneWay(
  { source, pacer }: Execution,
  { shape, mayDropRepeats }: Action<'lookup'>,
  way: Way,
  keep: readonly Variable[],
): Operator {
  const places = columnsOf(way.index);
  const outputs: [variable: Variable, column: number][] = [];
  shape.variables.forEach((variable, position) => {
    if (variable !== undefined && !way.bound[position] && keep.includes(variable))
      outputs.push([variable, places[position]]);
  });
  const checks = way.checks.map(testFor);
  const firstOnly = mayDropRepeats && outputs.length === 0 && checks.length === 0;
  return async function* (batches) {
    const probe = source.probe(way.index, way.length, firstOnly);
    for await (const input of batches) {
      const tests = shape.merged ? [...checks, firstCopyOnly()] : checks;
      for (probe.start(keysFor(input, shape, way), input.length); !probe.isDone; ) {
        const found = await probe.next();
        const count = tests.length === 0 ? found : keepPassing(probe, found, tests, input);
        if (count > 0) {
          const columns = pickColumns(input, keep, probe.sources, count);
          for (const [variable, column] of outputs)
            columns[variable] = columnOf(probe.rows, 4, column, count);
          yield { length: count, columns };
        }
        if (pacer.due) await pacer.pause();
      }
    }
  };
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

/** Rows that bind different variables of the pattern are looked up in different ways. */
export function lookUp(execution: Execution, action: Action<'lookup'>, keep: readonly Variable[]): Operator {
  const { ways, shape } = action;
  if (ways.length === 1) return lookUpOneWay(execution, action, ways[0], keep);
  const byMask = new Map(ways.map((way) => [maskOf(way.bound), lookUpOneWay(execution, action, way, keep)]));
  const among = Math.max(...byMask.keys());
  return async function* (batches) {
    for await (const batch of batches) {
      const masks = boundMasks(batch, shape.variables, among);
      for (const mask of new Set(masks))
        yield* (byMask.get(mask) as Operator)([keepRows(batch, batch.columns.keys(), masks, mask) as Batch]);
    }
  };
}
