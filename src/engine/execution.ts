import type { OptionNames } from '../options.ts';
import { CALL_OPTIONS, type CallOptions, type Pacer } from '../pacer.ts';
import { sliceBySize } from '../storage/dictionary/read.ts';
import type { State } from '../storage/state.ts';
import type { Value } from '../value/value.ts';
import { type Batch, interleave } from './batch.ts';
import { MemoryBudget } from './memory.ts';
import type { Variable } from './plan.ts';
import { Terms } from './terms.ts';

/** The limits of one query. */
export interface QueryLimits extends CallOptions {
  /** The memory for the query's sorts, groups, hash tables and computed values. The default is 512 MiB. */
  readonly memoryBytes?: number | undefined;
}

export const QUERY_LIMITS: OptionNames<QueryLimits> = { ...CALL_OPTIONS, memoryBytes: true };

/** The values of `count` consecutive rows of a batch, a row at a time. */
export interface ValueRows {
  readonly start: number;
  readonly count: number;
  readonly values: (Value | undefined)[];
}

/** What the operators of one run of one query share. */
export class Execution {
  readonly state: State;
  readonly pacer: Pacer;
  readonly memory: MemoryBudget;
  readonly terms: Terms;
  /** The time that `NOW()` gives throughout the query. */
  readonly startedAt = Date.now();

  constructor(state: State, pacer: Pacer, memoryBytes?: number) {
    this.state = state;
    this.pacer = pacer;
    this.memory = new MemoryBudget(memoryBytes);
    this.terms = new Terms(state, this.memory.account('computed values'), pacer);
  }

  /** The values of some variables of a batch, in several parts if they are large. */
  async *valueRows(batch: Batch, variables: readonly Variable[]): AsyncGenerator<ValueRows> {
    const width = variables.length;
    if (width === 0) return yield { start: 0, count: batch.length, values: [] };
    let start = 0;
    for (const ids of await sliceBySize(this.state, interleave(batch, variables), width)) {
      yield { start, count: ids.length / width, values: await this.terms.valuesOf(ids) };
      start += ids.length / width;
    }
  }
}
