/** Quads in memory as rows of numbers, in the order in which a person would look for them. */
import { QuadratError } from '../../errors.ts';
import { GRAPH, OBJECT, PREDICATE, SUBJECT } from '../../ids/layout.ts';
import { dropRepeats } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import type { QuadChunk, QuadChunks } from '../../value/chunk.ts';
import { decodeValue, encodeValue, tripleParts } from '../../value/encoding.ts';
import { type Packed, PackedSet, withRoom, withRoomPaced } from '../../value/packed.ts';
import { TYPE_ID, type Value } from '../../value/value.ts';
import { numbersBelow, sortPaced } from '../canonical/sort.ts';

const MAX_QUADS = 10_000_000;
const MAX_TERM_BYTES = 2 ** 30;

/** How many items of a plain loop there are between two looks at the clock. */
export const STEP = 16_384;

const isDigit = (byte: number): boolean => byte >= 0x30 && byte <= 0x39;

const placeOfType = (typeId: number): number =>
  typeId === TYPE_ID.iri ? -1 : typeId === TYPE_ID.blank ? 0x100 : typeId;

/** IRIs first and blank nodes last; within a kind by bytes, but a longer run of digits after a shorter. */
function compareEncodings({ bytes, offsets }: Packed, a: number, b: number): number {
  const [aEnd, bEnd] = [offsets[a + 1], offsets[b + 1]];
  let [aAt, bAt] = [offsets[a], offsets[b]];
  if (bytes[aAt] !== bytes[bAt]) return placeOfType(bytes[aAt]) - placeOfType(bytes[bAt]);
  for (; aAt < aEnd && bAt < bEnd && bytes[aAt] === bytes[bAt]; aAt++) bAt++;
  if (aAt === aEnd || bAt === bEnd) return aEnd - aAt - (bEnd - bAt);
  let [aDigits, bDigits] = [0, 0];
  while (aAt + aDigits < aEnd && isDigit(bytes[aAt + aDigits])) aDigits++;
  while (bAt + bDigits < bEnd && isDigit(bytes[bAt + bDigits])) bDigits++;
  const isInNumber = isDigit(bytes[aAt - 1]) || (aDigits > 0 && bDigits > 0);
  return (isInNumber && aDigits - bDigits) || bytes[aAt] - bytes[bAt];
}

/** A stable counting sort of `rows` into `sorted`, by a column that holds numbers below `range`. */
async function sortByColumn(
  rows: Uint32Array,
  sorted: Uint32Array,
  column: number,
  range: number,
  pacer: Pacer,
): Promise<void> {
  const starts = new Uint32Array(range + 1);
  await pacer.inSteps(rows.length, STEP, (from, to) => {
    for (let at = from; at < to; at += 4) starts[rows[at + column] + 1] += 4;
  });
  await pacer.inSteps(range, STEP, (from, to) => {
    for (let term = from; term < to; term++) starts[term + 1] += starts[term];
  });
  await pacer.inSteps(rows.length, STEP, (from, to) => {
    for (let at = from; at < to; at++) sorted[starts[rows[(at & ~3) + column]]++] = rows[at];
  });
}

function tooLarge(limit: string): QuadratError {
  return new QuadratError(
    'LIMIT',
    `Pretty output holds the data in memory, and takes at most ${limit}. ` +
      'Leave out --pretty or the pretty option, or choose one graph with --graph or the graph option.',
  );
}

/** A term is a number from 1 to `termCount`, in the order of the values. The default graph is 0. */
export class SortedQuads {
  /** Distinct, and sorted by graph, subject, predicate and object. A row is known by its offset. */
  rows: Uint32Array = new Uint32Array(0);
  readonly #values = new PackedSet();
  /** Holds 1 at the number of each blank node within a triple term. */
  #quoted: Uint32Array = new Uint32Array(0);
  #numberOfTerm: Uint32Array = new Uint32Array(0);
  #termOfNumber = new Uint32Array(0);

  /** @throws `LIMIT` for more than it may hold. */
  static async of(chunks: QuadChunks, pacer: Pacer): Promise<SortedQuads> {
    const quads = new SortedQuads();
    let length = 0;
    for await (const chunk of chunks) {
      await quads.#add(chunk, length, pacer);
      length += chunk.quads.length;
    }
    await quads.#sort(quads.rows.subarray(0, length), pacer);
    return quads;
  }

  get termCount(): number {
    return this.#values.list.count;
  }

  is(kind: Value['kind'], term: number): boolean {
    const { bytes, offsets } = this.#values.list;
    return bytes[offsets[this.#numberOfTerm[term - 1]]] === TYPE_ID[kind];
  }

  /** Whether a blank node occurs within a triple term. */
  isQuoted(term: number): boolean {
    return this.#quoted[this.#numberOfTerm[term - 1]] === 1;
  }

  value(term: number): Value {
    const { bytes, offsets } = this.#values.list;
    const number = this.#numberOfTerm[term - 1];
    return decodeValue(bytes, offsets[number], offsets[number + 1]);
  }

  /** The term of a value, or -1 if the rows lack it. Blank nodes within triple terms have one too. */
  termOf(value: Value): number {
    const bytes = encodeValue(value);
    const number = this.#values.find(bytes, 0, bytes.length);
    return number < 0 ? -1 : this.#termOfNumber[number];
  }

  async #add({ values, quads }: QuadChunk, length: number, pacer: Pacer): Promise<void> {
    if (length + quads.length > 4 * MAX_QUADS) throw tooLarge(`${MAX_QUADS.toLocaleString('en')} quads`);
    await this.#values.reserve(values.count, pacer);
    const references = new Uint32Array(values.count + 1);
    for (let index = 0; index < values.count; index++) {
      const [start, end] = [values.offsets[index], values.offsets[index + 1]];
      references[index + 1] = this.#values.intern(values.bytes, start, end) + 1;
      if (values.bytes[start] === TYPE_ID.triple) this.#noteQuoted(values.bytes.subarray(start, end));
      if (this.#values.list.writer.length > MAX_TERM_BYTES) throw tooLarge('1 GiB of distinct terms');
    }
    this.rows = await withRoomPaced(this.rows, length + quads.length, pacer);
    for (let at = 0; at < quads.length; at++) this.rows[length + at] = references[quads[at]];
    await pacer.pause();
  }

  #noteQuoted(value: Uint8Array): void {
    if (value[0] === TYPE_ID.triple) {
      for (const part of tripleParts(value, 0, value.length)) this.#noteQuoted(part);
    } else if (value[0] === TYPE_ID.blank) {
      const number = this.#values.intern(value, 0, value.length);
      this.#quoted = withRoom(this.#quoted, number + 1);
      this.#quoted[number] = 1;
    }
  }

  async #sort(rows: Uint32Array, pacer: Pacer): Promise<void> {
    const { list } = this.#values;
    const numbers = await sortPaced(numbersBelow(list.count), (a, b) => compareEncodings(list, a, b), pacer);
    const terms = new Uint32Array(list.count);
    await pacer.inSteps(list.count, STEP, (from, to) => {
      for (let at = from; at < to; at++) terms[numbers[at]] = at + 1;
    });
    await pacer.inSteps(rows.length, STEP, (from, to) => {
      for (let at = from; at < to; at++) if (rows[at] !== 0) rows[at] = terms[rows[at] - 1];
    });
    let [sorted, spare]: Uint32Array[] = [rows, new Uint32Array(rows.length)];
    for (const column of [OBJECT, PREDICATE, SUBJECT, GRAPH]) {
      await sortByColumn(sorted, spare, column, list.count + 1, pacer);
      [sorted, spare] = [spare, sorted];
    }
    [this.rows, this.#numberOfTerm, this.#termOfNumber] = [dropRepeats(sorted, 4), numbers, terms];
  }
}
