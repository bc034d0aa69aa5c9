// The built package, as users get it. This file is loaded only by the section that needs it.
import { iri, open, type Quad, quad, type Reader } from '../../dist/bundle/index.js';
import { median, medianTime, time } from './timing.ts';

const BASE = 'https://bench.example/';
const LATER_COMMITS = 1000;
const CHANGED_QUADS = 10;
const ROUNDS = 10;

/** Makes each file a tagged version that replaces the one before. */
export async function storeReleases(
  folder: string,
  files: readonly string[],
  keepsHistory: boolean,
): Promise<void> {
  const store = await open(folder);
  if (keepsHistory) await store.setHistory({ keep: 'all' });
  const counts: number[] = [];
  for (const file of files) {
    await store.transaction(async (tx) => [await tx.clear(), await tx.loadFile(file)], {
      message: `Release ${counts.length}`,
    });
    if (keepsHistory) await store.tag(String(counts.length));
    counts.push(await store.count());
  }
  for (const [at, count] of keepsHistory ? counts.entries() : []) {
    const past = await store.snapshot({ at: String(at) });
    if ((await past.count()) !== count) throw new Error(`${files[at]} does not come back whole.`);
    await past.close();
  }
  await store.close();
}

/** LevelDB turns its log into tables when it is opened. */
export async function reopen(folder: string, compacts: boolean): Promise<void> {
  const store = await open(folder);
  if (compacts) await store.compact();
  await store.close();
}

async function readAll(reader: Reader, query: string): Promise<void> {
  const result = await reader.query(query);
  if (result.form === 'ask') return;
  for await (const _ of (result.form === 'select' ? result.rows : result.quads).batches());
}

export interface PastQueries {
  /** The time that the past snapshot took to make. */
  readonly snapshotMs: number;
  readonly times: readonly { readonly present: number; readonly past: number }[];
}

/** Commits small changes all over the store, and times each query before and after them, in turns. */
export async function timePastQueries(
  folder: string,
  queries: readonly string[],
  budgetMs: number,
): Promise<PastQueries> {
  const writer = await open(folder);
  await writer.setHistory({ keep: 'all' });
  const { version, quads: count } = await writer.stats();
  const scattered: Quad[] = [];
  let seen = 0;
  for await (const each of writer.match())
    if (seen++ % Math.ceil(count / LATER_COMMITS) === 0) scattered.push(each);
  for (const [at, each] of scattered.entries())
    await (at % 2 ? writer.delete(each) : writer.add({ ...each, subject: iri(`${BASE}later/${at}`) }));
  await writer.close();

  const store = await open(folder);
  const started = performance.now();
  const past = await store.snapshot({ at: version });
  const snapshotMs = performance.now() - started;
  const readers = [await store.snapshot(), past];
  const times = [];
  for (const query of queries) {
    const rounds: number[][] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      for (const side of round % 2 ? [0, 1] : [1, 0])
        rounds[side].push(await medianTime(() => readAll(readers[side], query), budgetMs / ROUNDS / 2, 3));
    }
    times.push({ present: median(rounds[0]), past: median(rounds[1]) });
  }
  await store.close();
  return { snapshotMs, times };
}

/** Deletes five scattered quads and adds five, between the tags `before` and `after`. */
export async function changeTenQuads(folder: string, keepsHistory: boolean): Promise<void> {
  const store = await open(folder);
  await store.setHistory({ keep: keepsHistory ? 'all' : 'none' });
  for (const name of Object.keys(await store.tags())) await store.untag(name);
  await store.tag('before');
  const people = (await store.count({ predicate: iri(`${BASE}handle`) })) - 1;
  await store.transaction(async (tx) => {
    for (let at = 0; at < CHANGED_QUADS / 2; at++) {
      const subject = iri(`${BASE}person/${Math.floor((people * at) / (CHANGED_QUADS / 2))}`);
      await tx.deleteMatches({ subject, predicate: iri(`${BASE}name`) });
      await tx.add(quad(subject, iri(`${BASE}name`), `Renamed ${at} ${keepsHistory}`));
    }
  });
  await store.tag('after');
  await store.close();
}

/** The first diff of a process, and the median of the next ones. */
export async function timeDiff(folder: string, budgetMs: number): Promise<{ first: number; warm: number }> {
  const store = await open(folder);
  const diff = async (): Promise<void> => {
    const parts = await store.diff('before', 'after').toArray();
    const changed = parts.reduce((sum, { added, deleted }) => sum + added.length + deleted.length, 0);
    if (changed !== CHANGED_QUADS) throw new Error(`The diff has ${changed} quads.`);
  };
  const times = { first: await time(diff), warm: await medianTime(diff, budgetMs, 5) };
  await store.close();
  return times;
}
