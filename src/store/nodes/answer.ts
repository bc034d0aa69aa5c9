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
import { Domain } from './domain.ts';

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
  readonly domain: Domain;
  readonly #query: NodeQuery;
  readonly #pacer: Pacer;
  #run: readonly [Execution, Forms] | undefined;
  #test: Operator | undefined;

  private constructor(query: NodeQuery, domain: Domain, pacer: Pacer) {
    this.domain = domain;
    this.#query = query;
    this.#pacer = pacer;
  }

  static async to(query: NodeQuery, state: State, pacer: Pacer): Promise<Answer> {
    return new Answer(query, await Domain.of(state, query), pacer);
  }

  /** The most rows that a step is expected to give on the way to all the nodes. */
  async cost(): Promise<number> {
    if (!this.#query.hasConditions) return this.domain.size;
    const [execution, { whole }] = await this.#start();
    return mostRows(await physicalPlanOf(execution, whole));
  }

  /** The nodes that meet the conditions. Only those that `domain.complete` keeps are in the answer. */
  async *selected(): AsyncGenerator<Uint32Array> {
    const [execution, { whole }] = await this.#start();
    for await (const { columns, length } of runBatches(execution, whole))
      yield (columns[whole.outputs[0]] as Uint32Array).slice(0, length);
  }

  /** Those of the candidates that are in the answer, in their order. They must be a batch or fewer. */
  async among(candidates: Uint32Array): Promise<Uint32Array> {
    if (!this.#query.hasConditions || candidates.length === 0) return this.domain.complete(candidates);
    const [execution, { fed }] = await this.#start();
    const [node] = fed.outputs;
    const passed = new Set<number>();
    this.#test ??= await build(execution, await physicalPlanOf(execution, fed));
    for await (const { columns, length } of this.#test([singleColumn(node, candidates)])) {
      const ids = columns[node] as Uint32Array;
      for (let at = 0; at < length; at++) passed.add(ids[at]);
    }
    return this.domain.complete(candidates.filter((id) => passed.has(id)));
  }

  close(): void {
    this.#run?.[0].close();
  }

  async #start(): Promise<readonly [Execution, Forms]> {
    if (this.#run) return this.#run;
    const { text, bindings } = this.#query;
    const { query, substitutes } = (await prepare(text, { bindings }, this.#pacer)) as Request & QueryRequest;
    this.#run = [new Execution(sourceOf(this.domain.state), this.#pacer, { substitutes }), formsOf(query)];
    return this.#run;
  }
}
