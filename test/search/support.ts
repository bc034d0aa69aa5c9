/** Seeded vectors, and the slow, obvious measures of them. */
import type { Hit } from '../../src/index.ts';

export type Metric = 'cosine' | 'dot' | 'euclidean';
export const METRICS: Metric[] = ['cosine', 'dot', 'euclidean'];

/** Gives normally distributed numbers. */
export function normals(seed: number): () => number {
  let state = seed + 1;
  const uniform = () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return (((bits ^ (bits >>> 15)) >>> 0) + 0.5) / 2 ** 32;
  };
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

export function scoreOf(metric: Metric, a: ArrayLike<number>, b: ArrayLike<number>): number {
  let [product, aSquares, bSquares, apart] = [0, 0, 0, 0];
  for (let at = 0; at < a.length; at++) {
    product += a[at] * b[at];
    aSquares += a[at] ** 2;
    bSquares += b[at] ** 2;
    apart += (a[at] - b[at]) ** 2;
  }
  if (metric === 'cosine')
    return aSquares * bSquares === 0 ? 0 : product / Math.sqrt(aSquares) / Math.sqrt(bSquares);
  return metric === 'dot' ? product : -Math.sqrt(apart);
}

export const nameOf = ({ value }: { value: unknown }): string =>
  String(value).replace('http://t.example/', '');

/** The local names of the hits' subjects. */
export const subjectsOf = async (hits: { toArray(): Promise<Hit[]> }): Promise<string[]> =>
  (await hits.toArray()).map(({ quad }) => nameOf(quad.subject));
