/** The contract of the kernel for vectors. */
import type { Constant } from '../../kernels.ts';

/**
 * The places of the doubles that describe a query. Take a vector that reaches `along` the centre and `across` it, there
 * at some cosine to the query. Its merit, which rises with its score, is
 * `gain * across * cosine + lift * along - cost * (across² + along²) - offset`.
 */
export const PARAMETER = {
  gain: 0,
  cost: 1,
  offset: 2,
  /** For signs: the size of a small number of the query, where a large one is three; and their sum in that unit. */
  unit: 3,
  total: 4,
  /** An estimate `c` is taken to be too low by at most `margin - narrowing * c * c`. */
  margin: 5,
  narrowing: 6,
  /** For codes: the size of 1 in the query's integers; and their product with the middle level. */
  step: 7,
  middle: 8,
  /**
   * How far rounding may move a cosine, and the share of a code's error that is allowed for. A least merit allows for
   * twice that, since the highest of many sets the bar, and must seldom be too high.
   */
  rounding: 9,
  doubt: 10,
  lift: 11,
  /** How far rounding may move a merit, for each unit of a vector's length. */
  drift: 12,
} as const;

/** Covers the rounding of a row's numbers to 32 bits. */
export const ROUNDING = 1e-6;

/** An argument that is no count or bound is an offset in `memory`, within the arena. */
export interface Kernel extends Record<'ARENA' | 'ARENA_BYTES', Constant> {
  readonly memory: { readonly buffer: ArrayBuffer };
  /** Writes the greatest likely merit of each row of signs. For each 128 numbers, the query has their signs and then which of them are large. */
  guessBySigns(
    parameters: number,
    query: number,
    rows: number,
    count: number,
    planeBytes: number,
    merits: number,
  ): void;
  /** Writes the least and the greatest merit of each row. The query is 16-bit integers, in the order of `integerPlace`. */
  boundByCodes(
    parameters: number,
    query: number,
    signs: number,
    details: number,
    count: number,
    planeBytes: number,
    bounds: number,
  ): void;
  /** Writes the product of the floats with the query's doubles, and that with themselves. `length` is a multiple of 4. */
  multiply(query: number, floats: number, length: number, sums: number): void;
  squaredDistance(query: number, floats: number, length: number): number;
}

/** Where a number of the query lies among its integers: so that it meets its code in the lanes of a vector. */
export function integerPlace(at: number): number {
  return (at & ~127) | ((at & 3) << 5) | ((at & 12) << 1) | ((at >> 4) & 7);
}
