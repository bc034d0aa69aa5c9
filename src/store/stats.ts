import { NO_ROWS } from '../ids/rows.ts';
import type { CallOptions, Pacer } from '../pacer.ts';
import type { PresentLease } from '../storage/database.ts';
import type { Keep } from '../storage/history/history.ts';
import { Past } from '../storage/history/past.ts';
import { Probe } from '../storage/tree/probe.ts';
import type { Tree } from '../storage/tree/tree.ts';
import type { Space } from '../storage/upkeep/space.ts';

/** The options of `stats`. */
export interface StatsOptions extends CallOptions {
  /** Also measures where the space goes, which reads the whole store. */
  readonly space?: boolean | undefined;
}

/** The size and shape of a store. */
export interface Stats {
  readonly quads: number;
  /** Named graphs. */
  readonly graphs: number;
  readonly predicates: number;
  /** Distinct values in the dictionary, including those whose quads have been deleted. */
  readonly values: number;
  /** The number of the last commit. */
  readonly version: number;
  /** That of the store as it lies. Its first write brings it to the newest. */
  readonly formatVersion: number;
  /** Only while a history is kept: which versions, and the first from which all are there. */
  readonly history?: { readonly keep: Keep; readonly oldest: number };
  /** The size of the files or the table; `undefined` where there are none. */
  readonly diskBytes: number | undefined;
  /** Only with the option `space`. */
  readonly space?: Space;
}

async function distinctFirstColumn(tree: Tree, pacer: Pacer): Promise<number> {
  let count = 0;
  for (const probe = new Probe(tree, 0, 1).start(NO_ROWS, 1); !probe.isDone; await pacer.pause())
    count += await probe.next();
  return count;
}

export async function statsOf({ version, state, position }: PresentLease, pacer: Pacer): Promise<Stats> {
  const { keep } = position.head.history;
  return {
    ...(keep !== 'none' && {
      history: { keep: structuredClone(keep), oldest: await new Past(position).oldest() },
    }),
    quads: state.spog.count,
    graphs: await distinctFirstColumn(state.gspo, pacer),
    predicates: await distinctFirstColumn(state.psog, pacer),
    values: state.valueCount,
    version,
    formatVersion: position.head.format,
    diskBytes: await pacer.race(state.spog.pager.backend.diskBytes()),
  };
}
