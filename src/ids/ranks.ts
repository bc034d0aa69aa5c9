export function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** A set of the integers below a bound, which can number its members in order. It takes two bits for each. */
export class RankedSet {
  readonly #bits: Uint32Array;
  /** For each word, the members before it. */
  #before: Uint32Array | undefined;

  constructor(bound: number) {
    this.#bits = new Uint32Array(Math.ceil(bound / 32));
  }

  /** No call may follow the first of `rankOf`. */
  add(integer: number): void {
    this.#bits[integer >>> 5] |= 1 << (integer & 31);
  }

  has(integer: number): boolean {
    return (this.#bits[integer >>> 5] & (1 << (integer & 31))) !== 0;
  }

  /** The number of members below this one. */
  rankOf(member: number): number {
    const before = this.#before ?? this.#count();
    return before[member >>> 5] + countBits(this.#bits[member >>> 5] & ~(-1 << (member & 31)));
  }

  #count(): Uint32Array {
    const before = new Uint32Array(this.#bits.length);
    for (let at = 1; at < before.length; at++) before[at] = before[at - 1] + countBits(this.#bits[at - 1]);
    this.#before = before;
    return before;
  }
}
