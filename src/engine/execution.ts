import type { OptionNames } from '../options.ts';
import { CALL_OPTIONS, type CallOptions, type Pacer } from '../pacer.ts';
import type { Value } from '../value/value.ts';
import { type Batch, interleave } from './batch.ts';
import { Diagnostics } from './diagnostics.ts';
import { MemoryBudget } from './memory.ts';
import type { Variable } from './plan.ts';
import type { Rule } from './rewrite/rule.ts';
import type { QuadSource } from './source/quad-source.ts';
import { Terms } from './terms.ts';

/** The limits of one query. */
export interface QueryLimits extends CallOptions {
  /** The memory for the query's sorts, groups, hash tables and computed values. The default is 512 MiB. */
  readonly memoryBytes?: number | undefined;
}

export const QUERY_LIMITS: OptionNames<QueryLimits> = { ...CALL_OPTIONS, memoryBytes: true };

export interface ExecutionOptions {
  readonly memoryBytes?: number | undefined;
  readonly diagnostics?: Diagnostics | undefined;
  /** For tests: the rewrite rules, if not all of them. */
  readonly rules?: readonly Rule[] | undefined;
  /** The time that `NOW()` gives, if the query is part of a request that began earlier. */
  readonly startedAt?: number | undefined;
}

/** The values of `count` consecutive rows of a batch, a row at a time. */
export interface ValueRows {
  readonly start: number;
  readonly count: number;
  readonly values: (Value | undefined)[];
}

/** What the operators of one run of one query share. */
export class Execution {
  readonly source: QuadSource;
  readonly pacer: Pacer;
  readonly memory: MemoryBudget;
  readonly terms: Terms;
  readonly diagnostics: Diagnostics;
  readonly rules: readonly Rule[] | undefined;
  /** The time that `NOW()` gives throughout the query. */
  readonly startedAt: number;

  constructor(source: QuadSource, pacer: Pacer, options: ExecutionOptions = {}) {
    this.source = source;
    this.pacer = pacer;
    this.memory = new MemoryBudget(options.memoryBytes);
    this.terms = new Terms(source, this.memory.account('computed values'), pacer);
    this.diagnostics = options.diagnostics ?? new Diagnostics();
    this.rules = options.rules;
    this.startedAt = options.startedAt ?? Date.now();
  }

  /** The values of some variables of a batch, in several parts if they are large. */
  async *valueRows(batch: Batch, variables: readonly Variable[]): AsyncGenerator<ValueRows> {
    const width = variables.length;
    if (width === 0) return yield { start: 0, count: batch.length, values: [] };
    let start = 0;
    for (const ids of await this.source.sliceBySize(interleave(batch, variables), width)) {
      yield { start, count: ids.length / width, values: await this.terms.valuesOf(ids) };
      start += ids.length / width;
    }
  }
}
