/** So many changes are copied. More are shared, as a layer of their own. */
const MAX_COPIED = 32;
const MAX_LAYERS = 16;

/** A map that is quick to copy, so that a node can add a few terms to a context of thousands. */
export class TermTable<Term> {
  /** `undefined` hides an entry of the layers below. */
  readonly #own: Map<string, Term | undefined>;
  readonly #below: readonly ReadonlyMap<string, Term | undefined>[];

  constructor(
    own = new Map<string, Term | undefined>(),
    below: readonly ReadonlyMap<string, Term | undefined>[] = [],
  ) {
    this.#own = own;
    this.#below = below;
  }

  get(name: string): Term | undefined {
    const own = this.#own.get(name);
    if (own !== undefined || this.#below.length === 0 || this.#own.has(name)) return own;
    for (const layer of this.#below) if (layer.has(name)) return layer.get(name);
    return undefined;
  }

  has(name: string): boolean {
    return this.get(name) !== undefined;
  }

  set(name: string, term: Term): void {
    this.#own.set(name, term);
  }

  delete(name: string): void {
    this.#own.set(name, undefined);
  }

  some(test: (term: Term) => boolean): boolean {
    return [...this.#flattened().values()].some((term) => term !== undefined && test(term));
  }

  /** The copy is valid only until this table changes. */
  copy(): TermTable<Term> {
    if (this.#own.size <= MAX_COPIED) return new TermTable(new Map(this.#own), this.#below);
    return new TermTable(new Map(), [this.#own, ...this.#below]);
  }

  /** The same entries, in few enough layers for `get` to be quick. */
  compacted(): TermTable<Term> {
    return this.#below.length < MAX_LAYERS ? this : new TermTable(this.#flattened());
  }

  #flattened(): Map<string, Term | undefined> {
    return new Map([this.#own, ...this.#below].reverse().flatMap((layer) => [...layer]));
  }
}
