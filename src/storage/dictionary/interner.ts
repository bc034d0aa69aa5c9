import { DEFAULT_GRAPH_ID, FIRST_VALUE_ID, NO_ID } from '../../ids/reserved.ts';
import type { Pacer } from '../../pacer.ts';
import { HASH_WORDS, hashAll } from '../../value/hash.ts';
import type { Packed } from '../../value/packed.ts';
import type { State } from '../state.ts';
import { editTree } from '../tree/edit.ts';
import { sortByColumn } from '../tree/sort.ts';
import { appendValues } from './append.ts';
import { findEncoded } from './find.ts';
import { HashSet } from './hash-set.ts';

interface Interned {
  readonly state: State;
  /** The id of each value. */
  readonly ids: Uint32Array;
}

/**
 * Gives ids to the values of one write, a chunk at a time. The new values' hashes stay in memory and
 * enter the hash tree once, at the end: doing so for each chunk would rewrite the whole tree each time.
 */
export class Interner {
  readonly #fresh = new HashSet();
  readonly #firstId: number;

  constructor(state: State) {
    this.#firstId = FIRST_VALUE_ID + state.valueCount;
  }

  /** The number of new values so far. */
  get count(): number {
    return this.#fresh.count;
  }

  /** `values` must be distinct, and `state` must follow from the last one that this interner gave. */
  async intern(state: State, values: Packed, hashes = hashAll(values)): Promise<Interned> {
    // With nothing stored, one pass over the table does for both finding and adding.
    const ids = state.hashes.count === 0 ? new Uint32Array(values.count) : this.#findFresh(hashes);
    await findEncoded(state, values, hashes, ids);
    const appended = this.#numberUnknown(hashes, ids);
    return { state: await appendValues(state, values, appended, hashes), ids };
  }

  /** The state in which the new values can be found. */
  async finish(state: State, pacer: Pacer): Promise<State> {
    const rows = new Uint32Array(this.#fresh.count * 2);
    for (let number = 0; number < this.#fresh.count; number++) {
      rows[number * 2] = this.#fresh.firstWord(number);
      rows[number * 2 + 1] = this.#firstId + number;
    }
    return { ...state, hashes: await editTree(state.hashes, 'insert', sortByColumn(rows, 2, 0), pacer) };
  }

  #findFresh(hashes: Uint32Array): Uint32Array {
    const ids = new Uint32Array(hashes.length / HASH_WORDS);
    for (let at = 0; at < ids.length; at++) {
      const number = this.#fresh.find(hashes, at * HASH_WORDS);
      if (number >= 0) ids[at] = this.#firstId + number;
    }
    return ids;
  }

  #numberUnknown(hashes: Uint32Array, ids: Uint32Array): number[] {
    const unknown: number[] = [];
    this.#fresh.reserve(ids.length);
    for (let at = 0; at < ids.length; at++) {
      this.#fresh.warmAhead(hashes, at, ids.length);
      if (ids[at] !== NO_ID) continue;
      const known = this.#fresh.count;
      const number = this.#fresh.add(hashes, at * HASH_WORDS);
      ids[at] = this.#firstId + number;
      if (number === known) unknown.push(at);
    }
    return unknown;
  }
}

/** Turns a chunk's references into ids. `quads` may be `references`. */
export function remap(
  references: Uint32Array,
  ids: Uint32Array,
  quads: Uint32Array = new Uint32Array(references.length),
): Uint32Array {
  for (let at = 0; at < quads.length; at++) {
    quads[at] = references[at] === 0 ? DEFAULT_GRAPH_ID : ids[references[at] - 1];
  }
  return quads;
}
