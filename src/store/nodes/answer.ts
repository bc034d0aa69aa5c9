/** The nodes that a query gives, as ids: all of them, or those among some candidates. */
import { singleColumn } from '../../engine/batch.ts';
import { build } from '../../engine/build/build.ts';
import { Execution } from '../../engine/execution.ts';
import type { Operator } from '../../engine/operator.ts';
import { type Pipeline, pipelinesOf } from '../../engine/physical.ts';
import type { Query } from '../../engine/plan.ts';
import { physicalPlanOf } from '../../engine/planning.ts';
import { runBatches } from '../../engine/run.ts';
import { sourceOf } from '../../engine/source/stored-source.ts';
import type { NodeQuery } from '../../node-access.ts';
import type { Pacer } from '../../pacer.ts';
import { prepare } from '../../sparql/prepare.ts';
import type { QueryRequest, Request } from '../../sparql/request.ts';
import type { State } from '../../storage/state.ts';

interface Forms {
  readonly whole: Query;
  readonly fed: Query;
}

/** The engine keeps its plans by the identity of a query. */
const forms = new WeakMap<Query, Forms>();

function formsOf(query: Query): Forms {
  const { plan: input, outputs } = query;
  const found = forms.get(query) ?? {
    whole: { ...query, plan: { kind: 'distinct', input, variables: outputs } },
    fed: { ...query, fed: outputs[0] },
  };
  forms.set(query, found);
  return found;
}

function mostRows(pipeline: Pipeline): number {
  let most = 0;
  for (const { action, rows } of pipeline) most = Math.max(most, rows, ...pipelinesOf(action).map(mostRows));
  return most;
}

/** Whoever makes one must close it. */
export class Answer {
  readonly #execution: Execution;
  readonly #forms: Forms;
  #test: Operator | undefined;

  private constructor(execution: Execution, query: Query) {
    this.#execution = execution;
    this.#forms = formsOf(query);
  }

  static async to({ text, bindings }: NodeQuery, state: State, pacer: Pacer): Promise<Answer> {
    const { query, substitutes } = (await prepare(text, { bindings }, pacer)) as Request & QueryRequest;
    return new Answer(new Execution(sourceOf(state), pacer, { substitutes }), query);
  }

  /** The most rows that a step is expected to give on the way to all the nodes. */
  async cost(): Promise<number> {
    return mostRows(await physicalPlanOf(this.#execution, this.#forms.whole));
  }

  async *all(): AsyncGenerator<Uint32Array> {
    const { whole } = this.#forms;
    for await (const { columns, length } of runBatches(this.#execution, whole))
      yield (columns[whole.outputs[0]] as Uint32Array).slice(0, length);
  }

  /** The candidates must be a batch or fewer. */
  async among(candidates: Uint32Array): Promise<Set<number>> {
    const [execution, { fed }] = [this.#execution, this.#forms];
    const [node] = fed.outputs;
    const passed = new Set<number>();
    if (candidates.length === 0) return passed;
    this.#test ??= await build(execution, await physicalPlanOf(execution, fed));
    for await (const { columns, length } of this.#test([singleColumn(node, candidates)])) {
      const ids = columns[node] as Uint32Array;
      for (let at = 0; at < length; at++) passed.add(ids[at]);
    }
    return passed;
  }

  close(): void {
    this.#execution.close();
  }
}
