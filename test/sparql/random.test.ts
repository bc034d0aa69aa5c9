/**
 * Random queries on random data. `FUZZ_SCALE=20` runs twenty times as many data sets, and `FUZZ_SEED` gives
 * the seed of the first. Each further data set has the next seed, so the one in a failure repeats it at once.
 */
import { test } from 'vitest';
import { SEED } from '../support.ts';
import { AWKWARD, CANONICAL, largeData, smallData } from './random/data.ts';
import { Dice } from './random/dice.ts';
import { againstOxigraph, againstUnoptimised } from './random/engines.ts';
import { randomQuery } from './random/queries.ts';
import { firstDisagreement } from './random/trial.ts';

const FIRST_SEED = Number(process.env.FUZZ_SEED ?? SEED);
const SCALE = Number(process.env.FUZZ_SCALE ?? 1);

const UNOPTIMISED = {
  model: 'without the optimiser',
  open: againstUnoptimised,
  vocabulary: AWKWARD,
  isPortable: false,
};
const OXIGRAPH = { model: 'in Oxigraph', open: againstOxigraph, vocabulary: CANONICAL, isPortable: true };

const SMALL = { size: 'small', makeData: smallData, isStar: false, dataSets: 16, queriesEach: 25 };
const LARGE = { size: 'large', makeData: largeData, isStar: true, dataSets: 1, queriesEach: 25 };

for (const { model, open, vocabulary, isPortable } of [UNOPTIMISED, OXIGRAPH]) {
  for (const { size, makeData, isStar, dataSets, queriesEach } of [SMALL, LARGE]) {
    const timeout = 120_000 * Math.max(SCALE, 1);
    test(`random queries on ${size} data give the same answers as ${model}`, { timeout }, async () => {
      for (let seed = FIRST_SEED; seed < FIRST_SEED + dataSets * SCALE; seed++) {
        const dice = new Dice(seed);
        const data = makeData(dice, vocabulary);
        const queries = Array.from({ length: queriesEach }, () =>
          randomQuery({ dice, vocabulary, isPortable, isStar, depth: isStar ? 2 : 2 + dice.below(2) }),
        );
        const report = await firstDisagreement(open, data, queries);
        if (report) throw new Error(`The answers differ with FUZZ_SEED=${seed} ${report}`);
      }
    });
  }
}
