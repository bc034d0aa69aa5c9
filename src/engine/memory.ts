import { QuadratError } from '../errors.ts';

const DEFAULT_MEMORY_BYTES = 512 * 1024 * 1024;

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
