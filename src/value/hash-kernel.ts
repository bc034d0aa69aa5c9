import { type Constant, startKernel } from '../kernels.ts';
import { HASH_WORDS, hashInto } from './hash.ts';
import type { Packed } from './packed.ts';
import { INITIAL, ROUND } from './sha256.ts';
import { TYPE_ID } from './value.ts';

/** From this length on, native code is quicker. */
const LONG_BYTES = 2048;

interface Kernel
  extends Record<'MAX_MESSAGES' | 'MAX_BYTES' | 'CONSTANTS' | 'BYTES' | 'BOUNDS' | 'HASHES', Constant> {
  readonly memory: WebAssembly.Memory;
  hashAll(count: number): void;
}

/** As `hashAll`. */
export type Hasher = (values: Packed, hashes: Uint32Array) => Uint32Array;

function hasherOf(kernel: Kernel): Hasher {
  const { buffer } = kernel.memory;
  new Int32Array(buffer, kernel.CONSTANTS.value).set([...INITIAL, ...ROUND]);
  const input = new Uint8Array(buffer, kernel.BYTES.value, kernel.MAX_BYTES.value);
  const bounds = new Uint32Array(buffer, kernel.BOUNDS.value, 2 * kernel.MAX_MESSAGES.value);
  const output = new Uint32Array(buffer, kernel.HASHES.value);

  /** Hashes as many as fit from `first` on, at least one, and gives the next. The kernel takes an odd one as empty. */
  function hashSome({ count, bytes, offsets }: Packed, first: number, hashes: Uint32Array): number {
    const start = offsets[first];
    const most = Math.min(count, first + bounds.length / 2);
    const odd: number[] = [];
    let end = first;
    for (; end < most && (end === first || offsets[end + 1] - start <= input.length); end++) {
      const isOdd = offsets[end + 1] - offsets[end] >= LONG_BYTES || bytes[offsets[end]] === TYPE_ID.triple;
      if (isOdd) odd.push(end);
      bounds[2 * (end - first)] = offsets[end] - start;
      bounds[2 * (end - first) + 1] = offsets[isOdd ? end : end + 1] - start;
    }
    input.set(bytes.subarray(start, Math.min(offsets[end], start + input.length)));
    kernel.hashAll(end - first);
    hashes.set(output.subarray(0, (end - first) * HASH_WORDS), first * HASH_WORDS);
    for (const at of odd) hashInto(bytes, offsets[at], offsets[at + 1], hashes, at * HASH_WORDS);
    return end;
  }

  return (values, hashes) => {
    for (let at = 0; at < values.count; ) at = hashSome(values, at, hashes);
    return hashes;
  };
}

let hasher: Promise<Hasher | undefined> | undefined;

/** Hashes four values at a time. `undefined` where there is no WebAssembly. */
export function kernelHasher(): Promise<Hasher | undefined> {
  hasher ??= startKernel<Kernel>('sha256').then((kernel) => kernel && hasherOf(kernel));
  return hasher;
}
