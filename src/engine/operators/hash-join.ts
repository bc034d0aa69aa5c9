/** Joins with a side that runs on its own, and is held in a hash table. */
import { type Batch, type Batches, batchOf, keepRows, pickColumns, UNIT_INPUT } from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Operator } from '../operator.ts';
import type { Variable } from '../plan.ts';
import type { SpilledSide, Waiting } from '../spill/join.ts';
import { type Join, JoinTable, joinBatch } from '../tables/join-table.ts';
import { flagFirsts, Keys } from '../tables/keys.ts';
import type { Matches, OuterRow } from './nested.ts';

export interface BuildSide {
  readonly run: Operator;
  /** If given, it starts from these variables of the outer row. */
  readonly outer: { readonly row: OuterRow; readonly variables: readonly Variable[] } | undefined;
  /** If there are any, it runs for each batch, from the distinct combinations of these. */
  readonly seeds: readonly Variable[];
}

/** The side's rows in memory, or else on disk. */
async function build(join: Join, rows: Batches): Promise<JoinTable | SpilledSide> {
  const { execution, share } = join;
  const table = new JoinTable(execution, join, execution.memory.spillBytes > 0);
  let spilled: SpilledSide | undefined;
  for await (const batch of rows) {
    if (!spilled && !share(table.bytesWith(batch.length))) {
      spilled = await (await import('../spill/join.ts')).SpilledSide.from(join, table);
      share(0);
    }
    await (spilled ?? table).add(batch);
  }
  return spilled ?? table;
}

const FIRST_ROW = new Uint32Array(1);

async function seedsOf(execution: Execution, batch: Batch, variables: readonly Variable[]): Promise<Batch> {
  const keys = new Keys(execution, variables);
  const firsts = keepRows(batch, variables, flagFirsts(await keys.add(batch), 0)) as Batch;
  keys.clear();
  const columns = firsts.columns.map((column, variable) =>
    variables.includes(variable) ? column : undefined,
  );
  return batchOf(firsts.length, columns);
}

/** The side is built when the first rows come, and again only if what it starts from has changed. */
export class HashJoin {
  readonly #join: Join;
  readonly #side: BuildSide;
  readonly #matches: Matches | undefined;
  #built: JoinTable | SpilledSide | undefined;
  #builtFor: Batch | undefined;

  /** `matches` are those of the test that it is a step of. */
  constructor(join: Join, side: BuildSide, matches: Matches | undefined) {
    const isPlain = join.mode === 'inner' && join.loose.length === 0 && join.places.length === 0;
    this.#matches = isPlain ? matches : undefined;
    this.#join = join;
    this.#side = side;
  }

  async *run(input: Batches): AsyncGenerator<Batch> {
    const join = this.#join;
    const matches = this.#matches;
    const isSeeded = this.#side.seeds.length > 0;
    let waiting: Waiting | undefined;
    try {
      for await (const batch of input) {
        const side = await this.#sideFor(batch);
        if (side instanceof JoinTable) {
          if (side.length === 0 && !isSeeded && (join.mode === 'inner' || join.mode === 'semi')) return;
          const owners = matches && batch.columns[matches.rowNumber];
          yield* owners
            ? side.joinUntilSettled(batch, join.keep, owners, matches.flags)
            : joinBatch(join, batch, [side]);
          continue;
        }
        waiting ??= side.meet();
        await waiting.add(batch);
        if (!isSeeded) continue;
        yield* waiting.joined();
        waiting.close();
        waiting = undefined;
      }
      if (waiting) yield* waiting.joined();
    } finally {
      waiting?.close();
    }
  }

  async #sideFor(batch: Batch): Promise<JoinTable | SpilledSide> {
    const { run, outer, seeds } = this.#side;
    if (this.#built && seeds.length === 0 && this.#builtFor === outer?.row.current) return this.#built;
    this.#built?.clear();
    this.#builtFor = outer?.row.current;
    let start = UNIT_INPUT;
    if (outer) start = [batchOf(1, pickColumns(this.#builtFor as Batch, outer.variables, FIRST_ROW, 1))];
    else if (seeds.length > 0) start = [await seedsOf(this.#join.execution, batch, seeds)];
    this.#built = await build(this.#join, run(start));
    return this.#built;
  }
}
