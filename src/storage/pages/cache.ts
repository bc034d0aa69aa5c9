import type { Page } from './page.ts';

interface Entry {
  readonly page: Page;
  /** The page's weight when it was last counted. */
  weight: number;
  used: boolean;
}

/** Decoded pages within a budget of memory. A page that was used since the last sweep gets a second chance. */
export class PageCache {
  readonly #budget: number;
  readonly #entries = new Map<number, Entry>();
  #bytes = 0;

  constructor(budget: number) {
    this.#budget = budget;
  }

  get bytes(): number {
    return this.#bytes;
  }

  get(id: number): Page | undefined {
    const entry = this.#entries.get(id);
    if (entry === undefined) return undefined;
    entry.used = true;
    return entry.page;
  }

  set(id: number, page: Page): void {
    this.delete(id);
    this.#entries.set(id, { page, weight: 0, used: false });
    this.reweigh(id);
  }

  /** Counts a page again after it has grown. */
  reweigh(id: number): void {
    const entry = this.#entries.get(id);
    if (entry === undefined) return;
    this.#bytes += entry.page.weight - entry.weight;
    entry.weight = entry.page.weight;
    if (this.#bytes > this.#budget) this.#sweep();
  }

  delete(id: number): void {
    this.#bytes -= this.#entries.get(id)?.weight ?? 0;
    this.#entries.delete(id);
  }

  clear(): void {
    this.#entries.clear();
    this.#bytes = 0;
  }

  /** Frees an eighth of the budget at once, since each sweep starts by stepping over deleted entries. */
  #sweep(): void {
    for (const [id, entry] of this.#entries) {
      if (this.#bytes <= this.#budget * (7 / 8)) return;
      this.#entries.delete(id);
      if (entry.used) this.#entries.set(id, entry);
      else this.#bytes -= entry.weight;
      entry.used = false;
    }
  }
}
