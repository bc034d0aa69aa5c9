import {
  type Access,
  accessTo,
  columnsOf,
  GRAPH,
  LAYOUT,
  OBJECT,
  PREDICATE,
  SUBJECT,
  tripleAccess,
} from '../../ids/layout.ts';
import { DEFAULT_GRAPH_ID } from '../../ids/reserved.ts';
import { compareRows, passingArray } from '../../ids/rows.ts';
import type { State } from '../../storage/state.ts';
import { Probe } from '../../storage/tree/probe.ts';
import { type Batch, type Batches, columnOf, pickColumns } from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Variable } from '../plan.ts';

/** A quad pattern in ids. Both lists go by position: subject, predicate, object, graph. */
export interface QuadShape {
  /** `NO_ID` where there is no constant. */
  readonly constants: readonly number[];
  readonly variables: readonly (Variable | undefined)[];
  /** The graphs that count, if those are neither all of them nor one constant. */
  readonly graphs: 'named' | ReadonlySet<number> | undefined;
  /** Whether the copies of one triple in several graphs count once. */
  readonly merged: boolean;
  /** Whether the constant graph is smaller than what the other constants select. */
  readonly graphIsNarrow: boolean;
}

export interface LookupOptions {
  /** The variables to pass on. */
  readonly keep: ReadonlySet<Variable>;
  /** Whether rows that agree in `keep` may be dropped. */
  readonly mayDropRepeats: boolean;
  /** The variable by which the next operator would like the rows sorted. */
  readonly sortBy?: Variable | undefined;
}

/** Tests the row at an offset, which was found for a row of the input. */
type Check = (rows: Uint32Array, at: number, input: Batch, inputRow: number) => boolean;

/** The index that serves a shape, given which positions have a variable that the input binds. */
export function chooseAccess(shape: QuadShape, bound: readonly boolean[], sortBy?: Variable): Access {
  const known = shape.constants.map((id, position) => id !== 0 || bound[position]);
  const inNamedGraphs = shape.graphs === 'named' || shape.constants[GRAPH] > DEFAULT_GRAPH_ID;
  if (inNamedGraphs && !known[SUBJECT] && !known[OBJECT] && !shape.merged) {
    if (!known[PREDICATE] || bound[GRAPH] || (shape.graphIsNarrow && !bound[PREDICATE]))
      return accessTo('gspo', known);
  }
  // Where there is a choice, constants come first: then all the probes fall in one short stretch.
  if (known[PREDICATE] && bound[SUBJECT] && shape.constants[OBJECT] !== 0) return accessTo('posg', known);
  if (sortBy !== undefined && !known[SUBJECT] && !known[OBJECT]) {
    if (sortBy === shape.variables[OBJECT]) return accessTo(known[PREDICATE] ? 'posg' : 'ospg', known);
    if (sortBy === shape.variables[PREDICATE]) return accessTo('psog', known);
  }
  return tripleAccess(known);
}

/** What is left to test once an index has supplied its prefix. */
export function checksFor(
  state: State,
  shape: QuadShape,
  bound: readonly boolean[],
  { index, length }: Access,
): Check[] {
  const { constants, variables, graphs } = shape;
  const columns = columnsOf(index);
  const checks: Check[] = [];
  for (const position of LAYOUT.spog) {
    const [column, id, variable] = [columns[position], constants[position], variables[position]];
    const holdsAlways = position === GRAPH && id === DEFAULT_GRAPH_ID && state.gspo.count === 0;
    if (id !== 0 && column >= length && !holdsAlways) checks.push((rows, at) => rows[at + column] === id);
    if (variable === undefined) continue;
    const first = columns[variables.indexOf(variable)];
    if (bound[position] && (column >= length || id !== 0)) {
      checks.push(
        (rows, at, input, row) => rows[at + column] === (input.columns[variable] as Uint32Array)[row],
      );
    } else if (!bound[position] && first !== column) {
      checks.push((rows, at) => rows[at + column] === rows[at + first]);
    }
  }
  const graph = columns[GRAPH];
  if (graphs === 'named' && index !== 'gspo')
    checks.push((rows, at) => rows[at + graph] !== DEFAULT_GRAPH_ID);
  if (typeof graphs === 'object') checks.push((rows, at) => graphs.has(rows[at + graph]));
  return checks;
}

/** Joins rows with a pattern by probing one index. All the rows bind the same of its variables. */
export class Lookup {
  readonly #execution: Execution;
  readonly #shape: QuadShape;
  readonly #access: Access;
  readonly #checks: Check[];
  readonly #firstOnly: boolean;
  readonly #carried: Variable[];
  /** The variables that the pattern binds, each with its column in the index. */
  readonly #outputs: [Variable, number][] = [];

  constructor(execution: Execution, shape: QuadShape, bound: readonly boolean[], options: LookupOptions) {
    this.#execution = execution;
    this.#shape = shape;
    this.#access = chooseAccess(shape, bound, options.sortBy);
    this.#checks = checksFor(execution.state, shape, bound, this.#access);
    const columns = columnsOf(this.#access.index);
    shape.variables.forEach((variable, position) => {
      if (variable === undefined || bound[position] || !options.keep.has(variable)) return;
      this.#outputs.push([variable, columns[position]]);
    });
    this.#carried = [...options.keep].filter(
      (kept) => !this.#outputs.some(([variable]) => variable === kept),
    );
    this.#firstOnly = options.mayDropRepeats && this.#outputs.length === 0 && this.#checks.length === 0;
  }

  async *run(batches: Batches): AsyncGenerator<Batch> {
    const { state, pacer } = this.#execution;
    const { index, length } = this.#access;
    const probe = new Probe(state[index], length, this.#firstOnly);
    for await (const input of batches) {
      const checks = this.#shape.merged ? [...this.#checks, firstCopyOnly()] : this.#checks;
      for (probe.start(this.#keys(input), input.length); !probe.isDone; ) {
        const found = await probe.next();
        const count = checks.length === 0 ? found : keepPassing(probe, found, checks, input);
        if (count > 0) {
          const columns = pickColumns(input, this.#carried, probe.sources, count);
          for (const [variable, column] of this.#outputs)
            columns[variable] = columnOf(probe.rows, 4, column, count);
          yield { length: count, columns };
        }
        if (pacer.due) await pacer.pause();
      }
    }
  }

  #keys(input: Batch): Uint32Array {
    const { index, length } = this.#access;
    const keys = passingArray(input.length * length);
    for (let column = 0; column < length; column++) {
      const position = LAYOUT[index][column];
      const id = this.#shape.constants[position];
      const ids = id === 0 ? input.columns[this.#shape.variables[position] as Variable] : undefined;
      for (let row = 0; row < input.length; row++) keys[row * length + column] = ids ? ids[row] : id;
    }
    return keys;
  }
}

/** With the graph last, the copies of a triple are neighbours, so one remembered row finds them. */
function firstCopyOnly(): Check {
  const last = new Uint32Array(3);
  let lastInputRow = -1;
  return (rows, at, _input, inputRow) => {
    if (inputRow === lastInputRow && compareRows(rows, at, last, 0, 3) === 0) return false;
    for (let column = 0; column < 3; column++) last[column] = rows[at + column];
    lastInputRow = inputRow;
    return true;
  };
}

/** Moves the rows that pass every check to the front, and gives their number. */
function keepPassing(
  { rows, sources }: Probe,
  found: number,
  checks: readonly Check[],
  input: Batch,
): number {
  let count = 0;
  for (let row = 0; row < found; row++) {
    let passed = 0;
    while (passed < checks.length && checks[passed](rows, row * 4, input, sources[row])) passed++;
    if (passed < checks.length) continue;
    for (let column = 0; column < 4; column++) rows[count * 4 + column] = rows[row * 4 + column];
    sources[count++] = sources[row];
  }
  return count;
}
