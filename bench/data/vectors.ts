// Seeded unit vectors in the shape of embeddings, with queries and their true answers.
import { open } from 'node:fs/promises';
import { DIMENSIONS, NEAREST } from '../child/vectors/engine.ts';
import { type Scored, scan } from '../child/vectors/loop.ts';
import { Random } from './random.ts';

const BATCH = 200;
const VECTORS_PER_CLUSTER = 100;
const WEIGHTS = [1, 0.7];

/** Draws one vector, of any length. */
type Draw = () => Float32Array;

export interface Shape {
  readonly label: string;
  drawerOf(random: Random, count: number): Draw;
}

/** Normally distributed numbers, by the transform of Box and Muller. */
function normal(random: Random): Float32Array {
  const floats = new Float32Array(DIMENSIONS);
  for (let at = 0; at < DIMENSIONS; at += 2) {
    const radius = Math.sqrt(-2 * Math.log(1 - random.fraction()));
    const angle = 2 * Math.PI * random.fraction();
    floats[at] = radius * Math.cos(angle);
    floats[at + 1] = radius * Math.sin(angle);
  }
  return floats;
}

function addTo(sum: Float32Array, weight: number, floats: Float32Array): Float32Array {
  for (let at = 0; at < DIMENSIONS; at++) sum[at] += weight * floats[at];
  return sum;
}

/**
 * A random centre, 0.7 of a second one, and noise as long as a centre, so that each vector lies between two clusters.
 * Of 100,000, the 100 best by their sign bits hold about 0.95 of the ten nearest, and the 10 best under 0.4.
 */
export const CLUSTERS: Shape = {
  label: 'overlapping clusters',
  drawerOf(random, count) {
    const centres = Array.from({ length: Math.ceil(count / VECTORS_PER_CLUSTER) }, () => normal(random));
    return () => {
      const sum = normal(random);
      for (const weight of WEIGHTS) addTo(sum, weight, random.pick(centres));
      return sum;
    };
  },
};

/**
 * Noise around one point, as far from the origin as the noise is long. Any two vectors have a cosine near 0.5, the
 * nearest are hardly nearer than the rest, and the 100 best by their sign bits hold under 0.2 of the ten nearest.
 */
export const OFFSET: Shape = {
  label: 'no clusters and a common offset',
  drawerOf(random) {
    const offset = normal(random);
    return () => addTo(normal(random), 1, offset);
  },
};

function unit(floats: Float32Array): Float32Array {
  let squares = 0;
  for (let at = 0; at < DIMENSIONS; at++) squares += floats[at] ** 2;
  const length = Math.sqrt(squares);
  for (let at = 0; at < DIMENSIONS; at++) floats[at] /= length;
  return floats;
}

export interface Question {
  readonly query: Float32Array;
  /** The nearest, best first, and as many again, so that a near tie can be told from a miss. */
  readonly best: Scored[];
}

/** Writes the vectors' floats to a file, a batch at a time. The queries are further draws, which are not in it. */
export async function writeVectors(
  shape: Shape,
  count: number,
  queries: number,
  seed: number,
  target: string,
): Promise<Question[]> {
  const draw = shape.drawerOf(new Random(seed), count);
  const questions = Array.from({ length: queries }, (): Question => ({ query: unit(draw()), best: [] }));
  const file = await open(target, 'w');
  for (let first = 0; first < count; first += BATCH) {
    const batch = new Float32Array(Math.min(BATCH, count - first) * DIMENSIONS);
    for (let start = 0; start < batch.length; start += DIMENSIONS) batch.set(unit(draw()), start);
    for (const { query, best } of questions) scan(batch, first, query, best, 2 * NEAREST);
    await file.appendFile(new Uint8Array(batch.buffer));
  }
  // So that the first build does not share the disk with this file.
  await file.sync();
  await file.close();
  return questions;
}
