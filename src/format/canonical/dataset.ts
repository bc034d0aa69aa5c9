/** A whole dataset in memory, as numbers that sort as its lines of canonical N-Quads do. */
import { excerpt, QuadratError } from '../../errors.ts';
import type { Pacer } from '../../pacer.ts';
import { ByteWriter, decodeUtf8 } from '../../value/byte-buffer.ts';
import type { QuadChunk, QuadChunks } from '../../value/chunk.ts';
import { decodeValue } from '../../value/encoding.ts';
import { COPY_STEP, type Packed, PackedSet } from '../../value/packed.ts';
import { formatTerm } from '../../value/term-syntax.ts';
import { TYPE_ID, type Value } from '../../value/value.ts';
import { viewOf } from '../../value/words.ts';
import { DOT, LF, SPACE, UNDERSCORE } from '../ascii.ts';
import { renderTerm } from '../nquads/render.ts';
import { sortPaced } from './sort.ts';

const MAX_QUADS = 20_000_000;
const MAX_BLANK_NODES = 5_000_000;
const MAX_TERM_BYTES = 1024 ** 3;

/**
 * Distinct quads of four numbers each. A number below `groundCount` is the rank of a term that is not a blank
 * node, with 0 for the default graph. The others are `groundCount` plus the number of a blank node. That suits
 * sorting, as `_` comes after the first character of every other term.
 */
export class Dataset {
  readonly quads: Uint32Array;
  readonly groundCount: number;
  readonly blankCount: number;
  /** The text of each term with a space after it, and which of them each number stands for. */
  readonly #terms: Packed;
  readonly #termOf: Uint32Array;

  constructor(quads: Uint32Array, terms: Packed, termOf: Uint32Array, groundCount: number) {
    this.quads = quads;
    this.#terms = terms;
    this.#termOf = termOf;
    this.groundCount = groundCount;
    this.blankCount = terms.count - groundCount;
  }

  /** A term as the input has it. */
  textOf(term: number): string {
    const { bytes, offsets } = this.#terms;
    return decodeUtf8(bytes, offsets[this.#termOf[term]], offsets[this.#termOf[term] + 1] - 1);
  }

  /** Orders quads as their lines, if `rankOf` orders blank nodes as their labels. */
  lineOrder(rankOf: (node: number) => number): (a: number, b: number) => number {
    const { quads, groundCount } = this;
    return (a, b) => {
      for (let part = 0; part < 4; part++) {
        const [x, y] = [quads[4 * a + part], quads[4 * b + part]];
        const order =
          x < groundCount || y < groundCount ? x - y : rankOf(x - groundCount) - rankOf(y - groundCount);
        if (order !== 0) return order;
      }
      return 0;
    };
  }

  /** `labelOf` gives a blank node's term, with a space after it. */
  writeLine(out: ByteWriter, quad: number, labelOf: (node: number) => string): void {
    const { bytes, offsets } = this.#terms;
    for (let at = 4 * quad; at < 4 * quad + 4; at++) {
      const term = this.quads[at];
      if (term >= this.groundCount) out.text(labelOf(term - this.groundCount));
      else out.append(bytes, offsets[this.#termOf[term]], offsets[this.#termOf[term] + 1]);
    }
    out.byte(DOT);
    out.byte(LF);
  }
}

function holdsBlank(value: Value): boolean {
  if (value.kind !== 'triple') return value.kind === 'blank';
  return holdsBlank(value.value.subject) || holdsBlank(value.value.object);
}

function checkTripleTerm(term: Value): void {
  if (!holdsBlank(term)) return;
  throw new QuadratError(
    'UNSUPPORTED',
    `RDFC-1.0 defines no label for a blank node within a triple term, as in ${excerpt(formatTerm(term))}. ` +
      'Give the node an IRI, or write N-Quads that are not canonical.',
  );
}

function checkSize(count: number, limit: number, what: string): void {
  if (count <= limit) return;
  throw new QuadratError(
    'LIMIT',
    `Canonical N-Quads are made in memory, of at most ${limit.toLocaleString('en')} ${what}. ` +
      'Write one graph at a time, or N-Quads that are not canonical.',
  );
}

/** The terms and quads that have been seen, each once, in the order of their first appearance. */
class Collector {
  readonly terms = new PackedSet();
  readonly quads = new PackedSet();
  blankCount = 0;
  readonly #text = new ByteWriter();

  constructor() {
    this.terms.intern(this.#text.bytes, 0, 0);
  }

  add({ values, quads }: QuadChunk): void {
    const numbers = new Uint32Array(values.count + 1);
    const numbered = quads.map((value) => {
      if (value !== 0) numbers[value] ||= this.#term(values, value - 1);
      return numbers[value];
    });
    const bytes = new Uint8Array(numbered.buffer);
    for (let at = 0; at < bytes.length; at += 16) this.quads.intern(bytes, at, at + 16);
    checkSize(this.quads.list.count, MAX_QUADS, 'quads');
    checkSize(this.blankCount, MAX_BLANK_NODES, 'blank nodes');
  }

  #term({ bytes, offsets }: Packed, index: number): number {
    const [start, end, text, { list }] = [offsets[index], offsets[index + 1], this.#text, this.terms];
    if (bytes[start] === TYPE_ID.triple) checkTripleTerm(decodeValue(bytes, start, end));
    text.length = 0;
    renderTerm(text, bytes, start, end);
    text.byte(SPACE);
    const next = list.count;
    const number = this.terms.intern(text.bytes, 0, text.length);
    if (number === next && bytes[start] === TYPE_ID.blank) this.blankCount++;
    checkSize(list.writer.length, MAX_TERM_BYTES, 'bytes of distinct terms');
    return number;
  }
}

/** The order of UTF-8 is that of code points, which the standard asks for. */
function byteOrder({ bytes, offsets }: Packed): (a: number, b: number) => number {
  const view = viewOf(bytes);
  return (a, b) => {
    const [x, y] = [offsets[a], offsets[b]];
    const longer = offsets[a + 1] - x - (offsets[b + 1] - y);
    const length = offsets[a + 1] - x - Math.max(longer, 0);
    let at = 0;
    while (at + 4 <= length && view.getInt32(x + at, true) === view.getInt32(y + at, true)) at += 4;
    while (at < length && bytes[x + at] === bytes[y + at]) at++;
    return at < length ? bytes[x + at] - bytes[y + at] : longer;
  };
}

/** @throws `LIMIT` for too much data, and `UNSUPPORTED` for a blank node within a triple term. */
export async function collectDataset(chunks: QuadChunks, pacer: Pacer): Promise<Dataset> {
  const collector = new Collector();
  for await (const chunk of chunks) {
    await collector.terms.reserve(chunk.values.count, pacer);
    await collector.quads.reserve(chunk.quads.length / 4, pacer);
    collector.add(chunk);
    await pacer.pause();
  }
  const terms = collector.terms.list;
  const groundCount = terms.count - collector.blankCount;
  const termOf = new Uint32Array(terms.count);
  for (let term = 1, ground = 1, blank = groundCount; term < terms.count; term++) {
    termOf[terms.bytes[terms.offsets[term]] === UNDERSCORE ? blank++ : ground++] = term;
  }
  termOf.set(await sortPaced(termOf.subarray(0, groundCount), byteOrder(terms), pacer));
  const numberOf = new Uint32Array(terms.count);
  for (let number = 0; number < terms.count; number++) numberOf[termOf[number]] = number;
  const quads = new Uint32Array(collector.quads.list.bytes.buffer, 0, 4 * collector.quads.list.count);
  await pacer.inSteps(quads.length, COPY_STEP, (from, to) => {
    for (let at = from; at < to; at++) quads[at] = numberOf[quads[at]];
  });
  return new Dataset(quads, terms, termOf, groundCount);
}
