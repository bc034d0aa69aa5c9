import { notePrefix } from '../../value/prefix.ts';

/** Changes a set of prefixes, and can undo a transaction. */
export class PrefixEdits {
  readonly #prefixes: Map<string, string>;
  /** Within a transaction, what the names that differ now stood for at its start. */
  #before: Map<string, string | undefined> | undefined;

  constructor(prefixes: Map<string, string>) {
    this.#prefixes = prefixes;
  }

  begin(): void {
    this.#before = new Map();
  }

  /** `undefined` deletes the prefix. */
  set(name: string, namespace: string | undefined): void {
    const before = this.#before?.has(name) ? this.#before.get(name) : this.#prefixes.get(name);
    if (namespace === undefined) this.#prefixes.delete(name);
    else notePrefix(this.#prefixes, name, namespace);
    if (this.#prefixes.get(name) === before) this.#before?.delete(name);
    else this.#before?.set(name, before);
  }

  end(outcome: 'commit' | 'abort'): void {
    if (outcome === 'abort') {
      for (const [name, namespace] of this.#before ?? []) {
        if (namespace === undefined) this.#prefixes.delete(name);
        else this.#prefixes.set(name, namespace);
      }
    }
    this.#before = undefined;
  }
}
