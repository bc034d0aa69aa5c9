/** The four kinds of page, as they are in memory. A page's content never changes. */
import type { Packed, PackedList } from '../../value/packed.ts';
import type { Value } from '../../value/value.ts';

/** Roughly what an object and its arrays cost besides their content. */
const OVERHEAD_BYTES = 256;

export type Page = Leaf | Branch | ValuePage | ChunkPage;

/** The id of a stored page, or a "dirty" page that exists only in memory so far. */
export type Ref = number | Page;

/** Sorted rows of `width` integers each, one after another. */
export class Leaf {
  readonly kind = 'leaf';
  readonly width: number;
  readonly rows: Uint32Array;

  constructor(width: number, rows: Uint32Array) {
    this.width = width;
    this.rows = rows;
  }

  get count(): number {
    return this.rows.length / this.width;
  }

  get weight(): number {
    return OVERHEAD_BYTES + this.rows.byteLength;
  }
}

/** An inner node of a tree, or, with a width of 0, of a page list. */
export class Branch {
  readonly kind = 'branch';
  readonly width: number;
  readonly children: readonly Ref[];
  /** The first row under each child. */
  readonly keys: Uint32Array;
  /** For each child, the number of rows under it and all the children before it. */
  readonly ends: Float64Array;
  /** The weight of the dirty pages below. */
  readonly dirtyBelow: number;

  constructor(
    width: number,
    children: readonly Ref[],
    keys: Uint32Array,
    ends: Float64Array,
    dirtyBelow = dirtyBytesOfAll(children),
  ) {
    this.width = width;
    this.children = children;
    this.keys = keys;
    this.ends = ends;
    this.dirtyBelow = dirtyBelow;
  }

  get count(): number {
    return this.ends[this.ends.length - 1];
  }

  get weight(): number {
    return OVERHEAD_BYTES + this.keys.byteLength + this.children.length * 16;
  }

  /** The number of rows under the children before this one. */
  startOf(child: number): number {
    return child === 0 ? 0 : this.ends[child - 1];
  }
}

/** The dictionary's entries for consecutive ids, or some of an `EntryList`. */
export class ValuePage {
  readonly kind = 'values';
  readonly entries: Packed;
  /** The values that have been decoded so far, by slot. */
  decoded: (Value | undefined)[] | undefined;

  constructor(entries: Packed) {
    this.entries = entries;
  }

  get weight(): number {
    const { bytes, count } = this.entries;
    const decoded = this.decoded ? bytes.length + count * 80 : 0;
    return OVERHEAD_BYTES + bytes.length + count * 4 + decoded;
  }
}

/** A page with a copy of the entries, so that the list can be filled again. */
export function pageOf({ count, writer, offsets }: PackedList): ValuePage {
  return new ValuePage({
    count,
    bytes: writer.bytes.slice(0, writer.length),
    offsets: offsets.slice(0, count + 1),
  });
}

/** A piece of a large value. */
export class ChunkPage {
  readonly kind = 'chunk';
  readonly bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  get weight(): number {
    return OVERHEAD_BYTES + this.bytes.length;
  }
}

/** The memory held by the dirty pages at and below a reference. */
export function dirtyBytes(ref: Ref | undefined): number {
  if (typeof ref !== 'object') return 0;
  return ref.kind === 'branch' ? ref.weight + ref.dirtyBelow : ref.weight;
}

function dirtyBytesOfAll(refs: readonly Ref[]): number {
  let bytes = 0;
  for (let at = 0; at < refs.length; at++) if (typeof refs[at] !== 'number') bytes += dirtyBytes(refs[at]);
  return bytes;
}
