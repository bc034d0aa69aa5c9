// The plain way: every unit vector in one array, and a dot product with each.
import { readFile } from 'node:fs/promises';
import { NEAREST, type VectorEngine } from './engine.ts';

export interface Scored {
  readonly number: number;
  readonly score: number;
}

/** Scores some vectors, of which the first has the number `first`, and keeps in `best` the `most` highest so far. */
export function scan(
  floats: Float32Array,
  first: number,
  query: Float32Array,
  best: Scored[],
  most: number,
): void {
  const { length } = query;
  for (let start = 0; start < floats.length; start += length) {
    let score = 0;
    for (let at = 0; at < length; at++) score += floats[start + at] * query[at];
    if (best.length === most && score <= best[most - 1].score) continue;
    best.push({ number: first + start / length, score });
    best.sort((a, b) => b.score - a.score).splice(most);
  }
}

export const engine: VectorEngine = {
  async open(_folder, data) {
    const { buffer, byteOffset, length } = await readFile(data);
    const floats = new Float32Array(buffer, byteOffset, length / 4);
    return (query) => {
      const best: Scored[] = [];
      scan(floats, 0, query, best, NEAREST);
      return best.map(({ number }) => number);
    };
  },
};
