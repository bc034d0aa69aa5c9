/**
 * Gives ids to more values than fit in memory. The input is cut into runs, each with its own distinct values,
 * and set aside. Their hashes are then compared one range at a time, across all the runs and with the hash tree.
 * What that finds goes back to each run as hints, and the runs are interned in their order. So the ids are those
 * that one table would have given, and of a finished run only two bits a value stay in memory.
 */
import { RankedSet } from '../../ids/ranks.ts';
import { FIRST_VALUE_ID, NO_ID } from '../../ids/reserved.ts';
import { NO_ROWS } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import type { QuadChunk } from '../../value/chunk.ts';
import { HASH_WORDS } from '../../value/hash.ts';
import { type Packed, PackedList, withRoom } from '../../value/packed.ts';
import { appendValues } from '../dictionary/append.ts';
import { confirm } from '../dictionary/find.ts';
import { HashSet } from '../dictionary/hash-set.ts';
import type { HashedChunk } from '../dictionary/hashed-chunks.ts';
import type { PageSink } from '../pages/page-writer.ts';
import { relieve, type State } from '../state.ts';
import { Probe } from '../tree/probe.ts';
import { sortByColumn } from '../tree/sort.ts';
import type { Tree } from '../tree/tree.ts';
import type { Extent, Scratch } from './scratch.ts';

/** Hashes are grouped by so many of their first bits, and a range is made of whole groups. */
const GROUP_BITS = 12;
const GROUPS = 1 << GROUP_BITS;
/** A hash, and the index of its value in the run. */
const RECORD_WORDS = HASH_WORDS + 1;
/** A hint is the index of a value, an earlier run and the index there; or the index, this, and an id that it may have. */
const STORED = 0xffffffff;
const HINT_WORDS = 3;
const VALUE_BYTES_PER_RUN_QUAD = 32;
const STEP = 16_384;

interface Run {
  readonly count: number;
  readonly bytes: Extent;
  readonly offsets: Extent;
  readonly quads: Extent;
  /** The records, by group; and the number of them before each group. */
  readonly records: Extent;
  readonly groupStarts: Uint32Array;
  readonly firstWords: Extent;
  readonly hints: Extent[];
}

/** A run whose values are in the dictionary. Its arrays are valid until the next is pulled. */
export interface InternedRun extends QuadChunk {
  readonly state: State;
  /** The id of each value. */
  readonly ids: Uint32Array;
  /** The indexes of the values that were new, in the order of their ids. */
  readonly appended: readonly number[];
  /** The sorted rows that those need in the hash tree. */
  readonly hashRows: Uint32Array;
}

/** The ids that the new values of a run got. */
interface Numbering {
  readonly firstId: number;
  readonly fresh: RankedSet;
}

async function readWords(extents: readonly Extent[]): Promise<Uint32Array> {
  const words = new Uint32Array(extents.reduce((sum, { length }) => sum + length / 4, 0));
  let at = 0;
  for (const extent of extents) {
    await extent.readInto(words.subarray(at, at + extent.length / 4));
    at += extent.length / 4;
  }
  return words;
}

export class Runs {
  readonly #scratch: Scratch;
  readonly #runQuads: number;
  readonly #pacer: Pacer;
  readonly #runs: Run[] = [];
  /** The run in the making. Its memory serves every later step too. */
  readonly #hashes = new HashSet();
  readonly #values = new PackedList();
  #quads = NO_ROWS;
  #length = 0;
  #records = NO_ROWS;

  constructor(scratch: Scratch, runQuads: number, pacer: Pacer) {
    this.#scratch = scratch;
    this.#runQuads = runQuads;
    this.#pacer = pacer;
  }

  async add({ values: { count, bytes, offsets }, quads, hashes }: HashedChunk): Promise<void> {
    const [set, list] = [this.#hashes, this.#values];
    const references = new Uint32Array(count + 1);
    set.reserve(count);
    for (let at = 0; at < count; at++) {
      set.warmAhead(hashes, at, count);
      references[at + 1] = set.add(hashes, at * HASH_WORDS) + 1;
      if (set.count > list.count) list.push(bytes, offsets[at], offsets[at + 1]);
    }
    this.#quads = withRoom(this.#quads, this.#length + quads.length);
    for (let at = 0; at < quads.length; at++) this.#quads[this.#length + at] = references[quads[at]];
    this.#length += quads.length;
    const size = Math.max(this.#length / 4, list.count, list.writer.length / VALUE_BYTES_PER_RUN_QUAD);
    if (size >= this.#runQuads) await this.#setAside();
  }

  /** The runs in their order. Each state follows from the one before, but lacks the new hashes. */
  async *intern(before: State, sink: PageSink): AsyncGenerator<InternedRun> {
    if (this.#length > 0) await this.#setAside();
    await this.#findRepeats(before.hashes);
    const numberings: Numbering[] = [];
    let state = before;
    for (const run of this.#runs) {
      const values = await this.#readValues(run);
      const ids = await this.#knownIds(run, values, before, numberings);
      const numbering = { firstId: FIRST_VALUE_ID + state.valueCount, fresh: new RankedSet(run.count) };
      const appended: number[] = [];
      for (let at = 0; at < ids.length; at++) {
        if (ids[at] !== NO_ID) continue;
        ids[at] = numbering.firstId + appended.push(at) - 1;
        numbering.fresh.add(at);
      }
      numberings.push(numbering);
      for (let at = 0; at < appended.length; at += STEP) {
        state = await relieve(
          await appendValues(state, values, appended.slice(at, at + STEP)),
          sink,
          this.#pacer,
        );
        await this.#pacer.pause();
      }
      const hashRows = await this.#hashRows(run, appended, numbering.firstId);
      const quads = this.#quads.subarray(0, run.quads.length / 4);
      await run.quads.readInto(quads);
      yield { state, values, quads, ids, appended, hashRows };
    }
  }

  async #setAside(): Promise<void> {
    const [set, list, scratch] = [this.#hashes, this.#values, this.#scratch];
    const { count } = list;
    const firstWords = new Uint32Array(count);
    const groupStarts = new Uint32Array(GROUPS + 1);
    for (let at = 0; at < count; at++) {
      firstWords[at] = set.firstWord(at);
      groupStarts[(firstWords[at] >>> (32 - GROUP_BITS)) + 1]++;
    }
    for (let group = 0; group < GROUPS; group++) groupStarts[group + 1] += groupStarts[group];
    const records = withRoom(this.#records, count * RECORD_WORDS);
    const next = groupStarts.slice();
    await this.#pacer.inSteps(count, STEP, (from, to) => {
      for (let at = from; at < to; at++) {
        const place = next[firstWords[at] >>> (32 - GROUP_BITS)]++ * RECORD_WORDS;
        set.copyHash(at, records, place);
        records[place + HASH_WORDS] = at;
      }
    });
    this.#runs.push({
      count,
      bytes: await scratch.put(list.writer.view()),
      offsets: await scratch.put(list.offsets.subarray(0, count + 1)),
      quads: await scratch.put(this.#quads.subarray(0, this.#length)),
      records: await scratch.put(records.subarray(0, count * RECORD_WORDS)),
      groupStarts,
      firstWords: await scratch.put(firstWords),
      hints: [],
    });
    this.#records = records;
    set.clear();
    list.count = list.writer.length = this.#length = 0;
  }

  async #findRepeats(stored: Tree): Promise<void> {
    const total = this.#runs.reduce((sum, { count }) => sum + count, 0);
    const step = Math.max(Math.min(Math.floor((GROUPS * this.#runQuads) / 8 / total), GROUPS), 1);
    // For each distinct hash of the range, the run and the index at which it was first seen.
    let firsts = NO_ROWS;
    for (let group = 0; group < GROUPS; group += step) {
      const set = this.#hashes;
      set.clear();
      for (const [number, run] of this.#runs.entries()) {
        const [start, end] = [run.groupStarts[group], run.groupStarts[Math.min(group + step, GROUPS)]];
        if (start === end) continue;
        const records = this.#records.subarray(0, (end - start) * RECORD_WORDS);
        await run.records.readInto(records, start * RECORD_WORDS * 4);
        const hints = await candidatesOf(records, stored);
        set.reserve(end - start);
        firsts = withRoom(firsts, 2 * (set.count + end - start));
        for (let at = 0; at < records.length; at += RECORD_WORDS) {
          const known = set.count;
          const first = 2 * set.add(records, at);
          if (set.count === known) {
            hints.push(records[at + HASH_WORDS], firsts[first], firsts[first + 1]);
          } else {
            firsts[first] = number;
            firsts[first + 1] = records[at + HASH_WORDS];
          }
        }
        if (hints.length > 0) run.hints.push(await this.#scratch.put(Uint32Array.from(hints)));
        await this.#pacer.pause();
      }
    }
  }

  async #readValues({ count, bytes, offsets }: Run): Promise<Packed> {
    const list = this.#values;
    await bytes.readInto(list.bytes.subarray(0, bytes.length));
    await offsets.readInto(list.offsets.subarray(0, count + 1));
    return { count, bytes: list.bytes, offsets: list.offsets };
  }

  /** The id of each value that was stored before, or is new in an earlier run; `NO_ID` for the others. */
  async #knownIds(
    run: Run,
    values: Packed,
    stored: State,
    numberings: readonly Numbering[],
  ): Promise<Uint32Array> {
    const ids = new Uint32Array(run.count);
    const hints = await readWords(run.hints);
    const pairs = new Uint32Array((hints.length / HINT_WORDS) * 2);
    let length = 0;
    for (let at = 0; at < hints.length; at += HINT_WORDS) {
      if (hints[at + 1] === STORED) {
        pairs[length++] = hints[at + 2];
        pairs[length++] = hints[at];
        continue;
      }
      // A value that was not new there is a stored one, and has a hint of that too.
      const { firstId, fresh } = numberings[hints[at + 1]];
      if (fresh.has(hints[at + 2])) ids[hints[at]] = firstId + fresh.rankOf(hints[at + 2]);
    }
    const byId = sortByColumn(pairs.subarray(0, length), 2, 0);
    for (let from = 0; from < length; from += 2 * STEP) {
      const some = byId.subarray(from, from + 2 * STEP);
      const column = (first: number): Uint32Array =>
        new Uint32Array(some.length / 2).map((_, at) => some[2 * at + first]);
      await confirm(stored, values, undefined, column(1), column(0), ids);
      await this.#pacer.pause();
    }
    return ids;
  }

  async #hashRows(run: Run, appended: readonly number[], firstId: number): Promise<Uint32Array> {
    const firstWords = this.#records.subarray(0, run.count);
    await run.firstWords.readInto(firstWords);
    const rows = new Uint32Array(appended.length * 2);
    for (let at = 0; at < appended.length; at++) {
      rows[2 * at] = firstWords[appended[at]];
      rows[2 * at + 1] = firstId + at;
    }
    return sortByColumn(rows, 2, 0);
  }
}

/** A hint for each row of the hash tree that starts as one of the records does. */
async function candidatesOf(records: Uint32Array, stored: Tree): Promise<number[]> {
  const keys = new Uint32Array(records.length / RECORD_WORDS);
  for (let at = 0; at < keys.length; at++) keys[at] = records[at * RECORD_WORDS];
  const probe = new Probe(stored, 1).start(keys, keys.length);
  const hints: number[] = [];
  for (let count = await probe.next(); count > 0; count = await probe.next()) {
    for (let row = 0; row < count; row++)
      hints.push(records[probe.sources[row] * RECORD_WORDS + HASH_WORDS], STORED, probe.rows[row * 2 + 1]);
  }
  return hints;
}
