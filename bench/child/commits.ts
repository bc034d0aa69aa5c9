// The built package, as users get it. This file is loaded only by the section that needs it.
import { Level } from 'level';
import { iri, open, quad, type Store } from '../../dist/bundle/index.js';
import { time } from './timing.ts';

const ROUND_MS = 100;
const BASE = 'https://bench.example/';

/** Writes a second, from one caller and from many at once. */
export interface Rates {
  readonly alone: number;
  readonly together: number;
}

export interface CommitRates {
  readonly store: Rates;
  readonly bare: Rates;
}

/** Numbered writes, each of them new. */
class Writer {
  written = 0;
  readonly #write: (number: number) => Promise<unknown>;

  constructor(write: (number: number) => Promise<unknown>) {
    this.#write = write;
  }

  /** Each caller awaits one write after another, for a round. Gives how many were made, and in what time. */
  async round(callers: number): Promise<{ writes: number; ms: number }> {
    const before = this.written;
    const end = performance.now() + ROUND_MS;
    const call = async (): Promise<void> => {
      do await this.#write(this.written++);
      while (performance.now() < end);
    };
    const ms = await time(() => Promise.all(Array.from({ length: callers }, call)));
    return { writes: this.written - before, ms };
  }
}

function adding(store: Store): Writer {
  const predicate = iri(`${BASE}note`);
  return new Writer((n) => store.add(quad(iri(`${BASE}commit/${n}`), predicate, `Note number ${n}`)));
}

/** Totals, since a median of rounds would hide the checkpoints. The first round is a warm-up. */
async function alternate(writers: readonly Writer[], many: number, budgetMs: number): Promise<Rates[]> {
  const tallies = [1, many].flatMap((callers) =>
    writers.map((writer) => ({ writer, callers, writes: 0, ms: 0 })),
  );
  for (let round = 0; round <= Math.ceil(budgetMs / ROUND_MS); round++) {
    for (const tally of round % 2 ? tallies : tallies.toReversed()) {
      const { writes, ms } = await tally.writer.round(tally.callers);
      if (round === 0) continue;
      tally.writes += writes;
      tally.ms += ms;
    }
  }
  const rates = tallies.map(({ writes, ms }) => (1000 * writes) / ms);
  return writers.map((_, at) => ({ alone: rates[at], together: rates[writers.length + at] }));
}

/** Adds to the store in `folder`, in turn with writes to a new LevelDB in `bareFolder`. */
export async function timeCommits(
  folder: string,
  bareFolder: string,
  callers: number,
  budgetMs: number,
): Promise<CommitRates> {
  const store = await open(folder);
  const level = new Level(bareFolder);
  await level.open();
  const before = await store.count();
  const adds = adding(store);
  const puts = new Writer((n) =>
    level.put(String(n).padStart(9, '0'), `<${BASE}commit/${n}> <${BASE}note> "Note number ${n}" .`, {
      sync: true,
    }),
  );
  const [storeRates, bare] = await alternate([adds, puts], callers, budgetMs);
  await Promise.all([store.close(), level.close()]);

  const reopened = await open(folder);
  const added = (await reopened.count()) - before;
  await reopened.close();
  if (added !== adds.written) throw new Error(`Of ${adds.written} commits, ${added} are stored.`);
  return { store: storeRates, bare };
}

/** Adds to two like stores in turn, of which the first keeps its history. */
export async function timeCommitsWithHistory(
  folder: string,
  plainFolder: string,
  callers: number,
  budgetMs: number,
): Promise<{ on: Rates; off: Rates }> {
  const stores = [await open(folder), await open(plainFolder)];
  await stores[0].setHistory({ keep: 'all' });
  const writers = stores.map(adding);
  const [on, off] = await alternate(writers, callers, budgetMs);
  const { length } = await stores[0].history().toArray();
  await Promise.all(stores.map((store) => store.close()));
  if (length !== writers[0].written)
    throw new Error(`Of ${writers[0].written} commits, ${length} are in the history.`);
  return { on, off };
}
