/** The memory of a query, and that of all the queries of a store. */
import { describeInput, QuadratError } from '../errors.ts';
import type { OptionNames } from '../options.ts';
import { CALL_OPTIONS, type CallOptions } from '../pacer.ts';
import { heapUse, nodeModule } from '../platform.ts';

const MIB = 1024 * 1024;
const DEFAULT_MEMORY_BYTES = 512 * MIB;
const DEFAULT_POOL_BYTES = 1024 * MIB;
const DEFAULT_SPILL_BYTES = 8192 * MIB;

/** A holder that can spill may always have this much, or an eighth of the budget, so that it gets on. */
const WORKING_BYTES = 4 * MIB;

/** It may have this part of what the others have left, so that those after it get some. */
const FAIR_PART = 0.75;

/** In a query that may spill, what cannot is never refused below this. */
const LEAST_FIXED_BYTES = 16 * MIB;

/** With room for the table to double. */
const TABLE_ROW_BYTES = 96;

const SPILL_ADVICE = ' Or give the query temporary disk with spillBytes.';

const HAS_DISK = nodeModule('node:timers') !== undefined;

export interface MemoryLimits {
  /** The memory for the query's sorts, groups, hash tables and computed values. The default is 512 MiB. */
  readonly memoryBytes?: number | undefined;
  /**
   * The temporary disk that the query may use past its memory. 0 turns spilling off. The default is
   * 8 GiB, but 0 if `memoryBytes` is given.
   */
  readonly spillBytes?: number | undefined;
}

/** The limits of one query. */
export interface QueryLimits extends CallOptions, MemoryLimits {}

export const QUERY_LIMITS: OptionNames<QueryLimits> = {
  ...CALL_OPTIONS,
  memoryBytes: true,
  spillBytes: true,
};

export function checkMemoryBytes(bytes: number | undefined): number | undefined {
  if (bytes === undefined) return undefined;
  if (bytes > 0) return Number(bytes);
  throw new QuadratError('INVALID_ARGUMENT', 'memoryBytes must be a number above 0.');
}

export function describeSize(bytes: number): string {
  if (bytes % (1024 * MIB) === 0) return `${bytes / 1024 / MIB} GiB`;
  return bytes % MIB === 0 ? `${bytes / MIB} MiB` : `${bytes.toLocaleString('en')} bytes`;
}

/** The memory that all the queries of one store hold. */
export class MemoryPool {
  used = 0;
  /** The part of that which cannot spill. */
  fixed = 0;
  /** Only a limit that the user has set refuses a query. The default one makes it spill. */
  readonly refusesPast: number;
  #spillsPast: number | undefined;

  constructor(limit?: number) {
    this.refusesPast = limit ?? Infinity;
    this.#spillsPast = limit;
  }

  get spillsPast(): number {
    this.#spillsPast ??= Math.min(DEFAULT_POOL_BYTES, (heapUse()?.room ?? Infinity) / 2);
    return this.#spillsPast;
  }
}

/** Says how many bytes one holder has now. */
export type Account = (bytes: number) => void;

/** Asks for so many bytes in all for one holder. After a refusal, it counts as holding what it held. */
export type Share = (bytes: number) => boolean;

/** The memory that all the operators of one query may hold together. */
export class MemoryBudget {
  /** 0 if the query may not spill. */
  readonly spillBytes: number;
  /** The size of a buffer that is worth having. */
  readonly workingBytes: number;
  readonly #limit: number;
  readonly #leastFixed: number;
  readonly #pool: MemoryPool;
  #used = 0;
  #fixed = 0;
  #isClosed = false;

  constructor({ memoryBytes, spillBytes }: MemoryLimits, pool: MemoryPool) {
    if (spillBytes !== undefined && !(typeof spillBytes === 'number' && spillBytes >= 0)) {
      const message = `spillBytes must be a number, 0 or more, not ${describeInput(spillBytes)}.`;
      throw new QuadratError('INVALID_ARGUMENT', message);
    }
    this.#limit = checkMemoryBytes(memoryBytes) ?? DEFAULT_MEMORY_BYTES;
    this.#pool = pool;
    this.spillBytes = HAS_DISK ? (spillBytes ?? (memoryBytes === undefined ? DEFAULT_SPILL_BYTES : 0)) : 0;
    this.workingBytes = Math.min(WORKING_BYTES, this.#limit / 8, pool.refusesPast / 8);
    this.#leastFixed = this.spillBytes > 0 ? LEAST_FIXED_BYTES : 0;
  }

  /** What an operator has looked up is kept for its next batch while it takes less than this. */
  get keptBytes(): number {
    return this.workingBytes * 8;
  }

  /** About how many rows a hash table can hold, beside the rest of a query. */
  get tableRows(): number {
    return this.#limit / TABLE_ROW_BYTES;
  }

  /** For what must be in memory. `purpose` completes "… needs more memory for". */
  account(purpose: string, couldSpill = false): Account {
    let held = 0;
    return (bytes) => {
      const growth = bytes - held;
      held = bytes;
      this.#add(growth, growth);
      if (growth <= 0 || this.#fixed <= this.#leastFixed) return;
      if (this.#fixed > this.#limit) throw this.#refusal(purpose, couldSpill);
      if (this.#pool.fixed <= this.#pool.refusesPast) return;
      throw new QuadratError(
        'LIMIT',
        `The store's queries together need more than their ${describeSize(this.#pool.refusesPast)} of memory, this one for ${purpose}. Try again, narrow it, or give the store more.${couldSpill ? SPILL_ADVICE : ''}`,
      );
    };
  }

  /** For what only saves time, and can be done without. */
  buffer(): Share {
    let held = 0;
    return (bytes) => {
      const isGranted =
        bytes <= this.workingBytes || bytes <= held || bytes <= FAIR_PART * (this.#free() + held);
      if (!isGranted) return false;
      this.#add(bytes - held, 0);
      held = bytes;
      return true;
    };
  }

  /** For what can go to disk. If the query may not spill, a refusal is a `LIMIT`. */
  share(purpose: string): Share {
    if (this.spillBytes > 0) return this.buffer();
    const account = this.account(purpose, HAS_DISK);
    return (bytes) => {
      account(bytes);
      return true;
    };
  }

  /** Gives all of it back to the pool. */
  close(): void {
    this.#add(-this.#used, -this.#fixed);
    this.#isClosed = true;
  }

  #free(): number {
    return Math.min(this.#limit - this.#used, this.#pool.spillsPast - this.#pool.used);
  }

  #add(bytes: number, fixed: number): void {
    if (this.#isClosed) return;
    this.#used += bytes;
    this.#fixed += fixed;
    this.#pool.used += bytes;
    this.#pool.fixed += fixed;
  }

  #refusal(purpose: string, couldSpill: boolean): QuadratError {
    const limit = describeSize(Math.max(this.#limit, this.#leastFixed));
    return new QuadratError(
      'LIMIT',
      `The query needs more than its ${limit} of memory, for ${purpose}. Narrow it, or raise memoryBytes.${couldSpill ? SPILL_ADVICE : ''}`,
    );
  }
}
