import type { Pacer } from '../pacer.ts';

/** Sets a key to a value, or deletes the key if the value is `undefined`. */
export interface Change {
  readonly key: Uint8Array;
  readonly value: Uint8Array | undefined;
}

/** The right to write, which one holder has at a time. */
export interface Turn {
  /** Whether another process waits for the turn. */
  readonly isWanted?: boolean;
  /**
   * Makes all the changes or none, and resolves once they are durable. Calls must not overlap.
   * After a rejection the outcome may be unknown, and the turn can only be released.
   */
  write(changes: readonly Change[]): Promise<void>;
  release(): Promise<void>;
}

/** A record of the last commit that is kept outside the key-value store, to show if that has lost it. */
export interface Witness {
  /** What was recorded when the backend was opened; `undefined` for a new store. */
  readonly version: number | undefined;
  /** `format` is that of the head. */
  record(version: number, format: number): Promise<void>;
}

/**
 * Where a store keeps its pages: an ordered map of bytes to bytes. Neither side changes an array
 * after passing it to the other. Every failure is a `QuadratError`.
 */
export interface Backend {
  /** Names the place in messages. */
  readonly location: string;
  readonly witness?: Witness | undefined;
  /**
   * Set if other processes may use the store too. They cannot say what they still read, so replaced
   * pages and the log are kept for this long.
   */
  readonly retentionMs?: number | undefined;
  /** Where a large write keeps its temporary file. The default is the system's folder for those. */
  readonly scratch?: { readonly folder: string } | 'memory';
  /** The values of the keys at one moment, in the same order; `undefined` only where a key is absent. */
  read(keys: readonly Uint8Array[]): Promise<(Uint8Array | undefined)[]>;
  /** As `read`, for large pages that pass through once, if the backend has a way that holds less memory. */
  readPassing?(keys: readonly Uint8Array[]): Promise<(Uint8Array | undefined)[]>;
  /** The value of one key, if the backend can read without waiting. It may throw anything. */
  readAtOnce?(key: Uint8Array): Uint8Array | undefined;
  /** The keys from `from` up to but not including `to`, in bytewise order. */
  list(from: Uint8Array, to: Uint8Array, limit?: number): Promise<Uint8Array[]>;
  /**
   * Waits for other processes, but not past the pacer, nor longer than `patienceMs` for any one of them.
   * A caller takes no second turn before it has released the first.
   */
  takeTurn(pacer?: Pacer, patienceMs?: number): Promise<Turn>;
  /** Throws if the store has been taken from under this opening, so that its writes would be lost. */
  checkPresent?(): Promise<void>;
  /** Gives back the space of deleted values. */
  compact(): Promise<void>;
  /** The space in use, if the backend can tell. */
  diskBytes(): Promise<number | undefined>;
  /** Removes the store, with what its opening made for it. Only `close` may follow. In a shared store, it needs the turn. */
  erase(): Promise<void>;
  close(): Promise<void>;
}

/** The version of the stored format that this release writes. It reads all earlier ones too. */
export const FORMAT_VERSION = 2;
