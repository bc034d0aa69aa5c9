/** What holds computed values: for as long as a batch lasts, or for as long as an operator keeps its rows. */
import { ByteWriter } from '../../value/byte-buffer.ts';
import { toValue } from '../../value/convert.ts';
import { decodeValue, writeValue } from '../../value/encoding.ts';
import { type Packed, PackedSet } from '../../value/packed.ts';
import type { Scalars } from '../../value/scalars.ts';
import type { Value } from '../../value/value.ts';
import { type Holder, type IdSpace, Loan } from './id-space.ts';

/** Roughly the memory that a value holds. */
export function weightOf(value: Value): number {
  if (value.kind === 'triple') return 240 + weightOf(value.value.subject) + weightOf(value.value.object);
  const content = value.value;
  return (
    80 +
    (typeof content === 'string' ? content.length * 2 : content instanceof Uint8Array ? content.length : 0)
  );
}

/** The results for some rows. Where a row has no value, its scalar is the result, if it has one. */
export class Computed implements Holder {
  readonly length: number;
  readonly values: (Value | undefined)[];
  readonly scalars: Scalars | undefined;
  /** Many rows may share one value, whose text is then read once. */
  #parsed: Map<Value, { readonly tag: number; readonly number: number }> | undefined;

  constructor(length: number, values: (Value | undefined)[], scalars?: Scalars) {
    this.length = length;
    this.values = values;
    this.scalars = scalars;
  }

  resultAt(row: number): Value | undefined {
    return this.values[row] ?? this.scalars?.valueAt(row);
  }

  valueAt(row: number): Value {
    const value = this.resultAt(row) as Value;
    // It may belong to a query that will run again, so no caller may be able to change it.
    return typeof value.value === 'object' ? toValue(value) : Object.freeze(value);
  }

  encode(row: number, writer: ByteWriter): void {
    writeValue(writer, this.resultAt(row) as Value);
  }

  scalarAt(row: number, target: Scalars, at: number): void {
    const value = this.values[row];
    const scalars = this.scalars as Scalars;
    if (!value) target.set(at, scalars.tags[row], scalars.numbers[row]);
    else if (value.kind !== 'typed') target.setValue(at, value);
    else this.#parse(value, target, at);
  }

  #parse(value: Value, target: Scalars, at: number): void {
    this.#parsed ??= new Map();
    const known = this.#parsed.get(value);
    if (known) target.set(at, known.tag, known.number);
    else {
      target.setValue(at, value);
      this.#parsed.set(value, { tag: target.tags[at], number: target.numbers[at] });
    }
  }
}

export class Encoded implements Holder {
  readonly #list: Packed;

  constructor(list: Packed) {
    this.#list = list;
  }

  valueAt(number: number): Value {
    const { bytes, offsets } = this.#list;
    return Object.freeze(decodeValue(bytes, offsets[number], offsets[number + 1]));
  }

  encode(number: number, writer: ByteWriter): void {
    const { bytes, offsets } = this.#list;
    writer.append(bytes, offsets[number], offsets[number + 1]);
  }

  scalarAt(number: number, target: Scalars, at: number): void {
    const { bytes, offsets } = this.#list;
    target.setEncoded(at, bytes, offsets[number], offsets[number + 1]);
  }
}

/** Copies of computed values, each once, so that their ids here are equal exactly when they are the same term. */
export class KeptValues {
  readonly #space: IdSpace;
  #held: { readonly set: PackedSet; readonly loan: Loan; readonly scratch: ByteWriter } | undefined;

  constructor(space: IdSpace) {
    this.#space = space;
  }

  get bytes(): number {
    return this.#held?.set.bytes ?? 0;
  }

  /** The same values, with those that are loose copied here. It may be the same array. */
  keep(ids: Uint32Array): Uint32Array {
    return this.#translate(ids, 'intern');
  }

  /** As `keep`, but a value that is not here yet keeps its id, which is that of none here. */
  find(ids: Uint32Array): Uint32Array {
    return this.#held ? this.#translate(ids, 'find') : ids;
  }

  release(): void {
    this.#held?.loan.end();
    this.#held = undefined;
  }

  #translate(ids: Uint32Array, action: 'intern' | 'find'): Uint32Array {
    const space = this.#space;
    const first = space.findLoose(ids);
    if (first < 0) return ids;
    if (!this.#held) {
      const set = new PackedSet();
      this.#held = { set, loan: new Loan(space, new Encoded(set.list)), scratch: new ByteWriter() };
    }
    const { set, loan, scratch } = this.#held;
    const kept = ids.slice();
    for (let at = first; at < ids.length; at++) {
      const id = ids[at];
      if (id < space.firstLoose) continue;
      if (at > first && id === ids[at - 1]) {
        kept[at] = kept[at - 1];
        continue;
      }
      scratch.length = 0;
      space.encode(id, scratch);
      const number = set[action](scratch.bytes, 0, scratch.length);
      if (number >= 0) kept[at] = loan.idOf(number);
    }
    return kept;
  }
}
