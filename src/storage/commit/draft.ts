import { FIRST_VALUE_ID, NO_ID } from '../../ids/reserved.ts';
import { concatRows, filterRows } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import { ChunkBuilder, type QuadChunks } from '../../value/chunk.ts';
import { firstWordOf, hashAll } from '../../value/hash.ts';
import { PackedList } from '../../value/packed.ts';
import type { Prefixes } from '../../value/prefix.ts';
import { type Quad, TYPE_ID } from '../../value/value.ts';
import {
  type Declaration,
  declareTheSame,
  givenUp,
  isSameDeclaration,
  withFreshIndexes,
} from '../derived/derived.ts';
import { appendValues } from '../dictionary/append.ts';
import { MAX_INLINE_BYTES, writeLargeEntry } from '../dictionary/entries.ts';
import { findByHash, findEncoded } from '../dictionary/find.ts';
import { withHashes } from '../dictionary/hashed-chunks.ts';
import { Interner, remap } from '../dictionary/interner.ts';
import { type Received, receiveBytes } from '../dictionary/large.ts';
import { matchQuads, resolvePattern, type ValuePattern } from '../indexes/match.ts';
import { updateIndexes } from '../indexes/update.ts';
import type { ChunkPage } from '../pages/page.ts';
import { type PageSink, PageWriter } from '../pages/page-writer.ts';
import { type Content, emptyContent, emptyDictionary, relieve, type State } from '../state.ts';
import { type Action, editTree } from '../tree/edit.ts';
import { inBulk } from '../tree/merge.ts';
import type { Edit } from './journal.ts';
import { fewQuads, type NetQuads, netBetween, netOfEdits } from './net-change.ts';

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

/** The state with a large value that has come as a stream, and its id. */
async function internLarge(
  before: State,
  { length, hash, chunks }: Received,
  pacer: Pacer,
): Promise<[State, number]> {
  const known = await findByHash(before, hash);
  if (known !== NO_ID) return [before, known];
  const [entry, id] = [new PackedList(), FIRST_VALUE_ID + before.valueCount];
  writeLargeEntry(entry.writer, { typeId: TYPE_ID.bytes, length, firstChunk: before.chunks.count, hash });
  const state = await appendValues(before, entry, [entry.end()]);
  const hashes = await editTree(state.hashes, 'insert', Uint32Array.of(firstWordOf(hash), id), pacer);
  return [{ ...state, hashes, chunks: await state.chunks.replaceFrom(state.chunks.count, chunks) }, id];
}

/** What a draft has done. It is immutable, so that undoing is going back to an earlier one. */
interface Trail {
  readonly added: number;
  readonly removed: number;
  /** Set for as long as all the edits are known, and few. */
  readonly edits: { readonly last: Edit; readonly before: Trail } | 'none' | undefined;
}

/**
 * The changes of one commit in the making. Each call gives the number of quads that it really changed,
 * and changes nothing if it fails. Calls must not overlap.
 */
export class Draft {
  readonly start: State;
  /** Includes every call that has finished. */
  state: State;
  readonly #sink: PageSink;
  readonly #keepsIds: boolean;
  #trail: Trail = { added: 0, removed: 0, edits: 'none' };

  /** A store that keeps past versions keeps their ids too. */
  constructor(state: State, sink: PageSink, keepsIds: boolean) {
    this.start = this.state = state;
    this.#sink = sink;
    this.#keepsIds = keepsIds;
  }

  /** Runs several calls as one: if `work` fails, all of them are undone. */
  async atomically<T>(work: () => Promise<T>): Promise<T> {
    const [state, trail] = [this.state, this.#trail];
    try {
      return await work();
    } catch (error) {
      [this.state, this.#trail] = [state, trail];
      throw error;
    }
  }

  insert(chunks: QuadChunks, pacer: Pacer): Promise<number> {
    return this.#change(async (before) => {
      const { runQuads } = before.spog.pager.tuning;
      const hashed = withHashes(chunks);
      try {
        let [state, interner] = [before, new Interner(before)];
        const pending: Uint32Array[] = [];
        let pendingQuads = 0;
        while (Math.max(pendingQuads, interner.count) < runQuads) {
          const { done, value: chunk } = await hashed.next();
          if (done)
            return await this.#update(
              await interner.finish(state, pacer),
              'insert',
              concatRows(pending),
              pacer,
            );
          const interned = await interner.intern(state, chunk.values, chunk.hashes);
          state = await relieve(interned.state, this.#sink, pacer);
          pending.push(remap(chunk.quads, interned.ids));
          pendingQuads += chunk.quads.length / 4;
          chunk.recycle?.();
          await pacer.pause();
        }
        state = await interner.finish(state, pacer);
        // Its memory must not last through the rest.
        interner = new Interner(state);
        const { bulkInsert } = await import('../load/bulk-insert.ts');
        state = await bulkInsert(state, () => concatRows(pending.splice(0)), hashed, this.#sink, pacer);
        this.#noteMany(state.spog.count - before.spog.count, 0);
        return state;
      } finally {
        await hashed.return(undefined);
      }
    });
  }

  /** Adds the quad that has the bytes of a stream as its object. */
  async insertBytes(
    { subject, predicate, graph }: Omit<Quad, 'object'>,
    pieces: AsyncIterable<Uint8Array>,
    pacer: Pacer,
  ): Promise<{ added: number; hash: Uint8Array; size: number }> {
    const received = await receiveBytes(pieces, new PageWriter(this.state.spog.pager, this.#sink, pacer));
    const { length, hash, chunks } = received;
    const builder = new ChunkBuilder();
    const object = length > MAX_INLINE_BYTES ? 0 : builder.encoded((chunks[0] as ChunkPage).bytes, 0, length);
    builder.push(builder.value(subject), builder.value(predicate), object, builder.value(graph));
    const chunk = builder.take();
    const added = await this.#change(async (before) => {
      const interner = new Interner(before);
      const interned = await interner.intern(before, chunk.values);
      let state = await interner.finish(interned.state, pacer);
      const quad = remap(chunk.quads, interned.ids);
      if (object === 0) [state, quad[2]] = await internLarge(state, received, pacer);
      return this.#update(state, 'insert', quad, pacer);
    });
    return { added, hash, size: length - 1 };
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
      this.#noteMany(0, state.spog.count);
      const dictionary = this.#keepsIds ? state : emptyDictionary(state.spog.pager, state.idSpace + 1);
      return { ...dictionary, ...emptyContent(state) };
    });
  }

  /** Makes the quads those of a past version with the same ids. */
  async revertTo(past: Content, pacer: Pacer): Promise<NetQuads> {
    const { state } = this;
    const net = await netBetween(state, { ...state, ...past }, pacer);
    if (net.added + net.deleted === 0) return net;
    const { followContent } = await import('../history/follow.ts');
    this.state = await followContent(state, { from: state, to: past }, this.#sink, pacer);
    this.#noteMany(net.added, net.deleted);
    return net;
  }

  /** Prefixes seldom change, so they live in the head alone, and a change makes the commit a checkpoint. */
  replacePrefixes(prefixes: Prefixes): void {
    if (JSON.stringify(prefixes) !== JSON.stringify(this.state.prefixes))
      this.state = { ...this.state, prefixes };
  }

  /** Builds or, for `null`, drops derived indexes. One that is declared so already stays. A change makes the commit a checkpoint. */
  async declareIndexes(declarations: ReadonlyMap<string, Declaration | null>, pacer: Pacer): Promise<void> {
    const derived = { ...this.state.derived };
    for (const [name, declaration] of declarations) {
      if (!declaration) delete derived[name];
      else if (!isSameDeclaration(declaration, derived[name])) derived[name] = givenUp(declaration);
    }
    if (!declareTheSame(derived, this.state.derived))
      this.state = await withFreshIndexes({ ...this.state, derived }, this.#sink, true, pacer);
  }

  /** What all the calls come to. Where the ids have started afresh, every quad counts as deleted and added anew. */
  async netQuads(pacer: Pacer): Promise<NetQuads> {
    const { start, state } = this;
    const { added, removed } = this.#trail;
    if (state.idSpace !== start.idSpace)
      return { added: state.spog.count, deleted: start.spog.count, rows: undefined };
    const edits: Edit[] = [];
    let trail = this.#trail;
    for (; typeof trail.edits === 'object'; trail = trail.edits.before) edits.push(trail.edits.last);
    if (trail.edits) return netOfEdits(edits, pacer);
    const isNetAndMany =
      Math.min(added, removed) === 0 && added + removed > fewQuads(state.spog.pager.tuning);
    return isNetAndMany ? { added, deleted: removed, rows: undefined } : netBetween(start, state, pacer);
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

  async #update(before: State, kind: Action, rows: Uint32Array, pacer: Pacer): Promise<State> {
    const { state, changed } = await updateIndexes(before, kind, rows, pacer, this.#sink);
    const trail = this.#trail;
    if (kind === 'insert') this.#noteMany(changed.length / 4, 0);
    else this.#noteMany(0, changed.length / 4);
    const { added, removed } = this.#trail;
    if (trail.edits && added + removed <= fewQuads(state.spog.pager.tuning)) {
      const quads = changed.byteLength < changed.buffer.byteLength ? changed.slice() : changed;
      this.#trail = { added, removed, edits: { last: { kind, quads }, before: trail } };
    }
    return relieve(state, this.#sink, pacer);
  }

  /** Counts quads without listing them. */
  #noteMany(added: number, removed: number): void {
    this.#trail = {
      added: this.#trail.added + added,
      removed: this.#trail.removed + removed,
      edits: undefined,
    };
  }

  /** `next` either only adds quads or only removes them. */
  #change(next: (state: State) => Promise<State>): Promise<number> {
    return this.atomically(async () => {
      const trail = this.#trail;
      const state = await next(this.state);
      const changed = Math.abs(state.spog.count - this.state.spog.count);
      if (changed === 0) this.#trail = trail;
      else this.state = state;
      return changed;
    });
  }
}
