import type { Account } from '../engine/memory.ts';
import type { Constant } from '../engine/plan.ts';
import { ByteWriter } from '../value/byte-buffer.ts';
import { writeValue } from '../value/encoding.ts';
import { PackedSet } from '../value/packed.ts';

/** Tells whether a list of values is seen for the first time. Only the last of a list may be a literal. */
export class Sightings {
  readonly seen = new PackedSet();
  readonly #key = new ByteWriter();
  readonly #account: Account;

  constructor(account: Account) {
    this.#account = account;
  }

  isFirst(...values: Constant[]): boolean {
    const key = this.#key;
    key.length = 0;
    for (const value of values) {
      if (value.kind !== 'default') writeValue(key, value);
      // Only the last value can hold this byte.
      key.byte(0xff);
    }
    const { count, bytes } = this.seen.list;
    this.#account(bytes.length + count * 40);
    return this.seen.intern(key.bytes, 0, key.length) === count;
  }
}
