/** The aggregate functions. Each keeps one state for every group, by the group's number. */
import { compareSortKeys, type SortKey, sortKey } from '../../value/compare.ts';
import {
  type Datum,
  type DurationDatum,
  datumOf,
  isDuration,
  isNumeric,
  type Numeric,
} from '../../value/datum.ts';
import { lexicalForm } from '../../value/literal.ts';
import { withRoom } from '../../value/packed.ts';
import { isLiteral, type Value } from '../../value/value.ts';
import { dividedBy, sumOfDurations } from '../expression/arithmetic.ts';
import { arithmetic, numericValue } from '../expression/numeric.ts';
import { durationValue } from '../expression/time-values.ts';
import type { Aggregate } from '../plan.ts';
import { weightOf } from '../terms.ts';

export interface Accumulator {
  /** Roughly the memory held. */
  readonly bytes: number;
  /** `value` is `undefined` where the expression is unbound or has failed. Gives `false` if it spoils the result. */
  add(group: number, value: Value | undefined): boolean;
  result(group: number): Value | undefined;
}

/** Needs no values, so it takes whole columns. */
export class Counter {
  #counts = new Float64Array(1);

  get bytes(): number {
    return this.#counts.byteLength;
  }

  /** Counts each row in its group; with `ids`, only the rows in which those are bound. */
  add(groups: Uint32Array, groupCount: number, ids: Uint32Array | undefined): void {
    if (groupCount > this.#counts.length) {
      const grown = new Float64Array(groupCount * 2);
      grown.set(this.#counts);
      this.#counts = grown;
    }
    const counts = this.#counts;
    for (let row = 0; row < groups.length; row++) if (ids?.[row] !== 0) counts[groups[row]]++;
  }

  result(group: number): Value {
    return { kind: 'int', value: BigInt(this.#counts[group] ?? 0) };
  }
}

const ZERO: Numeric = { type: 'integer', value: 0n };

type Summand = Numeric | DurationDatum;

function plus(sum: Summand | undefined, datum: Datum | undefined): Summand | undefined {
  if (isNumeric(datum)) return isDuration(sum) ? undefined : arithmetic('+', sum ?? ZERO, datum);
  if (!isDuration(datum) || isNumeric(sum)) return undefined;
  return sum ? sumOfDurations(sum, datum) : datum;
}

class Sum implements Accumulator {
  readonly #averages: boolean;
  /** `null` once a value could not be added. */
  readonly #sums: (Summand | null | undefined)[] = [];
  #counts: Uint32Array = new Uint32Array(1);

  constructor(averages: boolean) {
    this.#averages = averages;
  }

  get bytes(): number {
    return this.#sums.length * 80;
  }

  add(group: number, value: Value | undefined): boolean {
    const sum = this.#sums[group];
    if (sum === null) return true;
    this.#sums[group] = plus(sum, value && datumOf(value)) ?? null;
    this.#counts = withRoom(this.#counts, group + 1);
    this.#counts[group]++;
    return this.#sums[group] !== null;
  }

  result(group: number): Value | undefined {
    const sum = this.#sums[group];
    if (!sum) return sum === null ? undefined : numericValue(ZERO);
    const count: Numeric = { type: 'integer', value: BigInt(this.#counts[group]) };
    if (isDuration(sum)) return this.#averages ? dividedBy(sum, count) : durationValue(sum.type, sum.value);
    const result = this.#averages ? arithmetic('/', sum, count) : sum;
    return result && numericValue(result);
  }
}

/** Keeps the greatest value (`sign` 1), the least (-1) or the first (0). */
class Choice implements Accumulator {
  bytes = 0;
  readonly #sign: number;
  readonly #chosen: (SortKey | undefined)[] = [];

  constructor(sign: number) {
    this.#sign = sign;
  }

  add(group: number, value: Value | undefined): boolean {
    const chosen = this.#chosen[group];
    if (!value || (chosen && this.#sign === 0)) return true;
    const key = sortKey(value);
    if (chosen && this.#sign * compareSortKeys(key, chosen) <= 0) return true;
    this.bytes += weightOf(value) - (chosen ? weightOf(chosen.value) : -64);
    this.#chosen[group] = key;
    return true;
  }

  result(group: number): Value | undefined {
    return this.#chosen[group]?.value;
  }
}

class Concatenation implements Accumulator {
  bytes = 0;
  readonly #separator: string;
  /** `null` once a value has had no text. */
  readonly #texts: (string | null | undefined)[] = [];

  constructor(separator: string) {
    this.#separator = separator;
  }

  add(group: number, value: Value | undefined): boolean {
    const before = this.#texts[group];
    if (!value || before === null) return true;
    const text = isLiteral(value) ? lexicalForm(value) : value.kind === 'iri' ? value.value : null;
    this.#texts[group] = text === null || before === undefined ? text : before + this.#separator + text;
    this.bytes += 64 + 2 * ((text?.length ?? 0) + this.#separator.length);
    return text !== null;
  }

  result(group: number): Value | undefined {
    const text = this.#texts[group];
    return text === null ? undefined : { kind: 'string', value: text ?? '' };
  }
}

export function accumulatorFor({ name, separator }: Aggregate): Accumulator | Counter {
  switch (name) {
    case 'count':
      return new Counter();
    case 'sum':
    case 'avg':
      return new Sum(name === 'avg');
    case 'min':
      return new Choice(-1);
    case 'max':
      return new Choice(1);
    case 'sample':
      return new Choice(0);
    case 'group_concat':
      return new Concatenation(separator ?? ' ');
  }
}
