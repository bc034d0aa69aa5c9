import { DEFAULT_GRAPH_ID, FIRST_VALUE_ID, NO_ID } from '../ids/reserved.ts';
import type { Pacer } from '../pacer.ts';
import { ByteWriter } from '../value/byte-buffer.ts';
import { toValue } from '../value/convert.ts';
import { writeValue } from '../value/encoding.ts';
import { PackedSet } from '../value/packed.ts';
import type { Value } from '../value/value.ts';
import { BATCH_ROWS } from './batch.ts';
import type { Account } from './memory.ts';
import type { Constant } from './plan.ts';
import type { QuadSource } from './source/quad-source.ts';

/** Roughly the memory that a value holds. */
export function weightOf({ value }: Value): number {
  return 80 + (typeof value === 'string' ? value.length * 2 : value instanceof Uint8Array ? value.length : 0);
}

/** The ids of one query: those of the store, and after them those of the values that the store lacks. */
export class Terms {
  /** The ids of the plan's constants. */
  constantIds: ReadonlyMap<Constant, number> | undefined;
  readonly #source: QuadSource;
  readonly #pacer: Pacer;
  readonly #account: Account;
  readonly #firstOwnId: number;
  readonly #own: Value[] = [];
  /** The encodings that `idsOf` has been asked for, and the id of each. */
  readonly #seen = new PackedSet();
  readonly #seenIds: number[] = [];
  readonly #scratch = new ByteWriter();
  #ownBytes = 0;

  constructor(source: QuadSource, account: Account, pacer: Pacer) {
    this.#pacer = pacer;
    this.#source = source;
    this.#account = account;
    this.#firstOwnId = FIRST_VALUE_ID + source.valueCount;
  }

  /** Ids that are equal exactly when the values are the same term. Calls must not overlap. */
  async idsOf(constants: readonly (Constant | undefined)[]): Promise<Uint32Array> {
    if (this.#seenIds.length > 0) await this.#seen.reserve(constants.length, this.#pacer);
    const unseen: Value[] = [];
    const numbers = constants.map((value) =>
      value && value.kind !== 'default' ? this.#number(value, unseen) : -1,
    );
    if (unseen.length > 0) await this.#identify(unseen);
    const ids = new Uint32Array(constants.length);
    for (let at = 0; at < ids.length; at++) {
      if (constants[at]) ids[at] = numbers[at] < 0 ? DEFAULT_GRAPH_ID : this.#seenIds[numbers[at]];
    }
    return ids;
  }

  /** Whether some value that the source lacks has been given an id. */
  get hasOwnIds(): boolean {
    return this.#own.length > 0;
  }

  /** Looks up the constants of a plan together, and makes them `constantIds`. */
  async resolve(constants: readonly Constant[]): Promise<ReadonlyMap<Constant, number>> {
    const resolved = new Map<Constant, number>();
    for (let start = 0; start < constants.length; start += BATCH_ROWS) {
      const ids = await this.idsOf(constants.slice(start, start + BATCH_ROWS));
      for (let at = 0; at < ids.length; at++) resolved.set(constants[start + at], ids[at]);
      if (ids.length === BATCH_ROWS) await this.#pacer.pause();
    }
    this.constantIds = resolved;
    return resolved;
  }

  /** `idsOf`, without a look-up if all the constants have been resolved. */
  idsOfConstants(constants: readonly (Constant | undefined)[]): Uint32Array | Promise<Uint32Array> {
    const ids = constants.map((constant) => (constant ? this.constantIds?.get(constant) : NO_ID));
    return ids.includes(undefined) ? this.idsOf(constants) : new Uint32Array(ids as number[]);
  }

  /** Ids for computed values. Unless they must be exact, they say nothing about identity. */
  idsOfResults(values: readonly (Value | undefined)[], isExact: boolean): Uint32Array | Promise<Uint32Array> {
    return isExact ? this.idsOf(values) : this.#looseIdsOf(values);
  }

  /** `undefined` for `NO_ID` and for the default graph. */
  async valuesOf(ids: Uint32Array): Promise<(Value | undefined)[]> {
    const values = await this.#source.values(ids);
    for (let at = 0; at < ids.length && this.#own.length > 0; at++) {
      if (ids[at] < this.#firstOwnId) continue;
      const value = this.#own[ids[at] - this.#firstOwnId];
      // Bytes and dates are copied, since they may belong to a query that will run again.
      values[at] = typeof value.value === 'object' ? toValue(value) : value;
    }
    return values;
  }

  #looseIdsOf(values: readonly (Value | undefined)[]): Uint32Array {
    const ids = new Uint32Array(values.length);
    for (let at = 0; at < ids.length; at++) {
      const value = values[at];
      if (value) ids[at] = value === values[at - 1] ? ids[at - 1] : this.#adopt(value);
    }
    this.#settle();
    return ids;
  }

  #number(value: Value, unseen: Value[]): number {
    this.#scratch.length = 0;
    writeValue(this.#scratch, value);
    const number = this.#seen.intern(this.#scratch.bytes, 0, this.#scratch.length);
    if (number === this.#seenIds.length + unseen.length) unseen.push(value);
    return number;
  }

  async #identify(unseen: readonly Value[]): Promise<void> {
    const { bytes, offsets } = this.#seen.list;
    const encodings = { count: unseen.length, bytes, offsets: offsets.subarray(this.#seenIds.length) };
    const ids = await this.#source.findIds(encodings);
    for (const [at, value] of unseen.entries())
      this.#seenIds.push(ids[at] === NO_ID ? this.#adopt(value) : ids[at]);
    this.#settle();
  }

  #adopt(value: Value): number {
    this.#ownBytes += weightOf(value);
    return this.#firstOwnId + this.#own.push(Object.freeze(value)) - 1;
  }

  #settle(): void {
    this.#account(this.#ownBytes + this.#seen.list.bytes.length + this.#seenIds.length * 40);
  }
}
