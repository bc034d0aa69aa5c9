// The built package, as users get it. This file is loaded only by the section that needs it.
import { open } from '../../dist/bundle/index.js';
import type { Paths } from './adapter.ts';
import { time } from './timing.ts';

export interface TimedLoad {
  readonly ms: number;
  /** The numbers of the lines that were skipped. */
  readonly skipped: readonly number[];
}

/** From opening a new store until it is closed. */
export async function timeLoad({ data, folder }: Paths, lenient: boolean): Promise<TimedLoad> {
  const skipped: number[] = [];
  const ms = await time(async () => {
    const store = await open(folder);
    await store.loadFile(data, lenient ? { lenient, onSkip: ({ line }) => void skipped.push(line) } : {});
    await store.close();
  });
  return { ms, skipped };
}
