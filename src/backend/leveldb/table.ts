/** One of LevelDB's tables: blocks of sorted entries, an index of the blocks, and a footer that finds the index. */
import snappy from 'snappyjs';
import { requireNodeModule } from '../../platform.ts';
import { ByteReader } from '../../value/byte-buffer.ts';
import { hasChecksum } from './journal.ts';

const FOOTER_BYTES = 48;

/** After a block: whether it is compressed, and its checksum. */
const TRAILER_BYTES = 5;
const SNAPPY = 1;

/** After a key: whether it is set or deleted, and its sequence number. */
const TAG_BYTES = 8;

/** A key has one character for each byte, so that keys sort as the bytes do. A deleted key has no value. */
export interface Entry {
  readonly key: string;
  readonly value: Uint8Array | undefined;
}

/** An entry as a block has it. One of the index has a value even if it bears the tag of a deleted key. */
interface Row {
  readonly key: string;
  readonly isDeleted: boolean;
  readonly value: Uint8Array;
}

export const keyText = (bytes: Uint8Array): string => String.fromCharCode(...bytes);

export const untagged = (key: Uint8Array): string => keyText(key.subarray(0, -TAG_BYTES));

/** The place of the first of the sorted items whose key is `key` or later. */
export function firstFrom(items: readonly { readonly key: string }[], key: string): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (items[middle].key < key) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Each key starts with a part of the one before. The block ends with the places where none does. */
function rowsIn(block: Uint8Array): Row[] {
  const restarts = new DataView(block.buffer, block.byteOffset).getUint32(block.length - 4, true);
  const reader = new ByteReader(block, 0, block.length - 4 * (restarts + 1));
  const rows: Row[] = [];
  for (let tagged = ''; reader.at < reader.end; ) {
    const [shared, own, valueBytes] = [reader.varint(), reader.varint(), reader.varint()];
    tagged = tagged.slice(0, shared) + keyText(reader.take(own));
    const value = reader.take(valueBytes);
    rows.push({ key: tagged.slice(0, -TAG_BYTES), isDeleted: tagged.at(-TAG_BYTES) === '\0', value });
  }
  return rows;
}

/** Damage is a `RangeError`. */
export class Table {
  readonly #name: string;
  readonly #descriptor: number;
  readonly #size: number;
  /** For each block, a key that is no earlier than its last, and its place. */
  #index: Row[] | undefined;

  constructor(name: string, descriptor: number, size: number) {
    this.#name = name;
    this.#descriptor = descriptor;
    this.#size = size;
  }

  /** The entries from a key on. Of those with one key, the newest is first. */
  *from(key: string): Generator<Entry> {
    this.#index ??= this.#readIndex();
    for (let at = firstFrom(this.#index, key); at < this.#index.length; at++) {
      const rows = this.#readBlock(new ByteReader(this.#index[at].value));
      for (const row of rows.slice(firstFrom(rows, key)))
        yield { key: row.key, value: row.isDeleted ? undefined : row.value };
    }
  }

  #readIndex(): Row[] {
    const footer = new ByteReader(this.#read(this.#size - FOOTER_BYTES, FOOTER_BYTES));
    // The place of the filter comes first.
    footer.varint();
    footer.varint();
    return this.#readBlock(footer);
  }

  #readBlock(place: ByteReader): Row[] {
    const [offset, length] = [place.varint(), place.varint()];
    const bytes = this.#read(offset, length + TRAILER_BYTES);
    if (!hasChecksum(bytes.subarray(0, length + 1), new DataView(bytes.buffer).getUint32(length + 1, true)))
      throw new RangeError(`a block of ${this.#name} has a wrong checksum`);
    const block = bytes.subarray(0, length);
    return rowsIn(bytes[length] === SNAPPY ? snappy.uncompress(block) : block);
  }

  #read(offset: number, length: number): Uint8Array {
    if (offset >= 0 && offset + length <= this.#size) {
      const bytes = new Uint8Array(length);
      if (requireNodeModule('node:fs').readSync(this.#descriptor, bytes, 0, length, offset) === length)
        return bytes;
    }
    throw new RangeError(`${this.#name} ends too early`);
  }
}
