/** The aggregates that hold something for each row, and so can spill: `GROUP_CONCAT`, and all with `DISTINCT`. */
import type { Soon } from '../../soon.ts';
import { lexicalForm } from '../../value/literal.ts';
import { isLiteral, type Value } from '../../value/value.ts';
import { BATCH_ROWS, type Batch, batchOf, idsOf, withColumn } from '../batch.ts';
import type { Execution } from '../execution.ts';
import { mismatch } from '../expression/mismatch.ts';
import type { Account } from '../memory.ts';
import type { Aggregate, Variable } from '../plan.ts';
import { Sorter } from '../sort/sorter.ts';
import { Deduplicator } from '../tables/deduplicator.ts';
import { Computed } from '../terms/holders.ts';
import type { Accumulator } from './accumulator.ts';

/** The rows without weights, and with the number of each one's group as a count in a spare variable. */
function withGroups(
  { terms }: Execution,
  { length, columns }: Batch,
  spare: Variable,
  groups: Uint32Array,
): Batch {
  const [{ firstCount }, ids] = [terms.space, new Uint32Array(length)];
  for (let row = 0; row < length; row++) ids[row] = firstCount + groups[row];
  return withColumn(batchOf(length, columns), spare, ids);
}

function groupsOf({ terms }: Execution, batch: Batch, spare: Variable): Uint32Array {
  const [{ firstCount }, groups] = [terms.space, idsOf(batch, spare).slice()];
  for (let row = 0; row < groups.length; row++) groups[row] -= firstCount;
  return groups;
}

/** Gives another accumulator only the first of a group's rows that agree in some variables. */
export class Distinct implements Accumulator {
  readonly #execution: Execution;
  readonly #inner: Accumulator;
  readonly #spare: Variable | undefined;
  readonly #firsts: Deduplicator;

  /** Without a spare variable, there is only one group. */
  constructor(
    execution: Execution,
    inner: Accumulator,
    variables: readonly Variable[],
    spare: Variable | undefined,
  ) {
    const keys = spare === undefined ? variables : [spare, ...variables];
    this.#execution = execution;
    this.#inner = inner;
    this.#spare = spare;
    this.#firsts = new Deduplicator(execution, keys, keys, 'grouping');
  }

  get bytes(): number {
    return this.#inner.bytes;
  }

  async add(batch: Batch, groups: Uint32Array, groupCount: number): Promise<void> {
    const spare = this.#spare;
    const rows =
      spare === undefined
        ? batchOf(batch.length, batch.columns)
        : withGroups(this.#execution, batch, spare, groups);
    const firsts = await this.#firsts.add(rows);
    if (firsts) await this.#pass(firsts, groupCount);
  }

  async finish(groupCount: number): Promise<number> {
    for await (const batch of this.#firsts.rest()) await this.#pass(batch, groupCount);
    return this.#inner.finish?.(groupCount) ?? BATCH_ROWS;
  }

  results(first: number, count: number): ReturnType<Accumulator['results']> {
    return this.#inner.results(first, count);
  }

  close(): void {
    this.#firsts.close();
    this.#inner.close?.();
  }

  #pass(batch: Batch, groupCount: number): Soon<void> {
    const groups =
      this.#spare === undefined
        ? new Uint32Array(batch.length)
        : groupsOf(this.#execution, batch, this.#spare);
    return this.#inner.add(batch, groups, groupCount);
  }
}

/** Some of the sorted rows, of which those before `next` have been used. */
interface Pending {
  readonly groups: Uint32Array;
  readonly values: readonly (Value | undefined)[];
  next: number;
}

/** Sorts the ids by their groups, and makes each text only when it is asked for. */
export class Concatenation implements Accumulator {
  readonly bytes = 0;
  readonly #execution: Execution;
  readonly #aggregate: Aggregate;
  readonly #spare: Variable;
  readonly #sorter: Sorter;
  readonly #account: Account;
  readonly #sorted = this.#inOrder();
  #pending: Pending | undefined;
  #rowCount = 0;

  constructor(execution: Execution, aggregate: Aggregate, spare: Variable) {
    this.#execution = execution;
    this.#aggregate = aggregate;
    this.#spare = spare;
    this.#sorter = new Sorter(
      execution,
      [{ variable: spare, descending: false }],
      [aggregate.of as Variable],
      Infinity,
      'grouping',
    );
    this.#account = execution.memory.account('grouping');
  }

  add(batch: Batch, groups: Uint32Array): Promise<void> {
    this.#rowCount += batch.length;
    return this.#sorter.add(withGroups(this.#execution, batch, this.#spare, groups));
  }

  async finish(groupCount: number): Promise<number> {
    return Math.ceil((4 * BATCH_ROWS * groupCount) / (this.#rowCount + 1));
  }

  async results(first: number, count: number): Promise<Computed> {
    // A text is `null` once a value has had none.
    const texts = new Array<string | null | undefined>(count).fill(undefined);
    for (let bytes = 0; ; this.#pending = undefined) {
      this.#pending ??= (await this.#sorted.next()).value;
      if (!this.#pending) break;
      bytes += this.#append(this.#pending, texts, first);
      this.#account(bytes);
      if (this.#pending.next < this.#pending.values.length) break;
    }
    return new Computed(
      count,
      texts.map((text) => (text === null ? undefined : { kind: 'string', value: text ?? '' })),
    );
  }

  close(): void {
    this.#sorter.close();
    this.#account(0);
  }

  async *#inOrder(): AsyncGenerator<Pending, undefined> {
    for await (const batch of this.#sorter.sorted()) {
      const groups = groupsOf(this.#execution, batch, this.#spare);
      for await (const { start, values } of this.#execution.valueRows(batch, [
        this.#aggregate.of as Variable,
      ]))
        yield { groups: groups.subarray(start), values, next: 0 };
    }
  }

  /** Adds the values of the groups that `texts` is for, and gives the bytes that they take. */
  #append(pending: Pending, texts: (string | null | undefined)[], first: number): number {
    const { name, at, separator = ' ' } = this.#aggregate;
    const { groups, values } = pending;
    let bytes = 0;
    for (; pending.next < values.length && groups[pending.next] < first + texts.length; pending.next++) {
      const value = values[pending.next];
      const place = groups[pending.next] - first;
      const before = texts[place];
      if (!value || before === null) continue;
      const text = isLiteral(value) ? lexicalForm(value) : value.kind === 'iri' ? value.value : null;
      texts[place] = text === null || before === undefined ? text : before + separator + text;
      bytes += 64 + 2 * ((text?.length ?? 0) + separator.length);
      if (text === null) this.#execution.diagnostics.warn(at, () => mismatch(name, [value]));
    }
    return bytes;
  }
}
