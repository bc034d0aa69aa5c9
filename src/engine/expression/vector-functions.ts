/** Quadrat's own functions on vectors. */
import { datumOf } from '../../value/datum.ts';
import type { Value } from '../../value/value.ts';
import { cosineOf, readFloats } from '../../value/vector.ts';
import type { Implementation, Library, Result } from './function.ts';

function floatsOf(value: Value): Float32Array | undefined {
  const datum = datumOf(value);
  if (datum?.type !== 'binary' || datum.value.length % 4 !== 0) return undefined;
  return readFloats(datum.value, new Float32Array(datum.value.length / 4));
}

function product(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}

function distance(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += (a[at] - b[at]) ** 2;
  return Math.sqrt(sum);
}

function problem(...args: Result[]): string | undefined {
  const [a, b] = args.map((value) => value && floatsOf(value)?.length);
  return a !== undefined && b !== undefined && a !== b
    ? `One vector has ${a} numbers, and the other ${b}.`
    : undefined;
}

function onVectors(measure: (a: Float32Array, b: Float32Array) => number): Implementation {
  const implementation = (...args: Value[]): Result => {
    const [a, b] = args.map(floatsOf);
    const value = a && a.length === b?.length ? measure(a, b) : Number.NaN;
    return Number.isNaN(value) ? undefined : { kind: 'float', value };
  };
  return Object.assign(implementation, { arity: [2, 2] as const, problem });
}

export const VECTOR_FUNCTIONS: Library = {
  'urn:quadrat:vector:cosine': onVectors((a, b) =>
    cosineOf(product(a, b), Math.sqrt(product(a, a)) * Math.sqrt(product(b, b))),
  ),
  'urn:quadrat:vector:dot': onVectors(product),
  'urn:quadrat:vector:distance': onVectors(distance),
};
