/** A vector is a `bytes` value of little-endian 32-bit floats. */
import { describeInput } from '../errors.ts';
import { invalidValue } from './construct.ts';
import { toValue, type ValueInput } from './convert.ts';
import type { BytesValue } from './value.ts';

/** The numbers of a vector. */
export type VectorInput = readonly number[] | Float32Array | Float64Array;

/** Whether it is a list of numbers, and not a value. A `Uint8Array` is bytes. */
export function isVectorInput(input: unknown): input is VectorInput {
  const tag = ArrayBuffer.isView(input) ? (input as Float32Array)[Symbol.toStringTag] : '';
  return Array.isArray(input) || /^Float\d+Array$/.test(tag);
}

/** The numbers as a `bytes` value, each rounded to a 32-bit float. */
export function vector(numbers: VectorInput): BytesValue {
  if (!isVectorInput(numbers))
    throw invalidValue(
      `A vector must be an array of numbers or a Float32Array, not ${describeInput(numbers)}.`,
    );
  const view = new DataView(new ArrayBuffer(4 * numbers.length));
  for (let at = 0; at < numbers.length; at++) {
    const number: unknown = numbers[at];
    if (typeof number !== 'number' || (Number.isFinite(number) && !Number.isFinite(Math.fround(number))))
      throw invalidValue(
        `Place ${at} of a vector must have a number that fits a 32-bit float, not ${describeInput(number)}.`,
      );
    view.setFloat32(4 * at, number, true);
  }
  return { kind: 'bytes', value: new Uint8Array(view.buffer) };
}

/** Reads as many floats as the target has room for. */
export function readFloats<Floats extends Float32Array | Float64Array>(
  bytes: Uint8Array,
  target: Floats,
): Floats {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = 0; at < target.length; at++) target[at] = view.getFloat32(4 * at, true);
  return target;
}

/** The numbers of a value that `vector` made. */
export function toVector(input: ValueInput): Float32Array {
  const { kind, value } = toValue(input);
  if (kind !== 'bytes') throw invalidValue(`A vector is a value of the kind bytes, not ${kind}.`);
  if (value.length % 4 !== 0)
    throw invalidValue(`A vector has 4 bytes for each number, so it cannot have ${value.length}.`);
  return readFloats(value, new Float32Array(value.length / 4));
}

/** From the product of two vectors and that of their lengths. One without a direction is at 0 to every other. */
export function cosineOf(product: number, lengths: number): number {
  return lengths === 0 ? 0 : Math.max(-1, Math.min(product / lengths, 1));
}
