/** Spares the look-ups in the dictionary that one call after another would repeat. */
import { DEFAULT_GRAPH_ID, NO_ID } from '../../ids/reserved.ts';
import { findValues } from '../../storage/dictionary/find.ts';
import type { State } from '../../storage/state.ts';
import { type IriValue, isResource, type Quad, type Value } from '../../value/value.ts';

const MOST_NODES = 16_384;

/** The ids of the nodes that were last handed out, since the next call mostly starts from those. */
export class NodeIds {
  readonly #ids = new Map<Value, number>();
  #state: State | undefined;

  note(state: State, ids: Uint32Array, values: readonly (Value | undefined)[]): void {
    if (state !== this.#state || this.#ids.size > MOST_NODES) this.#ids.clear();
    this.#state = state;
    for (let at = 0; at < values.length; at++) {
      const value = values[at];
      if (value && isResource(value)) this.#ids.set(value, ids[at]);
    }
  }

  /** As `findValues`. */
  async find(state: State, nodes: readonly Value[]): Promise<Uint32Array> {
    if (state !== this.#state) return findValues(state, nodes);
    const ids = new Uint32Array(nodes.map((node) => this.#ids.get(node) ?? NO_ID));
    return ids.includes(NO_ID) ? findValues(state, nodes) : ids;
  }
}

const constantIds = new WeakMap<State, Map<string, number>>();

/** The ids of a graph and of the IRIs of a definition. Those of a state are kept, as every call has the same few. */
export async function findConstants(
  state: State,
  graph: Quad['graph'],
  iris: readonly IriValue[],
): Promise<number[]> {
  const known = constantIds.get(state) ?? new Map<string, number>();
  const missing = iris.filter(({ value }) => !known.has(value));
  if (missing.length > 0) {
    for (const [at, id] of (await findValues(state, missing)).entries()) known.set(missing[at].value, id);
    constantIds.set(state, known);
  }
  const graphId = graph.kind === 'default' ? DEFAULT_GRAPH_ID : (await findValues(state, [graph]))[0];
  return [graphId, ...iris.map(({ value }) => known.get(value) as number)];
}
