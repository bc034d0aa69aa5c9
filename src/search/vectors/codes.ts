/**
 * A vector's direction in four bits a number. It is first turned by a fixed rotation, after which any vector's numbers
 * look normally distributed. So one scale suits all data, and the error of an estimate is known
 * (Gao and Long, *RaBitQ*, 2024). A change here must raise the version of the vector index.
 */
import { TYPE_ID } from '../../value/value.ts';
import { readFloats } from '../../value/vector.ts';

/** The numbers that a kernel takes at a time. A vector is padded with zeros to a multiple. */
const BLOCK = 128;

/** The columns before the bits of a row of signs: id, length across the centre, factor, and length along the centre. */
export const HEAD = 4;

/** Those of a row of details: id, factor and error. */
export const DETAIL_HEAD = 3;

/**
 * A direction that an index's vectors have in common, as small integers. The part of each along it is stored exactly,
 * so that the code is spent on what tells them apart. `null` if they have none.
 */
export type Centre = readonly number[] | null;

/** Directions whose mean is shorter have too little in common for a centre to help. */
const LEAST_MEAN_LENGTH = 0.25;

/** The width of each of 16 levels, in standard deviations, that gives the least error. */
const LEVEL_WIDTH = 0.335;

/** A length that a 32-bit float cannot hold well is stored as infinite, and such a vector is always rescored. */
const [LEAST_LENGTH, MOST_LENGTH] = [1e-30, 1e30];

const ROUNDS = 3;

export function paddedLength(dimensions: number): number {
  return Math.ceil(dimensions / BLOCK) * BLOCK;
}

/** The columns of a row of signs, and of one with the other three bits. */
export function widthsOf(dimensions: number): [signs: number, details: number] {
  const words = paddedLength(dimensions) / 32;
  return [HEAD + words, DETAIL_HEAD + 3 * words];
}

/** Why a value with this type and so many bytes is no such vector, as the end of a sentence. */
export function shapeProblem(typeId: number, size: number, dimensions: number): string | undefined {
  if (typeId !== TYPE_ID.bytes)
    return 'is not a bytes value, such as vector(numbers) makes, or a canonical xsd:base64Binary in a file';
  if (size === 4 * dimensions) return undefined;
  return `has ${size % 4 === 0 ? `${size / 4} numbers` : `${size} bytes`}, where the index has ${dimensions} dimensions`;
}

/** The Walsh-Hadamard transform of a stretch whose length is a power of two, without its scaling. */
function mix(numbers: Float64Array, start: number, length: number): void {
  const end = start + length;
  let half = 1;
  for (; 4 * half <= length; half *= 4) {
    for (let group = start; group < end; group += 4 * half) {
      for (let at = group; at < group + half; at++) {
        const sum = numbers[at] + numbers[at + half];
        const difference = numbers[at] - numbers[at + half];
        const farSum = numbers[at + 2 * half] + numbers[at + 3 * half];
        const farDifference = numbers[at + 2 * half] - numbers[at + 3 * half];
        numbers[at] = sum + farSum;
        numbers[at + half] = difference + farDifference;
        numbers[at + 2 * half] = sum - farSum;
        numbers[at + 3 * half] = difference - farDifference;
      }
    }
  }
  for (let at = start; at + half < end; at++) {
    const sum = numbers[at] + numbers[at + half];
    numbers[at + half] = numbers[at] - numbers[at + half];
    numbers[at] = sum;
  }
}

/** Scales numbers to the length 1, unless all are 0, and gives the length that they had. */
function normalise(numbers: Float64Array): number {
  let squares = 0;
  for (let at = 0; at < numbers.length; at++) squares += numbers[at] * numbers[at];
  const length = Math.sqrt(squares);
  const scale = length > 0 ? 1 / length : 0;
  for (let at = 0; at < numbers.length; at++) numbers[at] *= scale;
  return length;
}

/** Takes from some numbers their part along a direction, and gives its length. */
function takeOut(numbers: Float64Array, direction: Float64Array): number {
  let along = 0;
  for (let at = 0; at < numbers.length; at++) along += numbers[at] * direction[at];
  for (let at = 0; at < numbers.length; at++) numbers[at] -= along * direction[at];
  return along;
}

const directions = new WeakMap<readonly number[], Float64Array>();

function directionOf(centre: readonly number[]): Float64Array {
  const known = directions.get(centre);
  if (known) return known;
  const direction = new Float64Array(centre);
  normalise(direction);
  directions.set(centre, direction);
  return direction;
}

export function centreOf(sample: readonly Uint8Array[], dimensions: number): Centre {
  const [sum, numbers] = [new Float64Array(dimensions), new Float64Array(dimensions)];
  for (const bytes of sample) {
    if (!Number.isFinite(normalise(readFloats(bytes, numbers)))) continue;
    for (let at = 0; at < dimensions; at++) sum[at] += numbers[at];
  }
  if (normalise(sum) <= LEAST_MEAN_LENGTH * sample.length) return null;
  const greatest = sum.reduce((most, number) => Math.max(most, Math.abs(number)), 0);
  return Array.from(sum, (number) => Math.round((999 * number) / greatest) | 0);
}

/** Turns vectors of one size. It uses only operations that every runtime rounds alike. */
class Rotation {
  /** After `turn`: the direction across the centre, turned. It has a length of 1, or is all zeros. */
  readonly direction: Float64Array;
  /** After `turn`: how far a vector of length 1 would reach along the centre, and across it. */
  along = 0;
  across = 0;
  readonly #numbers: Float64Array;
  /** The length of the stretch that a round mixes: the first and the last in turn. */
  readonly #span: number;
  /** For each round, a pseudo-random sign for each number of its stretch, with the transform's scaling. */
  readonly #factors: Float64Array;

  constructor(dimensions: number) {
    this.direction = new Float64Array(paddedLength(dimensions));
    this.#numbers = this.direction.subarray(0, dimensions);
    this.#span = 1 << (31 - Math.clz32(this.direction.length));
    this.#factors = new Float64Array(ROUNDS * this.#span);
    for (let at = 0, seed = 1; at < this.#factors.length; at++) {
      seed = (Math.imul(seed, 1664525) + 1013904223) | 0;
      this.#factors[at] = (seed < 0 ? -1 : 1) / Math.sqrt(this.#span);
    }
  }

  /** Gives the length of the vector, which is not finite if one of its numbers is not. */
  turn(bytes: Uint8Array, centre: Centre | undefined): number {
    const { direction } = this;
    const span = this.#span;
    const factors = this.#factors;
    const numbers = readFloats(bytes, this.#numbers);
    direction.fill(0, numbers.length);
    const length = normalise(numbers);
    this.along = centre ? takeOut(numbers, directionOf(centre)) : 0;
    this.across = centre ? normalise(numbers) : Math.sign(length);
    for (let round = 0; round < ROUNDS; round++) {
      const start = round % 2 === 0 ? 0 : direction.length - span;
      for (let at = 0; at < span; at++) direction[start + at] *= factors[round * span + at];
      mix(direction, start, span);
      if (span < direction.length && round < ROUNDS - 1) foldHalves(direction);
    }
    return length;
  }
}

let last: { readonly dimensions: number; readonly rotation: Rotation } | undefined;

/** It is shared, so its `direction` must be read before any wait. */
export function rotationOf(dimensions: number): Rotation {
  if (last?.dimensions !== dimensions) last = { dimensions, rotation: new Rotation(dimensions) };
  return last.rotation;
}

/** Turns each number together with its fellow in the other half, since two stretches may hardly overlap. */
function foldHalves(numbers: Float64Array): void {
  const half = numbers.length / 2;
  for (let at = 0; at < half; at++) {
    const sum = (numbers[at] + numbers[at + half]) * Math.SQRT1_2;
    numbers[at + half] = (numbers[at] - numbers[at + half]) * Math.SQRT1_2;
    numbers[at] = sum;
  }
}

/** Why a vector whose length is not finite is none, as the end of a sentence. */
export function numberProblem(bytes: Uint8Array): string {
  const numbers = readFloats(bytes, new Float32Array(bytes.length / 4));
  const at = numbers.findIndex((number) => !Number.isFinite(number));
  return `has ${numbers[at]} at place ${at}`;
}

const float = new Float32Array(1);
const floatBits = new Uint32Array(float.buffer);

function bitsOf(number: number): number {
  float[0] = number;
  return floatBits[0];
}

/** Fills in the two rows of the vector that was turned last, but for their ids. A factor makes its estimates unbiased. */
export function writeCodes(
  { direction, along, across }: Rotation,
  length: number,
  signs: Uint32Array,
  details: Uint32Array,
): void {
  const words = direction.length / 32;
  const scale = Math.sqrt(direction.length) / LEVEL_WIDTH;
  let [alongSigns, alongLevels, squares] = [0, 0, 0];
  for (let word = 0; word < words; word++) {
    let [eights, fours, twos, ones] = [0, 0, 0, 0];
    for (let bit = 0; bit < 32; bit++) {
      const number = direction[32 * word + bit];
      const code = Math.max(0, Math.min(15, Math.floor(number * scale) + 8)) | 0;
      eights |= (code >> 3) << bit;
      fours |= ((code >> 2) & 1) << bit;
      twos |= ((code >> 1) & 1) << bit;
      ones |= (code & 1) << bit;
      alongSigns += Math.abs(number);
      alongLevels += (code - 7.5) * number;
      squares += (code - 7.5) * (code - 7.5);
    }
    signs[HEAD + word] = eights;
    details[DETAIL_HEAD + word] = fours;
    details[DETAIL_HEAD + words + word] = twos;
    details[DETAIL_HEAD + 2 * words + word] = ones;
  }
  const isZero = alongSigns === 0;
  const isHeld = length === 0 || (length > LEAST_LENGTH && length < MOST_LENGTH);
  signs[1] = bitsOf(isHeld ? length * across : Infinity);
  signs[3] = bitsOf(isHeld ? length * along : 0);
  signs[2] = bitsOf(isZero ? 0 : 1 / alongSigns);
  details[1] = bitsOf(isZero ? 0 : 1 / alongLevels);
  details[2] = bitsOf(isZero ? 0 : Math.sqrt(Math.max(squares / (alongLevels * alongLevels) - 1, 0)));
}
