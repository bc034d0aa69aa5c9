import {
  BATCH_ROWS,
  type Batch,
  idsOf,
  keepRows,
  pickRows,
  placesOf,
  sequence,
  sliceBatch,
  translated,
} from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Share } from '../memory.ts';
import type { JoinMode } from '../physical.ts';
import type { Variable } from '../plan.ts';
import { Chains, END, Pairing } from './chains.ts';
import { Table } from './table.ts';

/** How the rows of two sides meet. */
export interface Meeting {
  /** The shared variables that both sides always bind. */
  readonly keys: readonly Variable[];
  /** The shared variables that one side may leave unbound, which then agree with anything. */
  readonly loose: readonly Variable[];
  /** If given, two rows match only if both bind one of these. */
  readonly overlapping: readonly Variable[] | undefined;
  /** The variables to take from the side that is held, `loose` among them. */
  readonly taken: readonly Variable[];
}

/** Flags the rows that leave one of the variables unbound; `undefined` if none does. */
export function flagPartial(batch: Batch, variables: readonly Variable[]): Uint8Array | undefined {
  let flags: Uint8Array | undefined;
  for (const variable of variables) {
    const ids = idsOf(batch, variable);
    for (let row = ids.indexOf(0); row >= 0 && row < ids.length; row++) {
      flags ??= new Uint8Array(ids.length);
      if (ids[row] === 0) flags[row] = 1;
    }
  }
  return flags;
}

/** The chains that some rows of a batch start. Unless `isSure`, each pair must still be tested. */
interface Candidates {
  readonly chains: Chains;
  readonly starts: Uint32Array;
  readonly isSure: boolean;
}

/** The rows of one side of a join, in memory. Loose variables are hashed too, in the rows that bind them all. */
export class JoinTable {
  readonly #execution: Execution;
  readonly #meeting: Meeting;
  readonly #table: Table;
  /** The rows that bind all the shared variables, by those. */
  readonly #whole: Chains;
  /** The other rows, and all the rows, by the keys alone. The last is made when it is first needed. */
  #partial: Chains | undefined;
  #all: Chains | undefined;
  #rows: Batch | undefined;
  #isScattered = false;

  constructor(execution: Execution, meeting: Meeting, keepsKeys: boolean) {
    const { keys, loose, taken } = meeting;
    this.#execution = execution;
    this.#meeting = meeting;
    this.#table = new Table(execution, keepsKeys || loose.length > 0 ? new Set([...keys, ...taken]) : taken);
    this.#whole = new Chains(execution, [...keys, ...loose]);
  }

  get length(): number {
    return this.#table.length;
  }

  /** Once all have been added. */
  get rows(): Batch {
    this.#rows ??= this.#table.toBatch();
    return this.#rows;
  }

  /** The memory that it would hold with more rows. */
  bytesWith(extra: number): number {
    const chains = this.#whole.bytesWith(extra) + (this.#partial?.bytesWith(extra) ?? 0);
    return this.#table.bytes + chains * (this.#meeting.loose.length > 0 ? 2 : 1);
  }

  async add(batch: Batch): Promise<void> {
    const first = this.#table.length;
    await this.#table.append(batch);
    const flags = flagPartial(batch, this.#meeting.loose);
    if (!flags) return this.#whole.append(batch, sequence(batch.length, first));
    this.#partial ??= new Chains(this.#execution, this.#meeting.keys);
    for (const [flag, chains] of [this.#whole, this.#partial].entries()) {
      const rows = placesOf(flags, flag);
      if (rows.length > 0)
        await chains.append(
          pickRows(batch, chains.keys.variables, rows),
          rows.map((row) => first + row),
        );
    }
  }

  /** Each row of the batch with each row that matches it; with `inOrder`, in the order of the batch. Sets their flags. */
  async *join(
    batch: Batch,
    keep: readonly Variable[],
    inOrder: boolean,
    matched?: Uint8Array,
  ): AsyncGenerator<Batch> {
    const { pacer } = this.#execution;
    const left = this.#comparable(batch);
    for (const { chains, starts, isSure } of await this.#candidates(batch, inOrder)) {
      const pairs = new Pairing(chains, starts);
      for (let found = pairs.next(BATCH_ROWS); found > 0; found = pairs.next(BATCH_ROWS)) {
        const count = isSure ? found : this.#keepMatching(pairs, found, left);
        if (matched) for (let pair = 0; pair < count; pair++) matched[pairs.items[pair]] = 1;
        if (count > 0) yield pairs.joined(count, batch, keep, this.rows, this.#meeting.taken);
        if (pacer.due) await pacer.pause();
      }
    }
  }

  /**
   * As `join` with no loose variables, where one result for each owner is enough. The rows are paired a few at a time,
   * and no further once their owner is flagged. In the order of their ids, the one that passes would often come last.
   */
  async *joinUntilSettled(
    batch: Batch,
    keep: readonly Variable[],
    owners: Uint32Array,
    isSettled: Uint8Array,
  ): AsyncGenerator<Batch> {
    const { pacer } = this.#execution;
    const chains = this.#whole;
    if (!this.#isScattered && chains.keys.count < this.length) await chains.scatter(this.length);
    this.#isScattered = true;
    const pairs = new Pairing(chains, chains.startsOf(batch));
    for (;;) {
      const count = pairs.nextOfOpen(BATCH_ROWS, owners, isSettled);
      if (count === 0) return;
      yield pairs.joined(count, batch, keep, this.rows, this.#meeting.taken);
      if (pacer.due) await pacer.pause();
    }
  }

  /** Sets the flag of each row of the batch that has a match. */
  async mark(batch: Batch, matched: Uint8Array): Promise<void> {
    const { pacer } = this.#execution;
    const left = this.#comparable(batch);
    for (const { chains, starts, isSure } of await this.#candidates(batch, false)) {
      if (isSure) markStarts(starts, matched);
      for (let row = 0; !isSure && row < starts.length; row++) {
        let other = starts[row];
        while (other !== END && !this.#matches(left, row, other)) other = chains.next[other];
        if (other !== END) matched[row] = 1;
        if (starts[row] !== END && pacer.due) await pacer.pause();
      }
    }
  }

  clear(): void {
    this.#table.clear();
    for (const chains of [this.#whole, this.#partial, this.#all]) chains?.keys.clear();
  }

  /** The batch with the ids that its loose variables would have here. */
  #comparable(batch: Batch): Batch {
    return translated(batch, this.#meeting.loose, (ids) => this.#table.values.find(ids));
  }

  async #candidates(batch: Batch, inOrder: boolean): Promise<Candidates[]> {
    const { loose, overlapping } = this.#meeting;
    const whole = (): Candidates => ({
      chains: this.#whole,
      starts: this.#whole.startsOf(batch),
      isSure: overlapping?.length !== 0,
    });
    const flags = flagPartial(batch, loose);
    if (!flags && !this.#partial) return [whole()];
    const among = (chains: Chains, flag?: number): Candidates => {
      const starts = chains.startsOf(batch);
      for (let row = 0; flag !== undefined && row < starts.length; row++)
        if ((flags?.[row] ?? 0) !== flag) starts[row] = END;
      return { chains, starts, isSure: false };
    };
    if (inOrder) return [among(await this.#chainsOfAll())];
    return [
      whole(),
      ...(this.#partial ? [among(this.#partial, 0)] : []),
      ...(flags ? [among(await this.#chainsOfAll(), 1)] : []),
    ];
  }

  async #chainsOfAll(): Promise<Chains> {
    if (this.#all) return this.#all;
    this.#all = new Chains(this.#execution, this.#meeting.keys);
    for (let first = 0; first < this.length; first += BATCH_ROWS) {
      const batch = sliceBatch(this.rows, first, first + BATCH_ROWS);
      await this.#all.append(batch, sequence(batch.length, first));
    }
    return this.#all;
  }

  #matches(left: Batch, row: number, other: number): boolean {
    const { loose, overlapping } = this.#meeting;
    const right = this.rows;
    let overlaps = overlapping === undefined;
    for (const variable of loose) {
      const a = left.columns[variable]?.[row];
      const b = right.columns[variable]?.[other];
      if (a && b && a !== b) return false;
      if (a && b) overlaps ||= (overlapping as readonly Variable[]).includes(variable);
    }
    return overlaps;
  }

  #keepMatching({ items, rows }: Pairing, found: number, left: Batch): number {
    let count = 0;
    for (let pair = 0; pair < found; pair++) {
      if (!this.#matches(left, items[pair], rows[pair])) continue;
      items[count] = items[pair];
      rows[count++] = rows[pair];
    }
    return count;
  }
}

function markStarts(starts: Uint32Array, matched: Uint8Array): void {
  for (let row = 0; row < starts.length; row++) if (starts[row] !== END) matched[row] = 1;
}

/** All that a join needs but its rows. */
export interface Join extends Meeting {
  readonly execution: Execution;
  readonly mode: JoinMode;
  readonly keep: readonly Variable[];
  /** Spare variables, if the order of the input must be kept. */
  readonly places: readonly Variable[];
  readonly share: Share;
}

/** Joins one batch with a side that is in one table, or passes through memory in several. */
export async function* joinBatch(
  { mode, keep, places }: Join,
  batch: Batch,
  tables: AsyncIterable<JoinTable> | Iterable<JoinTable>,
): AsyncGenerator<Batch> {
  const matched = mode === 'inner' ? undefined : new Uint8Array(batch.length);
  for await (const table of tables) {
    if (mode === 'inner' || mode === 'left') yield* table.join(batch, keep, places.length > 0, matched);
    else await table.mark(batch, matched as Uint8Array);
  }
  const rest = matched && keepRows(batch, keep, matched, Number(mode === 'semi'));
  if (rest) yield rest;
}
