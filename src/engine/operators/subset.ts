/** The operators that pass on some of their input, in its order. */
import { type Batch, type Batches, sliceBatch } from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Variable } from '../plan.ts';
import { Deduplicator } from '../tables/deduplicator.ts';
import { Numbering } from './order.ts';

/** The first row for each combination of the variables. Rows that spill keep their order only with `places`. */
export async function* distinct(
  input: Batches,
  execution: Execution,
  variables: readonly Variable[],
  keep: readonly Variable[],
  places: readonly Variable[] = [],
): AsyncGenerator<Batch> {
  const firsts = new Deduplicator(execution, variables, [...keep, ...places], 'removing repeats');
  const numbering = places.length > 0 ? new Numbering(execution, places) : undefined;
  try {
    for await (const batch of input) {
      const kept = await firsts.add(
        numbering && !firsts.hasRoomFor(batch) ? numbering.numbered(batch) : batch,
      );
      if (kept) yield kept;
    }
    if (firsts.isFull) yield* numbering?.restored(firsts.rest(), keep) ?? firsts.rest();
  } finally {
    firsts.close();
  }
}

export async function* slice(input: Batches, offset: number, limit: number): AsyncGenerator<Batch> {
  const end = offset + limit;
  if (limit === 0) return;
  let passed = 0;
  for await (const batch of input) {
    if (passed + batch.length > offset) yield sliceBatch(batch, Math.max(offset - passed, 0), end - passed);
    passed += batch.length;
    if (passed >= end) return;
  }
}
