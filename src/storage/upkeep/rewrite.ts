/**
 * Writes a store anew, for `compact` and `backup`: the dictionary without its unused values, and then each base and
 * the present as a change from the one before. The ids keep their order, so nothing is sorted or hashed again.
 */
import { RankedSet } from '../../ids/ranks.ts';
import { DEFAULT_GRAPH_ID, FIRST_VALUE_ID, NO_ID } from '../../ids/reserved.ts';
import { filterRows, NO_ROWS } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import { PackedList } from '../../value/packed.ts';
import { netQuadsOf } from '../commit/net-change.ts';
import { appendValues } from '../dictionary/append.ts';
import {
  type LargeEntry,
  largeEntry,
  storedIds,
  visitEntries,
  writeLargeEntry,
} from '../dictionary/entries.ts';
import { chunkIndexes, hashOfLarge } from '../dictionary/large.ts';
import { followContent, followTree, type Renumber } from '../history/follow.ts';
import {
  basesOf,
  decodeCommit,
  encodeBase,
  encodeCommit,
  type KeptCommit,
  type Lineage,
  noHistory,
} from '../history/history.ts';
import { applyDifference } from '../indexes/update.ts';
import type { EntryList } from '../pages/entry-list.ts';
import type { Ref } from '../pages/page.ts';
import { type PageSink, PageWriter } from '../pages/page-writer.ts';
import type { Pager } from '../pages/pager.ts';
import { relievePart } from '../pages/part.ts';
import { emptyContent, emptyDictionary, relieve, type State, storeContent } from '../state.ts';
import { diffTrees } from '../tree/diff.ts';
import { Tree } from '../tree/tree.ts';
import { Erasure } from './erasure.ts';

const CHUNKS_AT_ONCE = 32;
const ENTRY_BYTES_AT_ONCE = 1024 * 1024;

export interface Destination {
  readonly pager: Pager;
  readonly sink: PageSink & { readonly nextId: number };
  readonly idSpace: number;
}

class Rewrite {
  readonly #source: Lineage;
  readonly #target: Destination;
  readonly #erasure: Erasure;
  readonly #pacer: Pacer;
  readonly #used: RankedSet;

  constructor(source: Lineage, target: Destination, erasure: Erasure, pacer: Pacer) {
    this.#source = source;
    this.#target = target;
    this.#erasure = erasure;
    this.#pacer = pacer;
    this.#used = new RankedSet(FIRST_VALUE_ID + source.state.valueCount);
  }

  async run(): Promise<Lineage> {
    const { pager, sink } = this.#target;
    await this.#markUsed();
    let state = await this.#copyDictionary();
    let { bases, commits } = noHistory(pager);
    let from = emptyContent(this.#source.state);
    for await (const [version, to] of this.#versions()) {
      state = await followContent(state, { from, to, renumber: this.#renumber }, sink, this.#pacer, to);
      from = to;
      if (version === undefined) break;
      const writer = new PageWriter(pager, sink, this.#pacer);
      state = { ...state, ...(await storeContent(state, writer)) };
      await writer.finish();
      const patch = { added: NO_ROWS, removed: NO_ROWS };
      bases = await this.#append(bases, [
        encodeBase({ version, nextId: sink.nextId, content: state, patch }),
      ]);
    }
    for await (const entries of this.#renumberedCommits()) commits = await this.#append(commits, entries);
    return { state, history: { ...this.#source.history, bases, commits } };
  }

  /** The state of each base, and last the present, which has no number. */
  async *#versions(): AsyncGenerator<[number | undefined, State]> {
    const { state, history } = this.#source;
    for await (const { version, content, patch } of basesOf(history)) {
      const whole = await applyDifference({ ...state, ...content }, patch, this.#pacer);
      yield [version, await this.#erasure.from(whole, this.#target.sink, this.#pacer)];
    }
    yield [undefined, state];
  }

  /** The oldest commit loses its rows, since what it deleted is in no kept version. */
  async *#commits(): AsyncGenerator<KeptCommit> {
    const { commits } = this.#source.history;
    for (let at = 0; at < commits.count; at++) {
      const { rows, ...commit } = decodeCommit(commits.pager, await commits.at(at));
      if (!rows || at === 0) yield { ...commit, rows: undefined };
      else yield { ...commit, ...netQuadsOf(this.#erasure.without(rows)) };
      if (this.#pacer.due) await this.#pacer.pause();
    }
  }

  async *#renumberedCommits(): AsyncGenerator<Uint8Array[]> {
    const renumber = (quads: Uint32Array): Uint32Array => this.#renumber(quads, 4, [0, 1, 2, 3]);
    let [entries, bytes] = [[] as Uint8Array[], 0];
    for await (const { rows, ...commit } of this.#commits()) {
      const entry = encodeCommit({
        ...commit,
        rows: rows && { added: renumber(rows.added), removed: renumber(rows.removed) },
      });
      entries.push(entry);
      bytes += entry.length;
      if (bytes < ENTRY_BYTES_AT_ONCE) continue;
      yield entries;
      [entries, bytes] = [[], 0];
    }
    yield entries;
  }

  async #append(list: EntryList, entries: readonly Uint8Array[]): Promise<EntryList> {
    return relievePart(await list.append(entries), this.#target.sink, this.#pacer);
  }

  async #markUsed(): Promise<void> {
    const used = this.#used;
    const mark = (ids: Uint32Array): void => {
      for (let at = 0; at < ids.length; at++) used.add(ids[at]);
    };
    mark(Uint32Array.of(NO_ID, DEFAULT_GRAPH_ID));
    let before = new Tree(this.#source.state.spog.pager, 4);
    for await (const [, { spog }] of this.#versions()) {
      for await (const { added } of diffTrees(before, spog)) {
        mark(added);
        await this.#pacer.pause();
      }
      before = spog;
    }
    for await (const { rows } of this.#commits())
      for (const ids of rows ? [rows.added, rows.removed] : []) mark(ids);
  }

  readonly #renumber: Renumber = (rows, width, idColumns) => {
    const used = this.#used;
    const kept = filterRows(rows, width, (at) => idColumns.every((column) => used.has(rows[at + column])));
    for (const column of idColumns)
      for (let at = column; at < kept.length; at += width) kept[at] = used.rankOf(kept[at]);
    return kept;
  };

  async #copyDictionary(): Promise<State> {
    const source = this.#source.state;
    const { pager, sink, idSpace } = this.#target;
    let state: State = { ...emptyContent(source, pager), ...emptyDictionary(pager, idSpace) };
    for (const all of storedIds(source)) {
      const ids = all.filter((id) => this.#used.has(id));
      state = await relieve(await this.#copyValues(state, ids), sink, this.#pacer);
      await this.#pacer.pause();
    }
    const step = { from: new Tree(source.hashes.pager, 2), to: source.hashes, renumber: this.#renumber };
    return { ...state, hashes: await followTree(state.hashes, step, [1], sink, this.#pacer) };
  }

  async #copyValues(state: State, ids: Uint32Array): Promise<State> {
    const source = this.#source.state;
    const found: (LargeEntry | Uint8Array)[] = [];
    await visitEntries(source, ids, (page, slot) => {
      const { bytes, offsets } = page.entries;
      found.push(largeEntry(page, slot) ?? bytes.subarray(offsets[slot], offsets[slot + 1]));
    });
    const entries = new PackedList(ids.length);
    const indexes: number[] = [];
    for (const entry of found) {
      if (entry instanceof Uint8Array) {
        entries.writer.append(entry);
      } else {
        const firstChunk = state.chunks.count + indexes.length;
        writeLargeEntry(entries.writer, { ...entry, firstChunk, hash: await hashOfLarge(source, entry) });
        indexes.push(...chunkIndexes(entry));
      }
      entries.end();
    }
    const chunks = await state.chunks.replaceFrom(state.chunks.count, await this.#copyChunks(indexes));
    return { ...(await appendValues(state, entries, [...found.keys()])), chunks };
  }

  /** Within one store they stay where they are, unread. */
  async #copyChunks(indexes: readonly number[]): Promise<Ref[]> {
    const { chunks } = this.#source.state;
    const { pager, sink } = this.#target;
    const refs = indexes.length > 0 ? await chunks.refs(indexes) : [];
    if (pager === chunks.pager) return refs;
    const writer = new PageWriter(pager, sink, this.#pacer);
    const copies: Ref[] = [];
    for (let at = 0; at < refs.length; at += CHUNKS_AT_ONCE)
      for (const page of await chunks.pager.loadOnce(refs.slice(at, at + CHUNKS_AT_ONCE)))
        copies.push(await writer.store(page));
    await writer.finish();
    return copies;
  }
}

/**
 * The values with the hashes to `erase`, which needs source and target in one store, leave every past version with
 * their quads. `notFound` has the indexes of those that were not there.
 */
export async function rewrite(
  source: Lineage,
  target: Destination,
  pacer: Pacer,
  erase: readonly Uint8Array[] = [],
): Promise<Lineage & { readonly notFound: number[] }> {
  const erasure = await Erasure.of(source.state, erase, pacer);
  return { ...(await new Rewrite(source, target, erasure, pacer).run()), notFound: erasure.notFound };
}
