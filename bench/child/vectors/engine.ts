import { open } from 'node:fs/promises';
import { time } from '../timing.ts';

export const DIMENSIONS = 384;
export const NEAREST = 10;
const BATCH = 10_000;

/** The numbers of the nearest vectors, counted from 0 in the order of the file. */
export type Finder = (query: Float32Array) => number[] | Promise<number[]>;

/** What each system's file in this folder exports as `engine`. `data` is a file of floats, one unit vector after another. */
export interface VectorEngine {
  /** Gives the time to store the vectors durably, without that to read the file, and to index them if that is a step of its own. */
  build?(folder: string, data: string): Promise<{ storeMs: number; indexMs?: number }>;
  open(folder: string, data: string, exact: boolean): Promise<Finder>;
}

/** Hands over the vectors a batch at a time, with the number of its first. Gives the time that `store` took in all. */
export async function timeBatches(
  data: string,
  store: (vectors: Float32Array[], first: number) => unknown,
): Promise<number> {
  const file = await open(data);
  const floats = new Float32Array(BATCH * DIMENSIONS);
  let ms = 0;
  for (let first = 0; ; first += BATCH) {
    const { bytesRead } = await file.read(floats, 0, floats.byteLength);
    if (bytesRead === 0) break;
    const vectors = Array.from({ length: bytesRead / (4 * DIMENSIONS) }, (_, at) =>
      floats.subarray(at * DIMENSIONS, (at + 1) * DIMENSIONS),
    );
    ms += await time(async () => store(vectors, first));
  }
  await file.close();
  return ms;
}
