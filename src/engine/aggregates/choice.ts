/** `MIN`, `MAX` and `SAMPLE`, which hold just an id for each group. */
import { NO_ID } from '../../ids/reserved.ts';
import { compareSortKeys, type SortKey, sortKey } from '../../value/compare.ts';
import { withRoom } from '../../value/packed.ts';
import { type Scalars, TAG } from '../../value/scalars.ts';
import { BATCH_ROWS, type Batch, gather, idsOf, placesOf, singleColumn } from '../batch.ts';
import type { Execution } from '../execution.ts';
import { MANY_ROWS } from '../expression/formula.ts';
import type { Variable } from '../plan.ts';
import { distinctIds } from '../tables/keys.ts';
import { KeptValues } from '../terms/holders.ts';
import type { Accumulator } from './accumulator.ts';

/** Clears the flags of the rows that another of their group and tag beats. `groups` are numbered from 0. */
function dropOutdone(flags: Uint8Array, { tags, numbers }: Scalars, groups: Uint32Array, sign: number): void {
  const leaders = new Int32Array(flags.length).fill(-1);
  for (let row = 0; row < flags.length; row++) {
    if (tags[row] < TAG.boolean) continue;
    const leader = leaders[groups[row]];
    const lead = leader >= 0 && tags[leader] === tags[row] ? sign * (numbers[row] - numbers[leader]) : 0;
    if (lead > 0) flags[leader] = 0;
    if (lead < 0) flags[row] = 0;
    else leaders[groups[row]] = row;
  }
}

export class Choice implements Accumulator {
  readonly #execution: Execution;
  readonly #of: Variable;
  readonly #sign: number;
  #chosen: Uint32Array = new Uint32Array(1);
  #values: KeptValues;
  /** What those took when the ones that had been outdone were last dropped. */
  #leastBytes = 0;

  /** It keeps the greatest value (`sign` 1), the least (-1) or the first (0). */
  constructor(execution: Execution, of: Variable, sign: number) {
    this.#execution = execution;
    this.#of = of;
    this.#sign = sign;
    this.#values = new KeptValues(execution.terms.space);
  }

  get bytes(): number {
    return this.#chosen.byteLength + this.#values.bytes;
  }

  async add(batch: Batch, groups: Uint32Array, groupCount: number): Promise<void> {
    this.#chosen = withRoom(this.#chosen, groupCount);
    const [chosen, ids] = [this.#chosen, idsOf(batch, this.#of)];
    const isRival = new Uint8Array(ids.length);
    for (let row = 0; row < ids.length; row++) {
      const held = chosen[groups[row]];
      const isRepeat = row > 0 && ids[row] === ids[row - 1] && groups[row] === groups[row - 1];
      if (held === NO_ID) chosen[groups[row]] = ids[row];
      else if (ids[row] !== NO_ID && ids[row] !== held && !isRepeat) isRival[row] = 1;
    }
    if (this.#sign !== 0 && ids.length >= MANY_ROWS && isRival.includes(1)) {
      const { terms } = this.#execution;
      dropOutdone(isRival, await terms.scalarsOf(ids), distinctIds(groups).places, this.#sign);
    }
    const rivals = this.#sign === 0 ? undefined : placesOf(isRival, 1);
    if (rivals?.length)
      await this.#challenge(gather(ids, rivals, rivals.length), gather(groups, rivals, rivals.length));
    if (this.#execution.terms.space.findLoose(ids) >= 0) await this.#keepChosen(distinctIds(groups).distinct);
  }

  results(first: number, count: number): Uint32Array {
    return withRoom(this.#chosen, first + count).subarray(first, first + count);
  }

  close(): void {
    this.#values.release();
  }

  async #challenge(ids: Uint32Array, groups: Uint32Array): Promise<void> {
    const [execution, chosen] = [this.#execution, this.#chosen];
    const { distinct, places } = distinctIds(groups);
    const best: SortKey[] = [];
    for await (const { values } of execution.valueRows(
      singleColumn(0, gather(chosen, distinct, distinct.length)),
      [0],
    ))
      for (const value of values) if (value) best.push(sortKey(value));
    for await (const { start, values } of execution.valueRows(singleColumn(0, ids), [0])) {
      for (let row = start; row < start + values.length; row++) {
        const value = values[row - start];
        const key = value && sortKey(value);
        if (!key || this.#sign * compareSortKeys(key, best[places[row]]) <= 0) continue;
        best[places[row]] = key;
        chosen[groups[row]] = ids[row];
      }
    }
  }

  async #keepChosen(groups: Uint32Array): Promise<void> {
    const { terms, pacer, memory } = this.#execution;
    const [chosen, old] = [this.#chosen, this.#values];
    const kept = old.keep(gather(chosen, groups, groups.length));
    for (let at = 0; at < groups.length; at++) chosen[groups[at]] = kept[at];
    if (old.bytes <= this.#leastBytes * 2 + memory.workingBytes) return;
    this.#values = new KeptValues(terms.space);
    await pacer.inSteps(chosen.length, BATCH_ROWS, (from, to) =>
      chosen.set(this.#values.keep(chosen.subarray(from, to)), from),
    );
    this.#leastBytes = this.#values.bytes;
    old.release();
  }
}
