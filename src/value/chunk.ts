import { ByteWriter } from './byte-buffer.ts';
import { checkEncodedLength, decodeValue, writeValue } from './encoding.ts';
import { type Packed, PackedSet, withRoom } from './packed.ts';
import { type DefaultGraph, defaultGraph, type Quad, type Value } from './value.ts';

/** Quads in bulk, as they travel between the file formats and storage in either direction. */
export interface QuadChunk {
  /** Distinct, valid, encoded values. */
  readonly values: Packed;
  /** Subject, predicate, object and graph of each quad: 1 + an index into `values`, or 0 for the default graph. */
  readonly quads: Uint32Array;
  /** Lets the chunk's maker fill its memory again, which is quicker than fresh memory. Nothing may use it after. */
  readonly recycle?: () => void;
}

export type QuadChunks = AsyncIterable<QuadChunk> | Iterable<QuadChunk>;

const FULL_QUADS = 16_384;
const FULL_BYTES = 16 * 1024 * 1024;

const SCRATCH_BYTES = 4096;

/** Shared, since most builders are for one quad. It is replaced once a long value has made it grow. */
let scratch = new ByteWriter(SCRATCH_BYTES);

/** Collects quads into chunks of bounded size. */
export class ChunkBuilder {
  #values = new PackedSet(4);
  #quads: Uint32Array = new Uint32Array(4);
  #length = 0;
  readonly #spares: { values: PackedSet; quads: Uint32Array }[] = [];

  get isEmpty(): boolean {
    return this.#length === 0;
  }

  get quadCount(): number {
    return this.#length >> 2;
  }

  /** Whether it is time to `take` the chunk. */
  get isFull(): boolean {
    return this.#length >= FULL_QUADS * 4 || this.#values.list.writer.length >= FULL_BYTES;
  }

  /** The reference, within the current chunk, to the valid value encoded in `bytes[start, end)`. */
  encoded(bytes: Uint8Array, start: number, end: number): number {
    checkEncodedLength(end - start);
    return this.#values.intern(bytes, start, end) + 1;
  }

  /** The reference, within the current chunk, to a valid value. */
  value(value: Value | DefaultGraph): number {
    if (value.kind === 'default') return 0;
    scratch.length = 0;
    writeValue(scratch, value);
    const { bytes, length } = scratch;
    if (bytes.length > SCRATCH_BYTES) scratch = new ByteWriter(SCRATCH_BYTES);
    return this.encoded(bytes, 0, length);
  }

  /** The encoding behind a reference, without a copy. */
  encodingOf(reference: number): Uint8Array {
    const { bytes, offsets } = this.#values.list;
    return bytes.subarray(offsets[reference - 1], offsets[reference]);
  }

  /** Keeps only the first quads. The values of the others stay. */
  truncate(quadCount: number): void {
    this.#length = quadCount * 4;
  }

  /** Adds a quad of references. */
  push(subject: number, predicate: number, object: number, graph: number): void {
    const at = this.#length;
    this.#quads = withRoom(this.#quads, at + 4);
    this.#quads[at] = subject;
    this.#quads[at + 1] = predicate;
    this.#quads[at + 2] = object;
    this.#quads[at + 3] = graph;
    this.#length += 4;
  }

  /** Adds a valid quad. */
  add({ subject, predicate, object, graph }: Quad): void {
    this.push(this.value(subject), this.value(predicate), this.value(object), this.value(graph));
  }

  /** Hands over the chunk and starts another, in which earlier references mean nothing. */
  take(): QuadChunk {
    const used = { values: this.#values, quads: this.#quads };
    const chunk = { values: used.values.list, quads: used.quads.subarray(0, this.#length) };
    const isLong = this.#length >= FULL_QUADS * 4;
    // A long chunk is seldom the last, and growing to its size again would be costly.
    const spare = isLong ? this.#spares.pop() : undefined;
    this.#values = spare?.values.clear() ?? new PackedSet(isLong ? 2 * FULL_QUADS : undefined);
    this.#quads = spare?.quads ?? new Uint32Array(isLong ? this.#length : 4);
    this.#length = 0;
    return isLong ? { ...chunk, recycle: () => void this.#spares.push(used) } : chunk;
  }
}

/** The quads of a chunk as objects. Quads that hold the same value share one object for it. */
export function decodeChunk({ values, quads }: QuadChunk): Quad[] {
  const decoded: (Value | DefaultGraph)[] = [defaultGraph];
  for (let index = 0; index < values.count; index++) {
    decoded.push(decodeValue(values.bytes, values.offsets[index], values.offsets[index + 1]));
  }
  return Array.from({ length: quads.length / 4 }, (_, row) => {
    const [subject, predicate, object, graph] = [0, 1, 2, 3].map((part) => decoded[quads[row * 4 + part]]);
    return { subject, predicate, object, graph } as Quad;
  });
}
