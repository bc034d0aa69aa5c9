/** Ranks byte strings by a radix sort from the front, four bytes at a time. None may be the start of another. */
import { passingArray } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import type { Packed } from '../../value/packed.ts';
import { sequence } from '../batch.ts';
import { accumulate } from '../tables/radix.ts';

const FEW = 16;
const WORK_BETWEEN_PAUSES = 32_768;

class Ranking {
  readonly ranks: Uint32Array;
  /** The ranges of `#order` that are left: start, end, the depth up to which they agree, and 1 if they have their words. */
  readonly pending: number[];
  readonly #list: Packed;
  readonly #order: Uint32Array;
  readonly #words: Uint32Array;
  readonly #spareOrder: Uint32Array;
  readonly #spareWords: Uint32Array;

  constructor(list: Packed) {
    const { count } = list;
    this.#list = list;
    this.#order = sequence(count);
    this.ranks = passingArray(count);
    this.#words = passingArray(count);
    this.#spareOrder = passingArray(count > FEW ? count : 0);
    this.#spareWords = passingArray(count > FEW ? count : 0);
    this.pending = count > 1 ? [0, count, 0, 0] : [];
  }

  /** Works on one range, and gives its length. */
  step(): number {
    const { pending } = this;
    const hasWords = pending.pop() === 1;
    const depth = pending.pop() as number;
    const end = pending.pop() as number;
    const start = pending.pop() as number;
    if (!hasWords) this.#readWords(start, end, depth);
    const words = this.#words;
    let varying = 0;
    for (let at = start + 1; at < end; at++) varying |= words[at] ^ words[start];
    if (varying !== 0 && end - start > FEW) this.#distribute(start, end, depth, varying);
    else {
      if (varying !== 0) this.#insert(start, end);
      for (let first = start, next = start; first < end; first = next) {
        while (next < end && words[next] === words[first]) next++;
        this.#settle(first, next, depth + 4);
      }
    }
    return end - start;
  }

  /** For strings that agree up to a depth. */
  #settle(start: number, end: number, depth: number): void {
    const { offsets } = this.#list;
    const order = this.#order;
    if (end - start > 1 && offsets[order[start]] + depth < offsets[order[start] + 1])
      this.pending.push(start, end, depth, 0);
    else for (let at = start; at < end; at++) this.ranks[order[at]] = start;
  }

  #readWords(start: number, end: number, depth: number): void {
    const { bytes, offsets } = this.#list;
    const [order, words] = [this.#order, this.#words];
    for (let at = start; at < end; at++) {
      const from = offsets[order[at]] + depth;
      const left = offsets[order[at] + 1] - from;
      let word = 0;
      for (let byte = 0; byte < 4; byte++) word = (word << 8) | (byte < left ? bytes[from + byte] : 0);
      words[at] = word;
    }
  }

  #insert(start: number, end: number): void {
    const [order, words] = [this.#order, this.#words];
    for (let at = start + 1; at < end; at++) {
      const word = words[at];
      const item = order[at];
      let place = at;
      for (; place > start && words[place - 1] > word; place--) {
        words[place] = words[place - 1];
        order[place] = order[place - 1];
      }
      words[place] = word;
      order[place] = item;
    }
  }

  /** Divides a range by the highest of the bits in which its words vary. */
  #distribute(start: number, end: number, depth: number, varying: number): void {
    const [order, words, spareOrder, spareWords] = [
      this.#order,
      this.#words,
      this.#spareOrder,
      this.#spareWords,
    ];
    const bits = Math.min(12, 32 - Math.clz32(end - start));
    const shift = Math.max(32 - Math.clz32(varying) - bits, 0);
    const mask = (1 << bits) - 1;
    const places = passingArray(mask + 1);
    for (let at = start; at < end; at++) {
      spareOrder[at] = order[at];
      spareWords[at] = words[at];
      places[(words[at] >>> shift) & mask]++;
    }
    accumulate(places);
    for (let at = start; at < end; at++) {
      const place = start + places[(spareWords[at] >>> shift) & mask]++;
      order[place] = spareOrder[at];
      words[place] = spareWords[at];
    }
    for (let digit = 0, first = start; digit <= mask; first = start + places[digit++]) {
      const next = start + places[digit];
      if (next - first === 1) this.ranks[order[first]] = first;
      else if (next > first) this.pending.push(first, next, depth, 1);
    }
  }
}

/** For each string, how many of them are smaller. */
export async function ranksOfBytes(list: Packed, pacer: Pacer): Promise<Uint32Array> {
  const ranking = new Ranking(list);
  for (let work = 0; ranking.pending.length > 0; ) {
    work += ranking.step();
    if (work < WORK_BETWEEN_PAUSES) continue;
    work = 0;
    if (pacer.due) await pacer.pause();
  }
  return ranking.ranks;
}
