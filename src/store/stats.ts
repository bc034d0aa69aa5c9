import { FORMAT_VERSION } from '../backend/backend.ts';
import { NO_ROWS } from '../ids/rows.ts';
import type { CallOptions, Pacer } from '../pacer.ts';
import type { Version } from '../storage/commit/head.ts';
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
  readonly formatVersion: number;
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

export async function statsOf({ version, state }: Version, pacer: Pacer): Promise<Stats> {
  return {
    quads: state.spog.count,
    graphs: await distinctFirstColumn(state.gspo, pacer),
    predicates: await distinctFirstColumn(state.psog, pacer),
    values: state.valueCount,
    version,
    formatVersion: FORMAT_VERSION,
    diskBytes: await pacer.race(state.spog.pager.backend.diskBytes()),
  };
}
