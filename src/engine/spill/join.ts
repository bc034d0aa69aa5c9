/** A hash join that does not fit in memory: both sides are divided by their keys, and joined part by part. */
import { BATCH_ROWS, type Batch, type Batches, inBatches } from '../batch.ts';
import { Numbering } from '../operators/order.ts';
import type { Variable } from '../plan.ts';
import { flagPartial, type Join, JoinTable, joinBatch } from '../tables/join-table.ts';
import { Table } from '../tables/table.ts';
import { HASH_PARTS, Partitions, partsByHash, type Stored } from './partitions.ts';

/** The part of the rows that leave a shared variable unbound, and so may match in any other. */
const WILD = HASH_PARTS;

/**
 * Rows are divided by the keys that all of them bind, and from this depth on by the loose variables too. That
 * comes last, since the wild part is read with every other.
 */
const LOOSE_DEPTH = 3;

/** Rows that have not come apart by now share few keys. */
const MOST_DEPTH = 2 * LOOSE_DEPTH;

/** The first depth from the given one on at which the join has something to divide by. */
function usefulDepth({ keys, loose }: Join, depth: number): number {
  if (depth < LOOSE_DEPTH && keys.length > 0) return depth;
  return loose.length > 0 ? Math.max(depth, LOOSE_DEPTH) : MOST_DEPTH;
}

class Divided {
  readonly partitions: Partitions;
  readonly #join: Join;
  readonly #depth: number;

  constructor(join: Join, carried: readonly Variable[], depth: number) {
    this.partitions = new Partitions(join.execution, new Set([...join.keys, ...join.loose, ...carried]));
    this.#join = join;
    this.#depth = depth;
  }

  async add(batch: Batch): Promise<void> {
    const { execution, keys } = this.#join;
    const loose = this.#depth < LOOSE_DEPTH ? [] : this.#join.loose;
    const parts = partsByHash(execution.terms.space, batch, [...keys, ...loose], this.#depth);
    const flags = flagPartial(batch, loose);
    for (let row = 0; flags && row < flags.length; row++) if (flags[row] === 1) parts[row] = WILD;
    await this.partitions.add(batch, parts);
  }
}

/** Stored rows in as many tables as it takes, one at a time. */
async function* tablesOf(join: Join, stored: readonly Stored[]): AsyncGenerator<JoinTable> {
  let table = new JoinTable(join.execution, join, false);
  try {
    for (const part of stored) {
      for await (const batch of part.batches()) {
        if (!join.share(table.bytesWith(batch.length)) && table.length > 0) {
          yield table;
          table.clear();
          table = new JoinTable(join.execution, join, false);
        }
        await table.add(batch);
      }
    }
    yield table;
  } finally {
    table.clear();
    join.share(0);
  }
}

/** Stored rows may lie in many short records. */
async function* inFullBatches({ execution, keys, loose, keep }: Join, stored: Stored): AsyncGenerator<Batch> {
  const table = new Table(execution, new Set([...keys, ...loose, ...keep]));
  try {
    for await (const batch of stored.batches()) {
      await table.append(batch);
      if (table.length < BATCH_ROWS && table.values.bytes < execution.memory.workingBytes) continue;
      yield* inBatches(table.toBatch());
      table.clear();
    }
    yield* inBatches(table.toBatch());
  } finally {
    table.clear();
  }
}

/** Joins with a side in one table, if it fits. Otherwise both are divided again or, failing that, it is read for each batch. */
async function* joinStored(
  join: Join,
  left: Stored,
  right: readonly Stored[],
  depth: number,
): AsyncGenerator<Batch> {
  const length = right.reduce((sum, part) => sum + part.length, 0);
  for await (const table of tablesOf(join, right)) {
    if (table.length < length) break;
    for await (const batch of left.batches()) yield* joinBatch(join, batch, [table]);
    return;
  }
  if (depth >= MOST_DEPTH) {
    for await (const batch of inFullBatches(join, left)) yield* joinBatch(join, batch, tablesOf(join, right));
    return;
  }
  const [probing, held] = [new Divided(join, join.keep, depth), new Divided(join, join.taken, depth)];
  try {
    for await (const batch of left.batches()) await probing.add(batch);
    for (const part of right) for await (const batch of part.batches()) await held.add(batch);
    yield* joinParts(join, probing, await held.partitions.finish(), depth);
  } finally {
    probing.partitions.close();
    held.partitions.close();
  }
}

async function* joinParts(
  join: Join,
  probing: Divided,
  held: Map<number, Stored>,
  depth: number,
): AsyncGenerator<Batch> {
  for (const [part, left] of await probing.partitions.finish()) {
    const right = [...held]
      .filter(([other]) => other === part || other === WILD || part === WILD)
      .map(([, rows]) => rows);
    const isStuck = part === WILD || right.length === held.size;
    const next = isStuck ? (depth < LOOSE_DEPTH ? LOOSE_DEPTH : MOST_DEPTH) : depth + 1;
    yield* joinStored(join, left, right, usefulDepth(join, next));
  }
}

/** The rows of one run of the other side, which wait on disk until they have all come. */
export interface Waiting {
  add(batch: Batch): Promise<void>;
  joined(): Batches;
  close(): void;
}

export class SpilledSide {
  readonly #join: Join;
  readonly #divided: Divided;

  /** Starts with the rows of a table that is full, and clears it. */
  static async from(join: Join, table: JoinTable): Promise<SpilledSide> {
    const side = new SpilledSide(join);
    for (const batch of inBatches(table.rows)) await side.add(batch);
    table.clear();
    return side;
  }

  private constructor(join: Join) {
    this.#join = join;
    this.#divided = new Divided(join, join.taken, usefulDepth(join, 0));
  }

  add(batch: Batch): Promise<void> {
    return this.#divided.add(batch);
  }

  meet(): Waiting {
    const { execution, keep, taken, places } = this.#join;
    const join = { ...this.#join, keep: [...keep, ...places] };
    const numbering = places.length > 0 ? new Numbering(execution, places) : undefined;
    const depth = usefulDepth(join, 0);
    const [probing, held] = [new Divided(join, join.keep, depth), this.#divided];
    async function* joined(): AsyncGenerator<Batch> {
      yield* joinParts(join, probing, await held.partitions.finish(), depth);
    }
    return {
      add: (batch) => probing.add(numbering?.numbered(batch) ?? batch),
      joined: () => numbering?.restored(joined(), [...keep, ...taken]) ?? joined(),
      close: () => probing.partitions.close(),
    };
  }

  clear(): void {
    this.#divided.partitions.close();
  }
}
