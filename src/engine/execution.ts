import type { Pacer } from '../pacer.ts';
import type { Value } from '../value/value.ts';
import { BATCH_ROWS, type Batch, inBatches, interleave } from './batch.ts';
import { Diagnostics } from './diagnostics.ts';
import { MemoryBudget, type MemoryLimits } from './memory.ts';
import type { Variable } from './plan.ts';
import type { Rule } from './rewrite/rule.ts';
import type { QuadSource } from './source/quad-source.ts';
import type { Disk, SpillFile } from './spill/disk.ts';
import { NO_SUBSTITUTES, type Substitutes } from './substitutes.ts';
import { Terms } from './terms/terms.ts';

export interface ExecutionOptions extends MemoryLimits {
  readonly diagnostics?: Diagnostics | undefined;
  readonly substitutes?: Substitutes | undefined;
  /** For tests: the rewrite rules, if not all of them. */
  readonly rules?: readonly Rule[] | undefined;
  /** For tests: what to read in place of the source. */
  readonly through?: ((source: QuadSource) => QuadSource) | undefined;
  /** The time that `NOW()` gives, if the query is part of a request that began earlier. */
  readonly startedAt?: number | undefined;
}

/** The values of `count` consecutive rows of a batch, a row at a time. */
export interface ValueRows {
  readonly start: number;
  readonly count: number;
  readonly values: (Value | undefined)[];
}

/** A value takes about a hundred bytes as an object in a row, so wide rows are made a few at a time. */
const MOST_VALUES_AT_ONCE = 16 * BATCH_ROWS;

/** What the operators of one run of one query share. Whoever makes one must close it. */
export class Execution {
  readonly source: QuadSource;
  readonly pacer: Pacer;
  readonly memory: MemoryBudget;
  readonly terms: Terms;
  readonly substitutes: Substitutes;
  readonly diagnostics: Diagnostics;
  readonly rules: readonly Rule[] | undefined;
  /** The time that `NOW()` gives throughout the query. */
  readonly startedAt: number;
  #disk: Disk | undefined;

  constructor(source: QuadSource, pacer: Pacer, options: ExecutionOptions = {}) {
    this.source = options.through?.(source) ?? source;
    this.pacer = pacer;
    this.memory = new MemoryBudget(options, source.memory);
    this.substitutes = options.substitutes ?? NO_SUBSTITUTES;
    this.terms = new Terms(this.source, this.substitutes, this.memory.account('its constants'), pacer);
    this.diagnostics = options.diagnostics ?? new Diagnostics();
    this.rules = options.rules;
    this.startedAt = options.startedAt ?? Date.now();
  }

  /** A temporary file, which lasts until it is closed, or the execution is. */
  async openFile(): Promise<SpillFile> {
    const { Disk } = await import('./spill/disk.ts');
    this.#disk ??= new Disk(this.memory.spillBytes, this.pacer);
    return this.#disk.open();
  }

  close(): void {
    this.memory.close();
    this.#disk?.close();
  }

  closeAfter<Result>(work: Promise<Result>): Promise<Result> {
    return work.finally(() => this.close());
  }

  /** Whether the values of a batch surely fit in memory together. */
  fitsAtOnce(batch: Batch, variables: readonly Variable[]): boolean {
    return !this.source.hasLargeValues && batch.length * variables.length <= MOST_VALUES_AT_ONCE;
  }

  /** The values of some variables of a batch, in several parts if they are large or many. */
  async *valueRows(batch: Batch, variables: readonly Variable[]): AsyncGenerator<ValueRows> {
    const width = variables.length;
    if (width === 0) return yield { start: 0, count: batch.length, values: [] };
    let start = 0;
    for (const part of inBatches(batch, Math.ceil(MOST_VALUES_AT_ONCE / width))) {
      for (const ids of await this.source.sliceBySize(interleave(part, variables), width)) {
        yield { start, count: ids.length / width, values: await this.terms.valuesOf(ids) };
        start += ids.length / width;
      }
    }
  }
}
