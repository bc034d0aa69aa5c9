/**
 * A node's place in an order, as a string that sorts there: the sort bytes of its keys and of itself, one to a
 * character, and then its id in two more.
 */

import { NO_ID } from '../../ids/reserved.ts';
import type { NodeOrder, Position, SortKey } from '../../node-access.ts';
import { readEncodings, readValues, sliceBySize } from '../../storage/dictionary/read.ts';
import type { State } from '../../storage/state.ts';
import { ByteWriter } from '../../value/byte-buffer.ts';
import { encodeValue } from '../../value/encoding.ts';
import { writeSortBytes } from '../../value/sort-bytes.ts';
import type { Quad, Value } from '../../value/value.ts';
import { type EdgeIds, eachFarEnd } from './far-ends.ts';
import { findConstants } from './ids.ts';

export type Entry = string;

/** It sorts after every character of an entry's sort bytes, and twice it is no id. */
export const PAST = '\uffff';

const CHARACTERS_AT_ONCE = 8192;

const idText = (node: number): string => String.fromCharCode(node >>> 16, node & 0xffff);

export function nodeIn(entry: Entry): number {
  return entry.charCodeAt(entry.length - 2) * 0x10000 + entry.charCodeAt(entry.length - 1);
}

export function nodesIn(entries: readonly Entry[]): Uint32Array {
  const nodes = new Uint32Array(entries.length);
  for (let at = 0; at < nodes.length; at++) nodes[at] = nodeIn(entries[at]);
  return nodes;
}

/** The number of sorted entries up to and with a bound. */
export function countUpTo(entries: readonly Entry[], bound: string): number {
  let [low, high] = [0, entries.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (entries[middle] <= bound) low = middle + 1;
    else high = middle;
  }
  return low;
}

const scratch = new ByteWriter();

/** No sort bytes are the start of others, so flipping them turns their order round. */
function sortText(bytes: Uint8Array, start: number, end: number, isDescending: boolean): string {
  const writer = end - start < CHARACTERS_AT_ONCE ? scratch : new ByteWriter();
  writer.length = 0;
  writeSortBytes(writer, bytes, start, end, false);
  const { bytes: written, length } = writer;
  if (isDescending) for (let at = 0; at < length; at++) written[at] ^= 0xff;
  let text = '';
  for (let at = 0; at < length; at += CHARACTERS_AT_ONCE)
    text += Reflect.apply(
      String.fromCharCode,
      null,
      written.subarray(at, Math.min(at + CHARACTERS_AT_ONCE, length)),
    );
  return text;
}

export function sortTextOf(value: Value | undefined, isDescending: boolean): string {
  const bytes = value ? encodeValue(value) : new Uint8Array();
  return sortText(bytes, 0, bytes.length, isDescending);
}

/** The bound that the entries after a position are above. */
export function boundAt(position: Position, { keys, isDescending }: NodeOrder): string {
  return (
    position.map((value, at) => sortTextOf(value, keys[at]?.isDescending ?? isDescending)).join('') +
    PAST +
    PAST
  );
}

/** Makes the entries of one order in one state. */
export class EntryMaker {
  readonly state: State;
  readonly order: NodeOrder;
  readonly graph: number;
  /** By key. */
  readonly edges: readonly EdgeIds[];

  private constructor(state: State, order: NodeOrder, [graph, ...predicates]: readonly number[]) {
    this.state = state;
    this.order = order;
    this.graph = graph;
    this.edges = order.keys.map(({ isInverse }, at) => ({ predicate: predicates[at], isInverse, graph }));
  }

  static async of(state: State, order: NodeOrder, graph: Quad['graph']): Promise<EntryMaker> {
    return new EntryMaker(
      state,
      order,
      await findConstants(
        state,
        graph,
        order.keys.map(({ predicate }) => predicate),
      ),
    );
  }

  /** For each node, the id of a key's value, or `NO_ID`. Of several, which fit no field, it is the first. */
  async keyIds(key: number, nodes: Uint32Array): Promise<Uint32Array> {
    const ids = new Uint32Array(nodes.length);
    await eachFarEnd(this.state, this.edges[key], nodes, (node, end) => {
      ids[node] ||= end;
    });
    return ids;
  }

  /** For each node, the value that it sorts by. */
  async keyValues(key: number, nodes: Uint32Array): Promise<(Value | undefined)[]> {
    const { choice, fallback } = this.order.keys[key];
    if (!choice)
      return (await readValues(this.state, await this.keyIds(key, nodes))).map((value) => value ?? fallback);
    const [owners, ends]: number[][] = [[], []];
    await eachFarEnd(this.state, this.edges[key], nodes, (node, end) => {
      owners.push(node);
      ends.push(end);
    });
    const lists = Array.from(nodes, (): Value[] => []);
    for (const [at, value] of (await readValues(this.state, new Uint32Array(ends))).entries())
      lists[owners[at]].push(value as Value);
    return lists.map((values) => (values.length > 0 ? choice.choose(values) : fallback));
  }

  /** Those whose first key does not rule out that their entry lies between two bounds. */
  async between(nodes: Uint32Array, low: string, high: string): Promise<Uint32Array> {
    const [key] = this.order.keys;
    if (!key || (low === '' && high === PAST)) return nodes;
    const texts = await this.#column(0, key, nodes);
    return nodes.filter((_, at) => texts[at] <= high && (texts[at] > low || low.startsWith(texts[at])));
  }

  async entriesOf(nodes: Uint32Array): Promise<Entry[]> {
    if (nodes.length === 0) return [];
    const { keys, isDescending } = this.order;
    const columns: string[][] = [];
    for (const [at, key] of keys.entries()) columns.push(await this.#column(at, key, nodes));
    columns.push(await this.#sortTexts(nodes, isDescending));
    const entries: Entry[] = [];
    for (let at = 0; at < nodes.length; at++) {
      const parts = columns.map((column) => column[at]);
      parts.push(idText(nodes[at]));
      // Unlike `+`, this gives one flat string.
      entries.push(parts.join(''));
    }
    return entries;
  }

  /**
   * For all the nodes that have some first keys, given with the id of each one's. A node that ties with no other, nor
   * with the bound, needs no more of its entry than that key.
   */
  async entriesOfTies(nodes: Uint32Array, keys: Uint32Array, bound: string): Promise<Entry[]> {
    const texts = await this.#sortTexts(keys, this.order.keys[0].isDescending);
    const counts = new Map<string, number>();
    for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1);
    const isTied = texts.map((text) => counts.get(text) !== 1 || bound.startsWith(text));
    const entries = await this.entriesOf(nodes.filter((_, at) => isTied[at]));
    for (const [at, text] of texts.entries()) if (!isTied[at]) entries.push(text + PAST + idText(nodes[at]));
    return entries;
  }

  async #column(
    at: number,
    { choice, fallback, isDescending }: SortKey,
    nodes: Uint32Array,
  ): Promise<string[]> {
    if (choice) return (await this.keyValues(at, nodes)).map((value) => sortTextOf(value, isDescending));
    const ids = await this.keyIds(at, nodes);
    const texts = await this.#sortTexts(
      ids.filter((id) => id !== NO_ID),
      isDescending,
    );
    if (texts.length === ids.length) return texts;
    const absent = sortTextOf(fallback, isDescending);
    let next = 0;
    return Array.from(ids, (id) => (id === NO_ID ? absent : texts[next++]));
  }

  async #sortTexts(ids: Uint32Array, isDescending: boolean): Promise<string[]> {
    const texts: string[] = [];
    for (const slice of await sliceBySize(this.state, ids, 1)) {
      const { bytes, offsets, count } = await readEncodings(this.state, slice);
      for (let at = 0; at < count; at++)
        texts.push(sortText(bytes, offsets[at], offsets[at + 1], isDescending));
    }
    return texts;
  }
}
