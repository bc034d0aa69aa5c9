/** Seeded random numbers that are the same on every platform. */
export class Random {
  #state: number;

  constructor(seed: number) {
    this.#state = seed | 0;
  }

  /** In [0, 1): a Weyl sequence, scrambled by the finaliser of MurmurHash3. */
  fraction(): number {
    this.#state = (this.#state + 0x9e3779b9) | 0;
    let bits = Math.imul(this.#state ^ (this.#state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  }

  /** A whole number in [0, limit), each as likely as any other. */
  below(limit: number): number {
    return Math.floor(this.fraction() * limit);
  }

  /** A whole number in [0, limit), with a fifth of the draws in the lowest hundredth. */
  skewed(limit: number): number {
    const fraction = this.fraction();
    return Math.floor(fraction * fraction * fraction * limit);
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }
}
