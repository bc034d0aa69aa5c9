import { DEFAULT_GRAPH_ID, FIRST_VALUE_ID, NO_ID } from '../../ids/reserved.ts';
import { passingArray } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import { after, type Soon } from '../../soon.ts';
import { writeValue } from '../../value/encoding.ts';
import { type Packed, PackedList } from '../../value/packed.ts';
import { Scalars, TAG } from '../../value/scalars.ts';
import { TYPE_ID, type Value } from '../../value/value.ts';
import type { Account } from '../memory.ts';
import type { Constant } from '../plan.ts';
import type { QuadSource } from '../source/quad-source.ts';
import type { Substitutes } from '../substitutes.ts';
import { Computed, KeptValues } from './holders.ts';
import { COUNTS, IdSpace, Loan } from './id-space.ts';

const LOOKUPS_AT_ONCE = 4096;

/** Keeps the place of what is no value in a list that is looked up. */
const STAND_IN: Value = { kind: 'string', value: '' };

export type ConstantIds = ReadonlyMap<Constant, number>;

/** Ids, and the loan that those which are loose depend on. */
export interface Lent {
  readonly ids: Uint32Array;
  readonly loan: Loan;
}

function setIdsOf({ tags, numbers }: Scalars, firstCount: number, { ids, loan }: Lent): void {
  for (let row = 0; row < ids.length; row++) {
    const number = numbers[row];
    if (tags[row] === TAG.integer && number >= 0 && number < COUNTS) ids[row] = firstCount + (number | 0);
    else if (tags[row] > TAG.unknown) ids[row] = loan.idOf(row);
  }
}

/** From ids to values and back, for one query. */
export class Terms {
  readonly space: IdSpace;
  /** The ids of the plan's constants. */
  constantIds: ConstantIds | undefined;
  readonly #source: QuadSource;
  readonly #substitutes: Substitutes;
  readonly #pacer: Pacer;
  readonly #account: Account;
  readonly #constants: KeptValues;

  constructor(source: QuadSource, substitutes: Substitutes, account: Account, pacer: Pacer) {
    this.#substitutes = substitutes;
    this.#pacer = pacer;
    this.#source = source;
    this.#account = account;
    this.space = new IdSpace(source.valueCount);
    this.#constants = new KeptValues(this.space);
  }

  /** Ids that last as long as the query, and are equal exactly when the values are the same term. */
  idsOf(constants: readonly (Constant | undefined)[]): Soon<Uint32Array> {
    const list = new PackedList(constants.length + 1);
    const values = constants.map((constant) => {
      const value =
        constant?.kind === 'default' ? undefined : constant && (this.#substitutes.get(constant) ?? constant);
      writeValue(list.writer, value ?? STAND_IN);
      list.end();
      return value;
    });
    return after(this.#source.findIds(list), (ids) => {
      for (let at = 0; at < ids.length; at++) {
        if (!values[at]) ids[at] = constants[at] ? DEFAULT_GRAPH_ID : NO_ID;
        if (ids[at] !== NO_ID) values[at] = undefined;
      }
      return values.some(Boolean) ? this.#withUnstored(ids, values) : ids;
    });
  }

  #withUnstored(ids: Uint32Array, values: (Value | undefined)[]): Uint32Array {
    const { ids: own, loan } = this.#lent(new Computed(values.length, values));
    const kept = this.#constants.keep(own);
    loan.end();
    this.#account(this.#constants.bytes);
    return ids.map((id, at) => id || kept[at]);
  }

  /** Looks up the constants of a plan together, and makes them and the `known` ones `constantIds`. */
  resolve(constants: readonly Constant[], known: ConstantIds | undefined): Soon<ConstantIds> {
    if (known && constants.length === 0) {
      this.constantIds = known;
      return known;
    }
    const resolved = new Map<Constant, number>();
    known?.forEach((id, constant) => void resolved.set(constant, id));
    this.constantIds = resolved;
    return after(this.#resolveFrom(0, constants, resolved), () => resolved);
  }

  #resolveFrom(start: number, constants: readonly Constant[], resolved: Map<Constant, number>): Soon<void> {
    const end = start + LOOKUPS_AT_ONCE;
    return after(this.idsOf(constants.slice(start, end)), (ids) => {
      for (let at = 0; at < ids.length; at++) resolved.set(constants[start + at], ids[at]);
      if (end >= constants.length) return undefined;
      return this.#pacer.pause().then(() => this.#resolveFrom(end, constants, resolved));
    });
  }

  /** `idsOf`, without a look-up if all the constants have been resolved. */
  idsOfConstants(constants: readonly (Constant | undefined)[]): Soon<Uint32Array> {
    const ids = constants.map((constant) => (constant ? this.constantIds?.get(constant) : NO_ID));
    return ids.includes(undefined) ? this.idsOf(constants) : new Uint32Array(ids as number[]);
  }

  /** Ids for results. Only with `isLookedUp` does a value that the store has get its stored id. */
  lend(computed: Computed, isLookedUp: boolean): Soon<Lent> {
    const lent = this.#lent(computed);
    return isLookedUp ? this.#lookUp(lent) : lent;
  }

  #lent(computed: Computed): Lent {
    const { length, values, scalars } = computed;
    const { firstCount } = this.space;
    const lent = { ids: passingArray(length), loan: new Loan(this.space, computed) };
    const { ids, loan } = lent;
    const idOf = (row: number, count: number): number =>
      count >= 0 && count < COUNTS ? firstCount + count : loan.idOf(row);
    if (scalars) setIdsOf(scalars, firstCount, lent);
    for (let row = 0; row < values.length; row++) {
      const value = values[row];
      if (value && row > 0 && value === values[row - 1]) ids[row] = ids[row - 1];
      else if (value) ids[row] = idOf(row, value.kind === 'int' ? Number(value.value) : -1);
    }
    return lent;
  }

  /** `undefined` for `NO_ID` and for the default graph. */
  valuesOf(ids: Uint32Array): Soon<(Value | undefined)[]> {
    return after(this.#source.values(ids), (values) => this.#withOwnValues(ids, values));
  }

  #withOwnValues(ids: Uint32Array, values: (Value | undefined)[]): (Value | undefined)[] {
    const { firstCount, firstLoose } = this.space;
    for (let at = 0; at < ids.length; at++) {
      const id = ids[at];
      if (id < firstCount) continue;
      if (id < firstLoose) values[at] = { kind: 'int', value: BigInt(id - firstCount) };
      else {
        const { holder, offset } = this.space.blockOf(id);
        values[at] = holder.valueAt(id - offset);
      }
    }
    return values;
  }

  async scalarsOf(ids: Uint32Array): Promise<Scalars> {
    const scalars = new Scalars(ids.length);
    if (this.#setOwnScalars(ids, scalars)) await this.#source.scalars(ids, scalars);
    return scalars;
  }

  /** The encoding of each id. It is empty for `NO_ID` and for the default graph. */
  async encodingsOf(ids: Uint32Array): Promise<Packed> {
    const { firstCount } = this.space;
    const isStored = (id: number): boolean => id >= FIRST_VALUE_ID && id < firstCount;
    if (ids.every(isStored)) return this.#source.encodings(ids);
    const { bytes, offsets } = await this.#source.encodings(ids.filter(isStored));
    const list = new PackedList(ids.length);
    for (let at = 0, next = 0; at < ids.length; at++) {
      if (isStored(ids[at])) list.writer.append(bytes, offsets[next], offsets[++next]);
      else if (ids[at] >= firstCount) this.#encodeOwn(ids[at], list);
      list.end();
    }
    return list;
  }

  /** Gives whether there are other ids. */
  #setOwnScalars(ids: Uint32Array, scalars: Scalars): boolean {
    const { firstCount, firstLoose } = this.space;
    let hasOthers = false;
    for (let at = 0; at < ids.length; at++) {
      const id = ids[at];
      if (id < firstCount) hasOthers = true;
      else if (id < firstLoose) scalars.set(at, TAG.integer, id - firstCount);
      else {
        const { holder, offset } = this.space.blockOf(id);
        holder.scalarAt(id - offset, scalars, at);
      }
    }
    return hasOthers;
  }

  #encodeOwn(id: number, { writer }: PackedList): void {
    if (id >= this.space.firstLoose) this.space.encode(id, writer);
    else {
      writer.byte(TYPE_ID.int);
      writer.text(String(id - this.space.firstCount));
    }
  }

  async #lookUp(lent: Lent): Promise<Lent> {
    const { ids } = lent;
    const list = new PackedList(ids.length);
    const numbers = new Map<number, number>();
    for (const id of ids) {
      if (id === NO_ID || numbers.has(id)) continue;
      this.#encodeOwn(id, list);
      numbers.set(id, list.end());
    }
    const found = await this.#source.findIds(list);
    for (let at = 0; at < ids.length; at++)
      if (ids[at] !== NO_ID) ids[at] = found[numbers.get(ids[at]) as number] || ids[at];
    return lent;
  }
}
