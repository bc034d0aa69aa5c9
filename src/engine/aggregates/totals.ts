/** `COUNT`, `SUM` and `AVG`. */
import { NO_ID } from '../../ids/reserved.ts';
import {
  type Datum,
  type DurationDatum,
  datumOf,
  isDuration,
  isNumeric,
  type Numeric,
} from '../../value/datum.ts';
import { Scalars, TAG } from '../../value/scalars.ts';
import type { Value } from '../../value/value.ts';
import { type Batch, idsOf, keepRows, placesOf } from '../batch.ts';
import type { Execution } from '../execution.ts';
import { dividedBy, sumOfDurations } from '../expression/arithmetic.ts';
import { setSum } from '../expression/kernels/numbers.ts';
import { mismatch } from '../expression/mismatch.ts';
import { arithmetic, numericValue } from '../expression/numeric.ts';
import { durationValue } from '../expression/time-values.ts';
import type { Aggregate, Variable } from '../plan.ts';
import { withRoomFor } from '../tables/table.ts';
import { Computed } from '../terms/holders.ts';
import { type Accumulator, checkCount } from './accumulator.ts';

function sumOf(numbers: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < numbers.length; at++) sum += numbers[at];
  return sum;
}

export class Count implements Accumulator {
  counts: Float64Array = new Float64Array(1);
  readonly #of: Variable | undefined;

  /** With a variable, it counts only the rows that bind it. */
  constructor(of: Variable | undefined) {
    this.#of = of;
  }

  get bytes(): number {
    return this.counts.byteLength;
  }

  add(batch: Batch, groups: Uint32Array, groupCount: number): void {
    this.counts = withRoomFor(this.counts, groupCount);
    const [{ counts }, { length, weights }] = [this, batch];
    const ids = this.#of === undefined ? undefined : idsOf(batch, this.#of);
    if (!ids && groupCount === 1) counts[0] += weights ? sumOf(weights) : length;
    else
      for (let row = 0; row < length; row++)
        if (!ids || ids[row] !== NO_ID) counts[groups[row]] += weights ? weights[row] : 1;
  }

  results(first: number, count: number): Computed {
    const scalars = new Scalars(count);
    for (let at = 0; at < count; at++) scalars.set(at, TAG.integer, checkCount(this.counts[first + at] ?? 0));
    return new Computed(count, [], scalars);
  }
}

const ZERO: Numeric = { type: 'integer', value: 0n };

type Summand = Numeric | DurationDatum;

function plus(sum: Summand | undefined, datum: Datum | undefined): Summand | undefined {
  if (isNumeric(datum)) return isDuration(sum) ? undefined : arithmetic('+', sum ?? ZERO, datum);
  if (!isDuration(datum) || isNumeric(sum)) return undefined;
  return sum ? sumOfDurations(sum, datum) : datum;
}

/** The sum of so many of a datum, by doubling. */
function repeated(datum: Datum | undefined, times: number): Datum | undefined {
  if (times === 1) return datum;
  const half = plus(undefined, repeated(datum, Math.floor(times / 2)));
  const even = half && plus(half, half);
  return times % 2 === 0 ? even : even && plus(even, datum);
}

/** Adds all the numbers to the first of `sums`, if all are exact and have its scale, and no sum on the way can be inexact. */
function addAlike(sums: Scalars, { tags, numbers }: Scalars, weights: Float64Array | undefined): boolean {
  const tag = sums.tags[0] || tags[0];
  let sum = sums.numbers[0];
  let size = Math.abs(sum);
  if (tag < TAG.integer) return false;
  for (let row = 0; row < tags.length; row++) {
    if (tags[row] !== tag) return false;
    const number = weights ? numbers[row] * weights[row] : numbers[row];
    sum += number;
    size += Math.abs(number);
  }
  if (size > Number.MAX_SAFE_INTEGER) return false;
  sums.set(0, tag, sum);
  return true;
}

export class Sum implements Accumulator {
  readonly #execution: Execution;
  readonly #aggregate: Aggregate;
  readonly #rows = new Count(undefined);
  /** The sums of what scalars can add. A group that has had no such number is unbound. */
  #quick = new Scalars(1);
  /** The sums of all else; `null` once a value could not be added. */
  readonly #rests = new Map<number, Summand | null>();

  constructor(execution: Execution, aggregate: Aggregate) {
    this.#execution = execution;
    this.#aggregate = aggregate;
  }

  get bytes(): number {
    return this.#rows.bytes + this.#quick.tags.length * 9 + this.#rests.size * 120;
  }

  async add(batch: Batch, groups: Uint32Array, groupCount: number): Promise<void> {
    const of = this.#aggregate.of as Variable;
    this.#rows.add(batch, groups, groupCount);
    this.#makeRoom(groupCount);
    const scalars = await this.#execution.terms.scalarsOf(idsOf(batch, of));
    if (groupCount === 1 && addAlike(this.#quick, scalars, batch.weights)) return;
    const isLeft = this.#addQuickly(scalars, batch.weights, groups);
    const left = isLeft && keepRows(batch, [of], isLeft);
    if (!left) return;
    const rows = placesOf(isLeft, 1);
    for await (const { start, values } of this.#execution.valueRows(left, [of]))
      for (const [at, value] of values.entries())
        this.#addValue(groups[rows[start + at]], value, left.weights?.[start + at] ?? 1);
  }

  results(first: number, count: number): Computed {
    this.#makeRoom(first + count);
    const [scalars, quick] = [new Scalars(count), this.#quick];
    const values = new Array<Value | undefined>(count).fill(undefined);
    for (let group = first; group < first + count; group++) {
      const rows = checkCount(this.#rows.counts[group] ?? 0);
      if (this.#aggregate.name === 'avg' || this.#rests.has(group))
        values[group - first] = this.#resultOf(group, rows);
      else scalars.set(group - first, quick.tags[group] || TAG.integer, quick.numbers[group]);
    }
    return new Computed(count, values, scalars);
  }

  #makeRoom(groupCount: number): void {
    const { tags, numbers } = this.#quick;
    if (groupCount <= tags.length) return;
    this.#quick = new Scalars(Math.max(groupCount, tags.length * 2));
    this.#quick.tags.set(tags);
    this.#quick.numbers.set(numbers);
  }

  /** Flags the rows that it leaves, if there are any. */
  #addQuickly(
    { tags, numbers }: Scalars,
    weights: Float64Array | undefined,
    groups: Uint32Array,
  ): Uint8Array | undefined {
    const quick = this.#quick;
    let isLeft: Uint8Array | undefined;
    for (let row = 0; row < tags.length; row++) {
      const group = groups[row];
      const number = weights ? numbers[row] * weights[row] : numbers[row];
      const sum = quick.numbers[group] + number;
      const isAlike = tags[row] === quick.tags[group];
      if (isAlike && Math.abs(sum) + Math.abs(number) <= Number.MAX_SAFE_INTEGER && tags[row] >= TAG.double) {
        quick.numbers[group] = sum;
        continue;
      }
      const fits =
        tags[row] >= TAG.float && (tags[row] < TAG.integer || Math.abs(number) <= Number.MAX_SAFE_INTEGER);
      if (
        fits &&
        setSum(quick, group, quick.tags[group] || TAG.integer, quick.numbers[group], tags[row], number)
      )
        continue;
      isLeft ??= new Uint8Array(tags.length);
      isLeft[row] = 1;
    }
    return isLeft;
  }

  #addValue(group: number, value: Value | undefined, times: number): void {
    const before = this.#rests.get(group);
    if (before === null) return;
    const sum = plus(before, repeated(value && datumOf(value), checkCount(times))) ?? null;
    this.#rests.set(group, sum);
    if (!sum) this.#warnOf(value);
  }

  #warnOf(value: Value | undefined): void {
    this.#execution.diagnostics.warn(this.#aggregate.at, () => mismatch(this.#aggregate.name, [value]));
  }

  #resultOf(group: number, rows: number): Value | undefined {
    const [rest, quick] = [this.#rests.get(group), this.#quick.valueAt(group)];
    if (rest === null) return undefined;
    if (!rest && !quick) return numericValue(ZERO);
    const sum = quick ? plus(rest, datumOf(quick)) : rest;
    if (!sum) return void this.#warnOf(quick);
    const [averages, count] = [
      this.#aggregate.name === 'avg',
      { type: 'integer', value: BigInt(rows) } as const,
    ];
    if (isDuration(sum)) return averages ? dividedBy(sum, count) : durationValue(sum.type, sum.value);
    const result = averages ? arithmetic('/', sum, count) : sum;
    return result && numericValue(result);
  }
}
