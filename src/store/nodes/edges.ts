/** Reads the values around many nodes straight from the indexes, since planning a query would take longer. */
import { DEFAULT_GRAPH_ID, NO_ID } from '../../ids/reserved.ts';
import type { EdgeRequest, Neighbours, Slot } from '../../node-access.ts';
import type { Pacer } from '../../pacer.ts';
import { findValues } from '../../storage/dictionary/find.ts';
import { readSmallValues, readValues } from '../../storage/dictionary/read.ts';
import type { State } from '../../storage/state.ts';
import type { Value } from '../../value/value.ts';
import { eachFarEnd, eachOutgoing } from './far-ends.ts';
import type { NodeIds } from './ids.ts';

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

  async fill(state: State, read: typeof readValues, known: NodeIds): Promise<void> {
    const ids = new Uint32Array(this.#ids);
    const values = await read(state, ids);
    known.note(state, ids, values);
    for (let at = 0; at < values.length; at++) {
      const value = values[at];
      if (value) this.#lists[at][this.#places[at]] = value;
    }
  }
}

export async function readEdges(
  state: State,
  nodes: readonly Value[],
  request: EdgeRequest,
  known: NodeIds,
  pacer: Pacer,
): Promise<Neighbours[]> {
  const { slots, unread } = request;
  const graph =
    request.graph.kind === 'default' ? DEFAULT_GRAPH_ID : (await findValues(state, [request.graph]))[0];
  const { out, in: into } = slotIds.get(state)?.get(slots) ?? (await findSlots(state, slots));
  const among = request.among && new Set(await findValues(state, request.among));
  const found = nodes.map((): Neighbours => new Array(slots.length));
  const wants = (predicate: number): 'all' | 'any' | undefined => {
    const slot = out.get(predicate);
    return slot === undefined ? undefined : slots[slot].reading === 'presence' ? 'any' : 'all';
  };
  for (let from = 0; from < nodes.length; from += NODES_AT_ONCE) {
    const [whole, small] = [new Unread(), new Unread()];
    const note = (node: number, slot: number, end: number): void => {
      const { reading } = slots[slot];
      const neighbours = found[from + node];
      if (among?.has(end) === false || (reading === 'presence' && neighbours[slot])) return;
      neighbours[slot] ??= [];
      if (reading === 'whole') whole.add(end, neighbours[slot]);
      else if (reading === 'small') small.add(end, neighbours[slot]);
      neighbours[slot].push(unread);
    };
    const ids = await known.find(state, nodes.slice(from, from + NODES_AT_ONCE));
    await eachOutgoing(state, ids, graph, wants, (node, predicate, end) =>
      note(node, out.get(predicate) as number, end),
    );
    for (const [predicate, slot] of into)
      await eachFarEnd(state, { predicate, isInverse: true, graph }, ids, (node, end) =>
        note(node, slot, end),
      );
    await whole.fill(state, readValues, known);
    await small.fill(state, readSmallValues, known);
    if (pacer.due) await pacer.pause();
  }
  return found;
}
