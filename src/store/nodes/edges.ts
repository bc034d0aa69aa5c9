/** Reads the values around many nodes straight from the indexes, since planning a query would take longer. */
import { DEFAULT_GRAPH_ID, NO_ID } from '../../ids/reserved.ts';
import type { EdgeRequest, Neighbours, Slot } from '../../node-access.ts';
import type { Pacer } from '../../pacer.ts';
import { findValues } from '../../storage/dictionary/find.ts';
import { readSmallValues, readValues } from '../../storage/dictionary/read.ts';
import type { State } from '../../storage/state.ts';
import { Probe } from '../../storage/tree/probe.ts';
import type { Value } from '../../value/value.ts';
import { eachFarEnd, eachRow } from './far-ends.ts';

const NODES_AT_ONCE = 2048;

/** The slots whose predicates a state has, by the ids of those. */
interface SlotIds {
  readonly out: ReadonlyMap<number, number>;
  readonly in: ReadonlyMap<number, number>;
}

const slotIds = new WeakMap<State, WeakMap<readonly Slot[], SlotIds>>();

async function findSlots(state: State, slots: readonly Slot[]): Promise<SlotIds> {
  const ids = await findValues(
    state,
    slots.map(({ predicate }) => predicate),
  );
  const found = { out: new Map<number, number>(), in: new Map<number, number>() };
  for (const [slot, { isInverse }] of slots.entries())
    if (ids[slot] !== NO_ID) found[isInverse ? 'in' : 'out'].set(ids[slot], slot);
  slotIds.set(state, (slotIds.get(state) ?? new WeakMap()).set(slots, found));
  return found;
}

/** Far ends that have their places, and are yet to be read. */
class Unread {
  readonly #ids: number[] = [];
  readonly #lists: Value[][] = [];
  readonly #places: number[] = [];

  add(id: number, list: Value[]): void {
    this.#ids.push(id);
    this.#lists.push(list);
    this.#places.push(list.length);
  }

  get ids(): Uint32Array {
    return new Uint32Array(this.#ids);
  }

  fill(values: readonly (Value | undefined)[]): void {
    for (let at = 0; at < values.length; at++) {
      const value = values[at];
      if (value) this.#lists[at][this.#places[at]] = value;
    }
  }
}

/** What one call reads. */
class EdgeReader {
  readonly #state: State;
  readonly #request: EdgeRequest;
  readonly #slots: SlotIds;
  readonly #graph: number;
  readonly #among: ReadonlySet<number> | undefined;

  constructor(state: State, request: EdgeRequest, slots: SlotIds, graph: number, among?: Uint32Array) {
    this.#state = state;
    this.#request = request;
    this.#slots = slots;
    this.#graph = graph;
    this.#among = among && new Set(among);
  }

  async read(nodes: Uint32Array): Promise<Neighbours[]> {
    const [state, graph, among, { slots, unread }] = [this.#state, this.#graph, this.#among, this.#request];
    const found: Neighbours[] = [];
    while (found.length < nodes.length) found.push(new Array(slots.length));
    const [whole, small] = [new Unread(), new Unread()];
    const note = (node: number, slot: number, end: number): void => {
      const { reading } = slots[slot];
      if (among?.has(end) === false || (reading === 'presence' && found[node][slot])) return;
      found[node][slot] ??= [];
      const list = found[node][slot];
      if (reading === 'whole') whole.add(end, list);
      else if (reading === 'small') small.add(end, list);
      list.push(unread);
    };
    await this.#eachOutgoing(nodes, note);
    for (const [predicate, slot] of this.#slots.in)
      await eachFarEnd(state, { predicate, isInverse: true, graph }, nodes, (node, end) =>
        note(node, slot, end),
      );
    whole.fill(await readValues(state, whole.ids));
    small.fill(await readSmallValues(state, small.ids));
    return found;
  }

  /** It first lists each node's predicates, so that it passes over the quads of those that are not wanted. */
  async #eachOutgoing(
    nodes: Uint32Array,
    note: (node: number, slot: number, end: number) => void,
  ): Promise<void> {
    const [{ spog, gspo }, graph, { out }, { slots }] = [
      this.#state,
      this.#graph,
      this.#slots,
      this.#request,
    ];
    const [keys, owners]: number[][] = [[], []];
    const isOnlyGraph = gspo.count === 0;
    await eachRow(new Probe(spog, 1, 2), nodes, nodes.length, (rows, at, node) => {
      const slot = out.get(rows[at + 1]);
      if (slot === undefined) return;
      if (isOnlyGraph && slots[slot].reading === 'presence') return note(node, slot, rows[at + 2]);
      keys.push(rows[at], rows[at + 1]);
      owners.push(node, slot);
    });
    await eachRow(new Probe(spog, 2), new Uint32Array(keys), keys.length / 2, (rows, at, key) => {
      if (rows[at + 3] === graph) note(owners[key * 2], owners[key * 2 + 1], rows[at + 2]);
    });
  }
}

export async function readEdges(
  state: State,
  nodes: readonly Value[],
  request: EdgeRequest,
  pacer: Pacer,
): Promise<Neighbours[]> {
  const { slots, graph, among } = request;
  const graphId = graph.kind === 'default' ? DEFAULT_GRAPH_ID : (await findValues(state, [graph]))[0];
  if (graphId === NO_ID || (graphId !== DEFAULT_GRAPH_ID && state.gspo.count === 0))
    return nodes.map(() => []);
  const ids = slotIds.get(state)?.get(slots) ?? (await findSlots(state, slots));
  const reader = new EdgeReader(state, request, ids, graphId, among && (await findValues(state, among)));
  const found: Neighbours[] = [];
  for (let from = 0; from < nodes.length; from += NODES_AT_ONCE) {
    found.push(...(await reader.read(await findValues(state, nodes.slice(from, from + NODES_AT_ONCE)))));
    if (pacer.due) await pacer.pause();
  }
  return found;
}
