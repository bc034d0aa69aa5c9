/** One query in the memory of a kernel, and its three measures of a vector: by its signs, by its code and by its floats. */
import { QuadratError } from '../../errors.ts';
import { startKernel } from '../../kernels.ts';
import { TYPE_ID } from '../../value/value.ts';
import { cosineOf, readFloats } from '../../value/vector.ts';
import type { Metric, VectorDefinition } from '../request.ts';
import { type Centre, numberProblem, paddedLength, rotationOf, shapeProblem, widthsOf } from './codes.ts';
import { integerPlace, type Kernel, PARAMETER, ROUNDING } from './kernel.ts';

/** By how many standard deviations an estimate is allowed to be too low, unless the search is exact. */
const SIGN_DEVIATIONS = 1.3;
const CODE_DEVIATIONS = 2.2;

/** The cosine between a turned direction and its signs, squared. */
const SIGN_SHARE = 2 / Math.PI;

/** Its products with 16,384 codes add up to less than 2^31. */
const GREATEST_INTEGER = 8191;

/** The rows that are measured at a time, which then lie in the processor's cache. */
const MOST_ROWS = 1024;
const MOST_ROW_BYTES = 256 * 1024;

interface ArrayClass<T> {
  new (buffer: ArrayBuffer, offset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

const MOST_IDLE = 4;
const idle: Kernel[] = [];

/** Each search has a kernel to itself, memory and all. */
export async function withKernel<T>(use: (kernel: Kernel) => Promise<T>): Promise<T> {
  const kernel =
    idle.pop() ?? (await startKernel<Kernel>('vectors')) ?? (await import('./plain-kernel.ts')).plainKernel();
  try {
    return await use(kernel);
  } finally {
    if (idle.length < MOST_IDLE) idle.push(kernel);
  }
}

export class Scorer {
  /** So many rows fit in `signs` and `details`, which the caller fills. */
  readonly capacity: number;
  readonly signs: Uint32Array;
  readonly details: Uint32Array;
  readonly #kernel: Kernel;
  readonly #metric: Metric;
  readonly #length: number;
  readonly #parameters: Float64Array;
  readonly #bits: Uint32Array;
  readonly #integers: Int16Array;
  readonly #doubles: Float64Array;
  readonly #floats: Uint8Array;
  readonly #results: Float64Array;
  #used = 0;

  /** @throws `INVALID_VALUE` if the query is no such vector. */
  constructor(
    kernel: Kernel,
    { dimensions, metric }: VectorDefinition,
    centre: Centre | undefined,
    query: Uint8Array,
    isExact: boolean,
  ) {
    const rotation = rotationOf(dimensions);
    const misfit = shapeProblem(TYPE_ID.bytes, query.length, dimensions);
    this.#length = misfit ? Number.NaN : rotation.turn(query, centre);
    if (!Number.isFinite(this.#length))
      throw new QuadratError('INVALID_VALUE', `The vector to search for ${misfit ?? numberProblem(query)}.`);
    const [padded, widths] = [paddedLength(dimensions), widthsOf(dimensions)];
    this.#kernel = kernel;
    this.#metric = metric;
    this.capacity = Math.min(MOST_ROWS, Math.floor(MOST_ROW_BYTES / 4 / (widths[0] + widths[1])));
    this.#parameters = this.#take(Float64Array, Object.keys(PARAMETER).length);
    this.#bits = this.#take(Uint32Array, padded / 16).fill(0);
    this.#integers = this.#take(Int16Array, padded);
    this.#doubles = this.#take(Float64Array, Math.ceil(dimensions / 4) * 4).fill(0);
    this.#floats = this.#take(Uint8Array, 4 * this.#doubles.length).fill(0);
    this.#results = this.#take(Float64Array, 2 * this.capacity);
    this.signs = this.#take(Uint32Array, this.capacity * widths[0]);
    this.details = this.#take(Uint32Array, this.capacity * widths[1]);
    readFloats(query, this.#doubles.subarray(0, dimensions));
    this.#setMerit(rotation);
    this.#setSigns(rotation.direction);
    this.#setIntegers(rotation.direction, isExact);
  }

  /** The greatest likely merit of each of the first rows of `signs`. They last until the next call. */
  guesses(count: number): Float64Array {
    const [bits, results] = [this.#bits, this.#results];
    this.#kernel.guessBySigns(
      this.#parameters.byteOffset,
      bits.byteOffset,
      this.signs.byteOffset,
      count,
      bits.byteLength / 2,
      results.byteOffset,
    );
    return results.subarray(0, count);
  }

  /** The least and the greatest merit of each of the first rows of `signs` and `details`. They last until the next call. */
  bounds(count: number): Float64Array {
    const { signs, details } = this;
    const results = this.#results;
    this.#kernel.boundByCodes(
      this.#parameters.byteOffset,
      this.#integers.byteOffset,
      signs.byteOffset,
      details.byteOffset,
      count,
      this.#bits.byteLength / 2,
      results.byteOffset,
    );
    return results;
  }

  /** The cosine, the product, or the distance negated. */
  score(vector: Uint8Array): number {
    const [doubles, floats, results] = [this.#doubles, this.#floats, this.#results];
    floats.set(vector);
    if (this.#metric === 'euclidean')
      return (
        0 - Math.sqrt(this.#kernel.squaredDistance(doubles.byteOffset, floats.byteOffset, doubles.length))
      );
    this.#kernel.multiply(doubles.byteOffset, floats.byteOffset, doubles.length, results.byteOffset);
    return this.#metric === 'dot' ? results[0] : cosineOf(results[0], this.#length * Math.sqrt(results[1]));
  }

  meritOf(score: number): number {
    return this.#metric === 'euclidean' ? -score * score : score;
  }

  #take<T>(Class: ArrayClass<T>, length: number): T {
    const { memory, ARENA } = this.#kernel;
    const array = new Class(memory.buffer, ARENA.value + this.#used, length);
    this.#used += Math.ceil((length * Class.BYTES_PER_ELEMENT) / 16) * 16;
    return array;
  }

  /** An index for cosines takes every vector to have the length 1. */
  #setMerit({ along, across }: { along: number; across: number }): void {
    const [length, parameters] = [this.#length, this.#parameters];
    const [scale, cost] = { cosine: [1, 0], dot: [length, 0], euclidean: [2 * length, 1] }[this.#metric];
    parameters.set([scale * across, cost, cost * length * length], PARAMETER.gain);
    parameters.set([scale * along, scale * ROUNDING], PARAMETER.lift);
  }

  /** The query in two bits a number, which adds an error of its own to that of the signs. */
  #setSigns(direction: Float64Array): void {
    const bits = this.#bits;
    const deviation = 1 / Math.sqrt(direction.length);
    let [total, squares, along] = [0, 0, 0];
    for (let at = 0; at < direction.length; at++) {
      const size = Math.abs(direction[at]);
      const word = (at >> 5) + ((at >> 7) << 2);
      const weight = size > deviation ? 3 : 1;
      if (direction[at] >= 0) bits[word] |= 1 << at;
      if (weight > 1) bits[word + 4] |= 1 << at;
      total += weight;
      squares += weight * weight;
      along += weight * size;
    }
    const unit = along > 0 ? 1 / along : 0;
    const ofSigns = 1 / SIGN_SHARE - 1;
    const spread = Math.sqrt(ofSigns + Math.max(squares * unit * unit - 1, 0) / SIGN_SHARE);
    const scale = SIGN_DEVIATIONS * deviation;
    this.#parameters.set([unit, total, scale * spread, (scale * ofSigns) / (2 * spread)], PARAMETER.unit);
  }

  #setIntegers(direction: Float64Array, isExact: boolean): void {
    let greatest = 0;
    for (let at = 0; at < direction.length; at++) greatest = Math.max(greatest, Math.abs(direction[at]));
    const step = greatest / GREATEST_INTEGER || 1;
    let [sum, squares] = [0, 0];
    for (let at = 0; at < direction.length; at++) {
      const integer = Math.round(direction[at] / step);
      this.#integers[integerPlace(at)] = integer;
      sum += integer;
      squares += (direction[at] - integer * step) ** 2;
    }
    const doubt = isExact ? 1 : CODE_DEVIATIONS / Math.sqrt(direction.length);
    this.#parameters.set([step, 7.5 * sum, Math.sqrt(squares) * doubt + ROUNDING, doubt], PARAMETER.step);
  }
}
