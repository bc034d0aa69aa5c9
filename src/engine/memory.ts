import { QuadratError } from '../errors.ts';
import { nodeModule } from '../platform.ts';

const DEFAULT_MEMORY_BYTES = 512 * 1024 * 1024;

/** The part of V8's limit that lasting objects cannot use. It differs between releases, and shows only as it fills. */
let youngHeapBytes = 48 * 1024 * 1024;

/** Whether the runtime is close to the point at which it would end the process. */
export function isHeapNearlyFull(): boolean {
  const v8 = nodeModule('node:v8');
  if (!v8) return false;
  // The new space is two thirds of that part.
  const newSpace = v8.getHeapSpaceStatistics().find(({ space_name }) => space_name === 'new_space');
  youngHeapBytes = Math.max(youngHeapBytes, 1.5 * (newSpace?.space_size ?? 0));
  const heap = v8.getHeapStatistics();
  return heap.used_heap_size > (heap.heap_size_limit - youngHeapBytes) * 0.9;
}

/** Says how many bytes one table, sort or group holds now. */
export type Account = (bytes: number) => void;

/** The memory that all the operators of one query may hold together. */
export class MemoryBudget {
  readonly #limit: number;
  #used = 0;

  constructor(limit = DEFAULT_MEMORY_BYTES) {
    if (!(limit > 0)) throw new QuadratError('INVALID_ARGUMENT', 'memoryBytes must be a number above 0.');
    this.#limit = limit;
  }

  /** `purpose` completes "… needs more memory for". */
  account(purpose: string): Account {
    let held = 0;
    return (bytes) => {
      this.#used += bytes - held;
      held = bytes;
      if (bytes === 0 || this.#used <= this.#limit) return;
      const limit =
        this.#limit % 2 ** 20 === 0
          ? `${this.#limit / 2 ** 20} MiB`
          : `${this.#limit.toLocaleString('en')} bytes`;
      throw new QuadratError(
        'LIMIT',
        `The query needs more than its ${limit} of memory, for ${purpose}. Narrow it, or raise memoryBytes.`,
      );
    };
  }
}
