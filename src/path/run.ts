/** Runs traversals. This module and the engine behind it are loaded on first use. */
import { idsOf } from '../engine/batch.ts';
import { Execution } from '../engine/execution.ts';
import type { QueryLimits } from '../engine/memory.ts';
import { explainQuery, type Row, runBatches, runOnce, toRows } from '../engine/run.ts';
import { sourceOf } from '../engine/source/stored-source.ts';
import { concatRows } from '../ids/rows.ts';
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

  /** The ids of the distinct nodes of a traversal. */
  async nodeIds(steps: readonly Step[]): Promise<Uint32Array> {
    const query = queryOf([...steps, { kind: 'unique' }], 'nodes');
    const [execution, parts] = [this.#start(), [] as Uint32Array[]];
    try {
      for await (const batch of runBatches(execution, { ...query, comparesOutputs: true }))
        parts.push(idsOf(batch, query.outputs[0]).slice());
    } finally {
      execution.close();
    }
    return concatRows(parts);
  }

  explain(query: NamedQuery, analyze: boolean | undefined): Promise<string> {
    return explainQuery(this.#start(), query, analyze);
  }

  shortestPath(steps: readonly Step[], to: Value, via: Choice): Promise<Quad[] | undefined> {
    const execution = this.#start();
    return execution.closeAfter(shortestPath(execution, steps, to, via));
  }
}
