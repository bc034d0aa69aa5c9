/** Computes an expression for all the rows of a batch, in the quickest way that each row allows. */
import { TAG } from '../../value/scalars.ts';
import { type Batch, idsOf, pickRows, placesOf, singleColumn } from '../batch.ts';
import type { Execution } from '../execution.ts';
import { expressionFactsOf } from '../facts.ts';
import type { Account } from '../memory.ts';
import type { Expression } from '../plan.ts';
import { substituted } from '../substitutes.ts';
import { distinctIds } from '../tables/keys.ts';
import { Computed, weightOf } from '../terms/holders.ts';
import { type Compiled, compile } from './compile.ts';
import { NotLoaded, type Result } from './function.ts';
import type { Kernel } from './kernels/kernel.ts';

/** From this many rows on, a kernel is worth loading and building. */
export const MANY_ROWS = 128;

/** After a batch in which a shortcut has saved little, so many go without it. */
const RESTING_BATCHES = 15;

export class Formula {
  /** Of the values that the last batch has made. */
  bytes = 0;
  readonly #execution: Execution;
  readonly #expression: Expression;
  readonly #compiled: Compiled;
  readonly #isCondition: boolean;
  readonly #account: Account;
  #kernel: Promise<Kernel | undefined> | undefined;
  #kernelRests = 0;
  #sharingRests = 0;
  /** One row may take a nanosecond or, with a long text, a second. So the looks at the clock adapt. */
  #stride = 1;

  /** The results of a condition are booleans. `isBulk` says that many rows are expected. */
  static async of(
    execution: Execution,
    planned: Expression,
    isCondition: boolean,
    isBulk: boolean,
  ): Promise<Formula> {
    const expression = substituted(planned, execution.substitutes);
    const formula = new Formula(
      execution,
      expression,
      await compile(expression, execution, isCondition),
      isCondition,
    );
    if (isBulk) await formula.#loadKernel();
    return formula;
  }

  private constructor(
    execution: Execution,
    expression: Expression,
    compiled: Compiled,
    isCondition: boolean,
  ) {
    this.#execution = execution;
    this.#expression = expression;
    this.#compiled = compiled;
    this.#isCondition = isCondition;
    this.#account = execution.memory.account('computed values');
  }

  async resultsFor(batch: Batch): Promise<Computed> {
    const { length } = batch;
    this.bytes = 0;
    const usesKernel = (this.#kernel || length >= MANY_ROWS) && this.#kernelRests-- <= 0;
    const scalars = usesKernel ? await (await this.#loadKernel())?.(batch) : undefined;
    if (!scalars) return new Computed(length, await this.#shared(batch));
    if (!scalars.tags.includes(TAG.unknown)) return new Computed(length, [], scalars);
    const rows = placesOf(scalars.tags, TAG.unknown);
    if (rows.length === length && length >= MANY_ROWS) this.#kernelRests = RESTING_BATCHES;
    const results = await this.#shared(pickRows(batch, this.#compiled.variables, rows));
    const values = new Array<Result>(length).fill(undefined);
    for (let at = 0; at < rows.length; at++) values[rows[at]] = results[at];
    return new Computed(length, values, scalars);
  }

  /** The results no longer count as held. */
  release(): void {
    this.#account(0);
  }

  #loadKernel(): Promise<Kernel | undefined> {
    this.#kernel ??= import('./kernels/kernel.ts').then(({ compileKernel }) =>
      compileKernel(this.#expression, this.#execution, this.#isCondition),
    );
    return this.#kernel;
  }

  /** An expression of one variable is computed once for each of its ids. */
  async #shared(batch: Batch): Promise<Result[]> {
    const { variables } = this.#compiled;
    const mayShare =
      variables.length <= 1 && (this.#kernel || batch.length >= MANY_ROWS) && this.#sharingRests-- <= 0;
    if (!mayShare || expressionFactsOf(this.#expression).isVolatile) return this.#rowByRow(batch);
    const [variable = 0] = variables;
    const { distinct, places } = distinctIds(
      variables.length > 0 ? idsOf(batch, variable) : new Uint32Array(batch.length),
    );
    if (distinct.length * 4 > batch.length * 3) this.#sharingRests = RESTING_BATCHES;
    const results = await this.#rowByRow(singleColumn(variable, distinct));
    const values = new Array<Result>(batch.length).fill(undefined);
    for (let row = 0; row < places.length; row++) values[row] = results[places[row]];
    return values;
  }

  async #rowByRow(batch: Batch): Promise<Result[]> {
    const { pacer } = this.#execution;
    const { variables } = this.#compiled;
    const results: Result[] = [];
    for await (const { start, count, values } of this.#execution.valueRows(batch, variables)) {
      while (results.length < start + count) {
        const began = performance.now();
        try {
          this.#evaluate(
            values,
            results.length - start,
            Math.min(results.length - start + this.#stride, count),
            results,
          );
        } catch (error) {
          if (!(error instanceof NotLoaded)) throw error;
          await error.load();
        }
        const isQuick = performance.now() - began < 0.5;
        this.#stride = isQuick ? Math.min(this.#stride * 4, 512) : Math.ceil(this.#stride / 4);
        if (pacer.due) await pacer.pause();
      }
    }
    return results;
  }

  #evaluate(values: readonly Result[], first: number, end: number, results: Result[]): void {
    const { variables, evaluate } = this.#compiled;
    for (let row = first; row < end; row++) {
      const result = evaluate(values, row * variables.length);
      results.push(result);
      if (!result || this.#isCondition) continue;
      const bytes = weightOf(result);
      this.bytes += bytes;
      if (bytes > 1024 || row === end - 1) this.#account(this.bytes);
    }
  }
}
