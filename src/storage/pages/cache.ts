import type { Scalars } from '../../value/scalars.ts';
import type { Page } from './page.ts';

interface Entry {
  readonly content: Page | Scalars;
  /** Its weight when it was last counted. */
  weight: number;
  used: boolean;
}

/** Scalars have the key of their page, negated, and may outlast it. */
const keyOfScalars = (id: number): number => -1 - id;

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
    return this.#use(id) as Page | undefined;
  }

  set(id: number, page: Page): void {
    this.#put(id, page);
  }

  /** The scalars of the block of the dictionary that ends with a page. */
  scalarsOf(id: number): Scalars | undefined {
    return this.#use(keyOfScalars(id)) as Scalars | undefined;
  }

  setScalars(id: number, scalars: Scalars): void {
    this.#put(keyOfScalars(id), scalars);
  }

  /** Counts a page again after it has grown. */
  reweigh(id: number): void {
    const entry = this.#entries.get(id);
    if (entry === undefined) return;
    this.#bytes += entry.content.weight - entry.weight;
    entry.weight = entry.content.weight;
    if (this.#bytes > this.#budget) this.#sweep();
  }

  /** Forgets a page and its scalars, as it must before its id is given to another. */
  delete(id: number): void {
    this.#remove(id);
    this.#remove(keyOfScalars(id));
  }

  clear(): void {
    this.#entries.clear();
    this.#bytes = 0;
  }

  #use(key: number): Entry['content'] | undefined {
    const entry = this.#entries.get(key);
    if (entry === undefined) return undefined;
    entry.used = true;
    return entry.content;
  }

  #put(key: number, content: Entry['content']): void {
    this.#remove(key);
    this.#entries.set(key, { content, weight: 0, used: false });
    this.reweigh(key);
  }

  #remove(key: number): void {
    this.#bytes -= this.#entries.get(key)?.weight ?? 0;
    this.#entries.delete(key);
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
