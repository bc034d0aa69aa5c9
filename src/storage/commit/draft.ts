import { DEFAULT_GRAPH_ID, NO_ID } from '../../ids/reserved.ts';
import { concatRows, filterRows } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import type { QuadChunks } from '../../value/chunk.ts';
import { hashAll } from '../../value/hash.ts';
import type { Prefixes } from '../../value/prefix.ts';
import { findEncoded } from '../dictionary/find.ts';
import { withHashes } from '../dictionary/hashed-chunks.ts';
import { Interner } from '../dictionary/interner.ts';
import { encodeAll } from '../export.ts';
import { matchQuads, resolvePattern, type ValuePattern } from '../indexes/match.ts';
import { updateIndexes } from '../indexes/update.ts';
import type { PageSink } from '../pages/page-writer.ts';
import { emptied, type State } from '../state.ts';
import type { Action } from '../tree/edit.ts';
import { Journal } from './journal.ts';
import { inBulk, relieve, SortedRuns } from './runs.ts';

/** Turns a chunk's references into ids. */
export function remap(references: Uint32Array, ids: Uint32Array): Uint32Array {
  const quads = new Uint32Array(references.length);
  for (let at = 0; at < quads.length; at++) {
    quads[at] = references[at] === 0 ? DEFAULT_GRAPH_ID : ids[references[at] - 1];
  }
  return quads;
}

/** The quads, as ids, that the state could hold, since it has all their values. */
async function* knownQuads(state: State, chunks: QuadChunks): AsyncGenerator<Uint32Array> {
  for await (const chunk of chunks) {
    const ids = new Uint32Array(chunk.values.count);
    await findEncoded(state, chunk.values, hashAll(chunk.values), ids);
    const quads = remap(chunk.quads, ids);
    yield filterRows(quads, 4, (at) => !quads.subarray(at, at + 4).includes(NO_ID));
  }
}

async function* matchesOfAll(state: State, patterns: readonly ValuePattern[]): AsyncGenerator<Uint32Array> {
  for (const pattern of patterns) {
    const ids = await resolvePattern(state, pattern);
    if (ids) yield* matchQuads(state, ids);
  }
}

/**
 * The changes of one commit in the making. Each call gives the number of quads that it really changed,
 * and changes nothing if it fails. Calls must not overlap.
 */
export class Draft {
  /** Includes every call that has finished. */
  state: State;
  readonly journal: Journal;
  readonly #sink: PageSink;

  constructor(state: State, sink: PageSink) {
    this.state = state;
    this.journal = new Journal(state.spog.pager.tuning.logBytes);
    this.#sink = sink;
  }

  /** Runs several calls as one: if `work` fails, all of them are undone. */
  async atomically<T>(work: () => Promise<T>): Promise<T> {
    const { state } = this;
    const undoJournal = this.journal.savepoint();
    try {
      return await work();
    } catch (error) {
      this.state = state;
      undoJournal();
      throw error;
    }
  }

  insert(chunks: QuadChunks, pacer: Pacer): Promise<number> {
    return this.#change(async (before) => {
      const interner = new Interner(before);
      const runs = new SortedRuns(this.#sink, pacer);
      let state = before;
      let pending: Uint32Array[] = [];
      let pendingQuads = 0;
      for await (const chunk of withHashes(chunks)) {
        const interned = await interner.intern(state, chunk.values, chunk.hashes);
        // The record of so long a write would bring on a checkpoint anyway.
        if (chunk.quads.byteLength >= state.spog.pager.tuning.logBytes / 4) this.journal.abandon();
        this.journal.values(chunk.values, interned.appended);
        state = await relieve(interned.state, this.#sink, pacer);
        pending.push(remap(chunk.quads, interned.ids));
        pendingQuads += chunk.quads.length / 4;
        chunk.recycle?.();
        if (pendingQuads >= state.spog.pager.tuning.runQuads) {
          await runs.add(state, concatRows(pending));
          [pending, pendingQuads] = [[], 0];
        }
        await pacer.pause();
      }
      state = await interner.finish(state, pacer);
      if (runs.isEmpty) return this.#update(state, 'insert', concatRows(pending), pacer);
      this.journal.abandon();
      await runs.add(state, concatRows(pending));
      return runs.mergeInto(state);
    });
  }

  remove(chunks: QuadChunks, pacer: Pacer): Promise<number> {
    return this.#removeAll(knownQuads(this.state, chunks), pacer);
  }

  /** Removes the quads that fit any of the patterns. */
  removeMatches(patterns: readonly ValuePattern[], pacer: Pacer): Promise<number> {
    return this.#removeAll(matchesOfAll(this.state, patterns), pacer);
  }

  clear(): Promise<number> {
    return this.#change(async (state) => {
      this.journal.abandon();
      return emptied(state);
    });
  }

  /** Fills the draft anew with the quads and prefixes of a state of any store. No unused value comes along. */
  async replaceWith(source: State, pacer: Pacer): Promise<void> {
    await this.atomically(async () => {
      this.journal.abandon();
      this.state = { ...emptied(this.state), prefixes: source.prefixes };
      await this.insert(encodeAll(source), pacer);
    });
  }

  /** Prefixes seldom change, so they live in the head alone, and a change makes the commit a checkpoint. */
  replacePrefixes(prefixes: Prefixes): void {
    if (JSON.stringify(prefixes) === JSON.stringify(this.state.prefixes)) return;
    this.journal.abandon();
    this.state = { ...this.state, prefixes };
  }

  #removeAll(batches: AsyncIterable<Uint32Array>, pacer: Pacer): Promise<number> {
    return this.#change(async (before) => {
      let state = before;
      for await (const quads of inBulk(batches, state.spog.pager.tuning.runQuads / 4)) {
        state = await this.#update(state, 'remove', quads, pacer);
        await pacer.pause();
      }
      return state;
    });
  }

  async #update(before: State, action: Action, quads: Uint32Array, pacer: Pacer): Promise<State> {
    const { state, changed } = await updateIndexes(before, action, quads, pacer);
    this.journal.quads(action, changed);
    return relieve(state, this.#sink, pacer);
  }

  /** `next` either only adds quads or only removes them. */
  #change(next: (state: State) => Promise<State>): Promise<number> {
    return this.atomically(async () => {
      const undoJournal = this.journal.savepoint();
      const state = await next(this.state);
      const changed = Math.abs(state.spog.count - this.state.spog.count);
      // A value that is logged but not kept would shift the ids of later ones in a replay.
      if (changed === 0) undoJournal();
      else this.state = state;
      return changed;
    });
  }
}
