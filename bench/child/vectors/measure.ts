// What the section on vectors measures. Each function takes the id of a system, which names its file in this folder.
import type { Paths } from '../adapter.ts';
import { peakMemory, unmappedMemory } from '../peak-memory.ts';
import { timeEach } from '../timing.ts';
import type { VectorEngine } from './engine.ts';

export interface Build {
  readonly storeMs: number;
  readonly indexMs?: number;
  readonly peakBytes: number;
}

export interface Searches {
  /** Each query's time and its answer. */
  readonly times: number[];
  readonly answers: number[][];
  readonly peakBytes: number;
  readonly unmappedBytes: number;
}

async function engineOf(id: string): Promise<VectorEngine> {
  return (await import(`./${id}.js`)).engine;
}

export async function build({ data, folder }: Paths, id: string): Promise<Build> {
  const times = await (await engineOf(id)).build?.(folder, data);
  if (!times) throw new Error(`${id} builds nothing.`);
  return { ...times, peakBytes: peakMemory() };
}

/** Each query is asked once, so that none finds its own vectors in a cache. */
export async function search(
  { data, folder }: Paths,
  id: string,
  queries: readonly (readonly number[])[],
  exact: boolean,
): Promise<Searches> {
  const find = await (await engineOf(id)).open(folder, data, exact);
  const answers: number[][] = [];
  const times = await timeEach(
    queries.map((query) => Float32Array.from(query)),
    async (query) => answers.push(await find(query)),
  );
  return { times, answers, peakBytes: peakMemory(), unmappedBytes: unmappedMemory() };
}
