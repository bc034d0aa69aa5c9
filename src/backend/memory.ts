import type { Backend, Change, Turn } from './backend.ts';

// One character per byte, so that strings sort as the bytes do.
const toText = (key: Uint8Array): string => String.fromCharCode(...key);
const toBytes = (key: string): Uint8Array => Uint8Array.from(key, (character) => character.charCodeAt(0));

/** Keeps everything in a `Map`, for as long as the object lives. */
export class MemoryBackend implements Backend {
  readonly location = 'memory';
  readonly scratch = 'memory';
  readonly #entries = new Map<string, Uint8Array>();

  async read(keys: readonly Uint8Array[]): Promise<(Uint8Array | undefined)[]> {
    return keys.map((key) => this.#entries.get(toText(key)));
  }

  async list(from: Uint8Array, to: Uint8Array, limit = Infinity): Promise<Uint8Array[]> {
    const [low, high] = [toText(from), toText(to)];
    const keys = [...this.#entries.keys()].filter((key) => key >= low && key < high);
    return keys.sort().slice(0, limit).map(toBytes);
  }

  async takeTurn(): Promise<Turn> {
    return { write: async (changes) => this.#apply(changes), release: async () => {} };
  }

  async compact(): Promise<void> {}

  async diskBytes(): Promise<undefined> {}

  async erase(): Promise<void> {
    this.#entries.clear();
  }

  async close(): Promise<void> {}

  #apply(changes: readonly Change[]): void {
    for (const { key, value } of changes) {
      if (value) this.#entries.set(toText(key), value);
      else this.#entries.delete(toText(key));
    }
  }
}
