/** Runs traversals. This module and the engine behind it are loaded on first use. */
import { Execution } from '../engine/execution.ts';
import type { QueryLimits } from '../engine/memory.ts';
import { explainQuery, type Row, runOnce, toRows } from '../engine/run.ts';
import { sourceOf } from '../engine/source/stored-source.ts';
import type { Pacer } from '../pacer.ts';
import type { State } from '../storage/state.ts';
import type { Quad, Value } from '../value/value.ts';
import { type NamedQuery, queryOf } from './compile.ts';
import { shortestPath } from './shortest-path.ts';
import type { Choice, Step } from './step.ts';

export { queryOf };

/** Runs queries on one state, each with the same limits. */
export class Runner {
  readonly #start: () => Execution;

  constructor(state: State, pacer: Pacer, limits: QueryLimits | undefined) {
    this.#start = () => new Execution(sourceOf(state), pacer, limits);
  }

  /** For a query with one output. */
  values(query: NamedQuery): AsyncIterable<Value[]> {
    return runOnce(this.#start(), query, ({ values }) => values as Value[]);
  }

  rows(query: NamedQuery): AsyncIterable<Row[]> {
    return runOnce(this.#start(), query, (rows) => toRows(rows, query.names));
  }

  explain(query: NamedQuery, analyze: boolean | undefined): Promise<string> {
    return explainQuery(this.#start(), query, analyze);
  }

  shortestPath(steps: readonly Step[], to: Value, via: Choice): Promise<Quad[] | undefined> {
    const execution = this.#start();
    return execution.closeAfter(shortestPath(execution, steps, to, via));
  }
}
