/** The case of each seed: data, a request that has a determined answer on it, and a way to spell the request. */
import { NoAnswer } from '../reference/no-answer.ts';
import { type Expected, expectedOf } from '../reference/requests.ts';
import type { Request } from '../reference/syntax.ts';
import type { Quad } from '../reference/terms.ts';
import { largeData, smallData } from './data.ts';
import { Dice } from './dice.ts';
import type { Features } from './features.ts';
import { randomQuery } from './queries.ts';
import { isLarge, type Setting } from './setting.ts';
import { randomStyle, type Style } from './style.ts';
import { randomUpdate } from './updates.ts';
import { vocabularyOf } from './vocabulary.ts';

export interface Case {
  readonly seed: number;
  readonly quads: readonly Quad[];
  readonly request: Request;
  readonly style: Style;
}

export interface Generated extends Case {
  readonly expected: Expected;
  /** How many requests were made first that the reference had no answer to. */
  readonly discarded: number;
}

/** Runs of so many seeds share their data. */
const SEEDS_PER_DATA = 20;
const DATA_PER_LARGE = 25;

function generate(seed: number, start: Omit<Setting, 'dice' | 'uniqueName'>): Generated {
  const { quads, features } = start;
  const dice = new Dice(seed);
  for (let discarded = 0; ; discarded++) {
    let names = 0;
    const setting: Setting = { ...start, dice, uniqueName: (prefix) => `${prefix}${++names}` };
    try {
      const request = dice.chance(isLarge(setting) ? 6 : 16) ? randomUpdate(setting) : randomQuery(setting);
      return {
        seed,
        quads,
        request,
        style: randomStyle(dice, features),
        expected: expectedOf(request, quads),
        discarded,
      };
    } catch (error) {
      if (!(error instanceof NoAnswer)) throw error;
    }
  }
}

/** A case depends only on its own seed and on the features. */
export function* casesFrom(firstSeed: number, count: number, features: Features): Generator<Generated> {
  const vocabulary = vocabularyOf(features);
  let quads: readonly Quad[] | undefined;
  for (let seed = firstSeed; seed < firstSeed + count; seed++) {
    if (!quads || seed % SEEDS_PER_DATA === 0) {
      const run = Math.floor(seed / SEEDS_PER_DATA);
      quads = (run % DATA_PER_LARGE === DATA_PER_LARGE - 1 ? largeData : smallData)(
        new Dice(~run),
        vocabulary,
      );
    }
    yield generate(seed, { features, vocabulary, quads });
  }
}
