/** Makes a few quads behave like many: the planner is told wild sizes, and rows come in tiny batches. */
import type { Probe, QuadSource } from '../../../src/engine/source/quad-source.ts';
import type { Dice } from './dice.ts';

/** Gives the rows of a probe a few at a time. */
function inDrops(probe: Probe, most: number): Probe {
  let [given, found] = [0, 0];
  const drops = {
    rows: probe.rows,
    sources: probe.sources,
    counts: probe.counts,
    start(keys: Uint32Array, count: number) {
      given = found = 0;
      probe.start(keys, count);
    },
    get isDone() {
      return given === found && probe.isDone;
    },
    async next() {
      if (given === found) [given, found] = [0, await probe.next()];
      const end = Math.min(given + Math.max(most, found >> 3), found);
      drops.rows = probe.rows.subarray(given * 4);
      drops.sources = probe.sources.subarray(given);
      drops.counts = probe.counts.subarray(given);
      const count = end - given;
      given = end;
      return count;
    },
  };
  return drops;
}

export function strained(source: QuadSource, dice: Dice): QuadSource {
  const factors = dice.pick([[1], [1e5], [1, 1e3, 1e6], [1e3, 1e4]]);
  const most = dice.pick([1, 2, 5, 4096]);
  return {
    ...source,
    quadCount: source.quadCount * 1e7,
    namedQuadCount: source.namedQuadCount * 1e6,
    count: async (index, prefix) => (await source.count(index, prefix)) * dice.pick(factors),
    distinctAfter: async (index, first) =>
      (await source.distinctAfter(index, first)) * dice.pick([1, ...factors]),
    probe: (...args) => inDrops(source.probe(...args), most),
  };
}
