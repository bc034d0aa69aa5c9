/** Keys on which a hash join finds all the pairs that `=` may hold for. */
import { DEFAULT_GRAPH_ID, NO_ID } from '../../ids/reserved.ts';
import { passingArray } from '../../ids/rows.ts';
import type { ByteWriter } from '../../value/byte-buffer.ts';
import { type Datum, datumOf, isDuration, isNumeric, toNumber } from '../../value/datum.ts';
import { amountOf, type Scalars, TAG } from '../../value/scalars.ts';
import { TYPE_ID, type Value } from '../../value/value.ts';
import { epochMilliseconds } from '../../value/xsd/date-time.ts';
import { decimalToNumber } from '../../value/xsd/decimal.ts';
import { type Batch, type Batches, idsOf, keepRows, placesOf, withColumn } from '../batch.ts';
import type { Execution } from '../execution.ts';
import { type Operator, oneForEach } from '../operator.ts';
import type { Action } from '../physical.ts';
import type { Variable } from '../plan.ts';
import { Encoded } from '../terms/holders.ts';
import { COUNTS, type Holder, Loan } from '../terms/id-space.ts';

/**
 * What a key's amount measures; `term` has none. A float equals all the numbers that round to it, so both have a
 * second key: of one kind where the float is on the side that is held, and of another where it probes.
 */
const KIND = {
  term: 0,
  number: 1,
  boolean: 2,
  day: 3,
  instant: 4,
  other: 5,
  heldFloat: 6,
  probingFloat: 7,
} as const;

const KIND_OF_TYPE: Partial<Record<Datum['type'], number>> = {
  boolean: KIND.boolean,
  date: KIND.day,
  dateTime: KIND.instant,
};

/** A number that equal data have in common. */
function amountOfDatum(datum: Datum): number {
  if (isNumeric(datum)) return toNumber(datum);
  if (isDuration(datum)) return Number(datum.value.months) * 2 ** 22 + decimalToNumber(datum.value.seconds);
  if (datum.type === 'binary') return datum.value.reduce((hash, byte) => (Math.imul(hash, 31) + byte) | 0, 0);
  return datum.type === 'boolean' ? Number(datum.value) : epochMilliseconds(datum.value);
}

function amountOfText(text: string): number {
  return [...text].reduce((hash, letter) => (Math.imul(hash, 31) + letter.charCodeAt(0)) | 0, 0);
}

/** The keys of some rows. As values they are bytes, which no key of the kind `term` is. */
class Amounts implements Holder {
  readonly kinds: Uint8Array;
  /** The kind of each row's second key, or 0. */
  readonly seconds: Uint8Array;
  /** Where it is bound, an equal key is no proof of equality. */
  readonly doubts: Uint32Array;
  readonly numbers: Float64Array;
  readonly #bytes: Uint8Array;
  readonly #isHeld: boolean;

  constructor(length: number, isHeld: boolean) {
    this.kinds = new Uint8Array(length);
    this.seconds = new Uint8Array(length);
    this.doubts = passingArray(length);
    this.numbers = new Float64Array(length);
    this.#bytes = new Uint8Array(this.numbers.buffer);
    this.#isHeld = isHeld;
  }

  set(row: number, kind: number, amount: number, isSure: boolean, isFloat = false): void {
    this.kinds[row] = Number.isNaN(amount) ? KIND.other : kind;
    this.numbers[row] = amount || 0;
    if (!isSure || Number.isNaN(amount)) this.doubts[row] = DEFAULT_GRAPH_ID;
    if (this.kinds[row] === KIND.number && (isFloat || Math.fround(amount) !== amount))
      this.seconds[row] = isFloat === this.#isHeld ? KIND.heldFloat : KIND.probingFloat;
  }

  /** Turns the first keys into the second. */
  round(): void {
    this.kinds.set(this.seconds);
    for (let row = 0; row < this.numbers.length; row++)
      this.numbers[row] = Math.fround(this.numbers[row]) || 0;
  }

  encode(row: number, writer: ByteWriter): void {
    writer.byte(TYPE_ID.bytes);
    writer.byte(this.kinds[row]);
    writer.append(this.#bytes, row * 8, row * 8 + 8);
  }

  valueAt(row: number): Value {
    return {
      kind: 'bytes',
      value: Uint8Array.of(this.kinds[row], ...this.#bytes.subarray(row * 8, row * 8 + 8)),
    };
  }

  scalarAt(_row: number, target: Scalars, at: number): void {
    target.tags[at] = TAG.literal;
  }
}

/** Sets those that scalars tell, and gives whether there are others that have one. */
function setFromScalars(amounts: Amounts, { tags, numbers }: Scalars, isByValue: boolean): boolean {
  let hasOthers = false;
  for (let row = 0; row < tags.length; row++) {
    const tag = tags[row];
    if (tag < TAG.boolean) hasOthers ||= tag >= TAG.triple;
    else if (tag === TAG.float) amounts.set(row, KIND.number, numbers[row], false, true);
    else if (tag < TAG.float)
      amounts.set(row, Math.min(tag - TAG.boolean + KIND.boolean, KIND.instant), numbers[row], isByValue);
    // No two numbers of at most 15 digits are nearest to the same double.
    else
      amounts.set(
        row,
        KIND.number,
        amountOf(tag, numbers[row]),
        isByValue && (tag === TAG.double || Math.abs(numbers[row]) < 1e15),
      );
  }
  return hasOthers;
}

async function amountsOf(
  execution: Execution,
  batch: Batch,
  { from, isHeld, isByValue }: Action<'equalityKey'>,
): Promise<Amounts> {
  const scalars = await execution.terms.scalarsOf(idsOf(batch, from));
  const amounts = new Amounts(batch.length, isHeld);
  for (const tag of setFromScalars(amounts, scalars, isByValue) ? [TAG.literal, TAG.triple] : []) {
    const [others, rows] = [keepRows(batch, [from], scalars.tags, tag), placesOf(scalars.tags, tag)];
    for await (const { start, values } of others ? execution.valueRows(others, [from]) : []) {
      for (const [at, value] of (values as Value[]).entries()) {
        const [row, datum] = [rows[start + at], datumOf(value)];
        if (value.kind === 'triple')
          amounts.set(row, KIND.other, amountOfText(value.value.subject.value), false);
        if (!datum) continue;
        const kind = isNumeric(datum) ? KIND.number : (KIND_OF_TYPE[datum.type] ?? KIND.other);
        amounts.set(row, kind, amountOfDatum(datum), false, datum.type === 'float');
      }
    }
  }
  return amounts;
}

function* keyed(
  { terms }: Execution,
  { key, doubt }: Action<'equalityKey'>,
  keep: readonly Variable[],
  batch: Batch,
  amounts: Amounts,
  termIds: Uint32Array,
): Generator<Batch> {
  const { kinds, numbers, doubts } = amounts;
  const loan = new Loan(terms.space, amounts);
  const ids = passingArray(batch.length);
  const flags = new Uint8Array(batch.length);
  for (let row = 0; row < ids.length; row++) {
    const number = numbers[row];
    if (kinds[row] === KIND.term) ids[row] = termIds[row];
    else if (kinds[row] === KIND.number && number >>> 0 === number && number < COUNTS)
      ids[row] = terms.space.firstCount + number;
    else ids[row] = loan.idOf(row);
    if (ids[row] !== NO_ID) flags[row] = 1;
  }
  const kept = keepRows(withColumn(withColumn(batch, key, ids), doubt, doubts), keep, flags);
  try {
    if (kept) yield kept;
  } finally {
    loan.end();
  }
}

/** Gives each row that binds `from` with its key, and some rows again with a second key. */
export async function* equalityKey(
  input: Batches,
  execution: Execution,
  action: Action<'equalityKey'>,
  keep: readonly Variable[],
): AsyncGenerator<Batch> {
  const { terms } = execution;
  const { from, copiesTerms } = action;
  for await (const batch of input) {
    const amounts = await amountsOf(execution, batch, action);
    let ids = idsOf(batch, from);
    const loan = copiesTerms ? new Loan(terms.space, new Encoded(await terms.encodingsOf(ids))) : undefined;
    if (loan) ids = ids.map((id, row) => id && loan.idOf(row));
    try {
      yield* keyed(execution, action, keep, batch, amounts, ids);
    } finally {
      loan?.end();
    }
    if (!amounts.seconds.includes(KIND.heldFloat) && !amounts.seconds.includes(KIND.probingFloat)) continue;
    amounts.round();
    yield* keyed(execution, action, keep, batch, amounts, passingArray(batch.length));
  }
}

/** Keeps the rows whose variable equals only itself, or with `wanted` false the others that bind it. */
export function keepPlainTerms(
  { terms }: Execution,
  { variable, wanted }: Action<'plainTerms'>,
  keep: readonly Variable[],
): Operator {
  return oneForEach(async (batch) => {
    const { tags } = await terms.scalarsOf(idsOf(batch, variable));
    for (let row = 0; row < tags.length; row++)
      tags[row] = tags[row] !== TAG.unbound && tags[row] <= TAG.lang === wanted ? 1 : 0;
    return keepRows(batch, keep, tags);
  });
}
