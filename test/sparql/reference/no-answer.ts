/**
 * The reference gives no answer to a request that has several right ones, or that costs too much.
 * It finds both out as it goes, so neither the generator nor the shrinker has to prove that they cannot arise.
 */
export class NoAnswer extends Error {}

export function undetermined(what: string): never {
  throw new NoAnswer(`Not determined: ${what}`);
}

/** Counts the rows that an evaluation touches. */
export class Budget {
  #rowsLeft: number;

  constructor(rows: number) {
    this.#rowsLeft = rows;
  }

  spend(rows: number): void {
    this.#rowsLeft -= rows;
    if (this.#rowsLeft < 0) throw new NoAnswer('Too many rows');
  }
}
