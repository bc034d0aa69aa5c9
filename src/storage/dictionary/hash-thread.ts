import type { Worker } from 'node:worker_threads';
import { nodeModule } from '../../platform.ts';
import { HASH_WORDS } from '../../value/hash.ts';
import type { Packed } from '../../value/packed.ts';

const JOB_BYTES = 6 * 1024 * 1024;
const MAX_JOBS = 32;

/** All of it lies in one buffer, which both threads see. */
export interface HashJob {
  readonly values: Packed;
  readonly hashes: Uint32Array;
}

/** Whether the values are few and short enough for a job. Long ones are quicker to hash than to copy. */
export function fitsJob({ count, offsets }: Packed): boolean {
  return (count * (HASH_WORDS + 1) + 1) * 4 + offsets[count] <= JOB_BYTES;
}

function jobIn(buffer: ArrayBufferLike, { count, bytes, offsets }: Packed): HashJob {
  const hashes = new Uint32Array(buffer, 0, count * HASH_WORDS);
  const sharedOffsets = new Uint32Array(buffer, hashes.byteLength, count + 1);
  const sharedBytes = new Uint8Array(buffer, hashes.byteLength + sharedOffsets.byteLength, offsets[count]);
  sharedOffsets.set(offsets.subarray(0, count + 1));
  sharedBytes.set(bytes.subarray(0, offsets[count]));
  return { values: { count, bytes: sharedBytes, offsets: sharedOffsets }, hashes };
}

/** Hashes values on another thread. It is only ever a help: if it cannot start, or fails, it gives no results. */
export class HashThread {
  /** Whether it has started, so that a wait for it is short. */
  hasAnswered = false;
  #worker: Worker | undefined;
  readonly #waiting: ((isDone: boolean) => void)[] = [];
  readonly #spares: ArrayBufferLike[] = [];

  static async start(): Promise<HashThread> {
    const thread = new HashThread();
    const threads = nodeModule('node:worker_threads');
    if (!threads || (nodeModule('node:os')?.availableParallelism() ?? 1) < 2) return thread;
    try {
      const { HASH_SCRIPT } = await import('./hash-script.ts');
      if (!HASH_SCRIPT) return thread;
      thread.#worker = new threads.Worker(HASH_SCRIPT, { eval: true, execArgv: [] })
        .on('message', () => thread.#answer())
        .on('error', () => thread.stop())
        .on('exit', () => thread.stop());
      thread.#worker.unref();
    } catch {
      thread.stop();
    }
    return thread;
  }

  /** Takes a copy of the values, unless the thread is gone, has enough to do, or they do not fit a job. */
  offer(values: Packed): Promise<Uint32Array | undefined> | undefined {
    if (!this.#worker || this.#waiting.length >= MAX_JOBS || !fitsJob(values)) return undefined;
    const job = jobIn(this.#spares.pop() ?? new SharedArrayBuffer(JOB_BYTES), values);
    this.#worker.ref();
    this.#worker.postMessage(job);
    return new Promise((resolve) => this.#waiting.push((isDone) => resolve(isDone ? job.hashes : undefined)));
  }

  /** Takes back a result that has been used, since fresh memory is slow to touch. */
  recycle(hashes: Uint32Array): void {
    this.#spares.push(hashes.buffer);
  }

  stop(): void {
    this.#worker?.terminate();
    this.#worker = undefined;
    for (const resolve of this.#waiting.splice(0)) resolve(false);
  }

  #answer(): void {
    this.hasAnswered = true;
    this.#waiting.shift()?.(true);
    if (this.#waiting.length === 0) this.#worker?.unref();
  }
}
