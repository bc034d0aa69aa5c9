/**
 * What an operator is, and the ways to make one.
 *
 * No generator function is made inside a query. V8 gives the generators of each a class of their own, and
 * a few new classes cost more than all the rest of a small query.
 */
import type { Batch, Batches } from './batch.ts';

/** Joins the rows that come in with those of some plan. It may be run many times. No batch is empty. */
export type Operator = (input: Batches) => AsyncIterable<Batch>;

/** The operator that runs a generator function with its input and some more arguments. */
export function operatorOf<Args extends unknown[]>(
  run: (input: Batches, ...args: Args) => AsyncIterable<Batch>,
  ...args: Args
): Operator {
  return (input) => run(input, ...args);
}

/** The operator of an object that keeps something from one run to the next. */
export function runnerOf(owner: { run(input: Batches): AsyncIterable<Batch> }): Operator {
  return (input) => owner.run(input);
}

type Change = (batch: Batch) => Promise<Batch | undefined>;

async function* changed(input: Batches, change: Change): AsyncGenerator<Batch> {
  for await (const batch of input) {
    const result = await change(batch);
    if (result) yield result;
  }
}

/** The operator that gives at most one batch for each. */
export function oneForEach(change: Change): Operator {
  return operatorOf(changed, change);
}

type Expansion = (batch: Batch) => AsyncIterable<Batch>;

async function* expandedInTurn(input: Batches, expand: Expansion): AsyncGenerator<Batch> {
  for await (const batch of input) yield* expand(batch);
}

/** Any number of batches for each. The first step of a pipeline has just one, and is spared a generator. */
export function expanded(input: Batches, expand: Expansion): AsyncIterable<Batch> {
  return Array.isArray(input) && input.length === 1 ? expand(input[0]) : expandedInTurn(input, expand);
}
