// What the section on text measures. Each function takes the id of a system, which names its file in this folder.
import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import type { Paths } from '../adapter.ts';
import { time } from '../timing.ts';
import type { Edit, Editor, Found, Searcher, Text, TextEngine, Words } from './engine.ts';
import type { Reads } from './reads.ts';

export const TOP = 10;
export const WARM_UP_COMMITS = 200;

export interface Series {
  readonly warmUp: readonly Words[];
  readonly timed: readonly Words[];
}

export interface SearchTimes {
  readonly openMs: number;
  readonly firstMs: number;
  /** For each series, the time of each search. */
  readonly series: number[][];
}

async function engineOf<Opened extends Searcher>(id: string): Promise<TextEngine<Opened>> {
  return (await import(`./${id}.js`)).engine;
}

export async function readTexts(file: string): Promise<Text[]> {
  return JSON.parse(await readFile(file, 'utf8'));
}

export async function load({ data, folder }: Paths, id: string, textsFile: string): Promise<void> {
  await (await engineOf(id)).load(folder, data, await readTexts(textsFile));
}

export async function timeIndex(
  { folder }: Paths,
  id: string,
  textsFile: string,
  stems: boolean,
): Promise<number> {
  return (await engineOf(id)).index(folder, await readTexts(textsFile), stems);
}

/** The subjects of each search's best hits. */
export async function rank({ folder }: Paths, id: string, searches: readonly Words[]): Promise<string[][]> {
  const searcher = await (await engineOf(id)).open(folder);
  const rankings: string[][] = [];
  for (const words of searches)
    rankings.push((await searcher.search(words, TOP)).map(({ subject }) => subject));
  await searcher.close();
  return rankings;
}

/**
 * A summary of all the hits, by which to compare systems, as their best ten differ among equal scores. It leaves out
 * the texts beyond ASCII, whose letters each folds in its own way, and the labels of blank nodes.
 */
export async function answer({ folder }: Paths, id: string, searches: readonly Words[]): Promise<string> {
  const searcher = await (await engineOf(id)).open(folder);
  const lineOf = ({ subject, text }: Found): string => `${subject.includes(':') ? subject : ''} ${text}`;
  const hash = createHash('sha256');
  let count = 0;
  for (const words of searches) {
    const [all, best] = [await searcher.search(words, Infinity), await searcher.search(words, TOP)];
    const known = new Set(all.map(lineOf));
    if (best.length !== Math.min(all.length, TOP) || !best.every((hit) => known.has(lineOf(hit))))
      throw new Error(`The best hits for "${words.words.join(' ')}" are not ${TOP} of all its hits.`);
    const lines = all.filter(({ text }) => /^\p{ASCII}*$/u.test(text)).map(lineOf);
    hash.update(JSON.stringify(lines.sort()));
    count += lines.length;
  }
  await searcher.close();
  return `${count} hits, ${hash.digest('hex').slice(0, 12)}`;
}

async function timeSearch(searcher: Searcher, words: Words): Promise<number> {
  const start = performance.now();
  const hits = searcher.search(words, TOP);
  if (hits instanceof Promise) await hits;
  return performance.now() - start;
}

export async function timeSearches(
  { folder }: Paths,
  id: string,
  first: Words,
  all: readonly Series[],
): Promise<SearchTimes> {
  const engine = await engineOf(id);
  const start = performance.now();
  const searcher = await engine.open(folder);
  const openMs = performance.now() - start;
  const firstMs = await timeSearch(searcher, first);
  const series: number[][] = [];
  for (const { warmUp, timed } of all) {
    const times: number[] = [];
    for (const words of [...warmUp, ...timed]) times.push(await timeSearch(searcher, words));
    series.push(times.slice(warmUp.length));
  }
  await searcher.close();
  return { openMs, firstMs, series };
}

/** Reads an edit back, by its words too if there is an index, which leaves no work deferred. */
async function readBack(editor: Editor, { subject, text }: Edit, isIndexed: boolean): Promise<void> {
  if (!(await editor.textsOf(subject)).includes(text)) throw new Error(`"${text}" is not stored.`);
  if (!isIndexed) return;
  const hits = await editor.search({ words: text.split(' '), match: 'all' }, Infinity);
  if (!hits.some((hit) => hit.subject === subject)) throw new Error(`"${text}" is not in the index.`);
}

/** Commits a second, from one caller, until the budget or the edits are spent. The time includes a read at the end. */
export async function commitRate(
  { folder }: Paths,
  id: string,
  edits: readonly Edit[],
  isIndexed: boolean,
  budgetMs: number,
): Promise<number> {
  const editor = await (await engineOf<Editor>(id)).open(folder);
  let done = 0;
  const commitWhile = async (goesOn: () => boolean): Promise<void> => {
    do await editor.commit(edits[done++]);
    while (goesOn());
    await readBack(editor, edits[done - 1], isIndexed);
  };
  await commitWhile(() => done < WARM_UP_COMMITS);
  const end = performance.now() + budgetMs;
  const ms = await time(() => commitWhile(() => done < edits.length && performance.now() < end));
  await editor.close();
  return (1000 * (done - WARM_UP_COMMITS)) / ms;
}

/** For Quadrat alone. */
export async function countReads(
  paths: Paths,
  textsFile: string,
  searches: readonly Words[],
): Promise<Reads> {
  return (await import('./reads.ts')).countReads(paths, await readTexts(textsFile), searches, TOP);
}
