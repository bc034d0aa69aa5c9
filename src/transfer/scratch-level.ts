import type { FileHandle } from 'node:fs/promises';
import type { LevelDatabase } from '../backend/level.ts';
import { messageOf, QuadratError } from '../errors.ts';
import { openNamelessFile } from '../nameless-file.ts';

type Operations = Parameters<LevelDatabase['batch']>[0];
type KeyRange = Parameters<LevelDatabase['keys']>[0];

/** One character for each byte, so that names sort as their keys do. */
const nameOf = (key: Uint8Array): string => String.fromCharCode(...key);
const keyOf = (name: string): Uint8Array => Uint8Array.from(name, (character) => character.charCodeAt(0));

function noRoom(cause: unknown): never {
  const message = `Cannot hold the backup in a temporary file: ${messageOf(cause)}. Set TMPDIR to a folder with room.`;
  throw new QuadratError('IO', message, { cause });
}

/** A database for a store in transit. Its keys are in memory, and its values in a nameless file that only grows. */
export class ScratchLevel implements LevelDatabase {
  readonly #file: FileHandle;
  readonly #places = new Map<string, { readonly position: number; readonly length: number }>();
  #size = 0;
  #lastBatch: Promise<void> = Promise.resolve();

  private constructor(file: FileHandle) {
    this.#file = file;
  }

  /** It must be closed, which is the end of its data. */
  static async create(): Promise<ScratchLevel> {
    return new ScratchLevel(await openNamelessFile().catch(noRoom));
  }

  async open(): Promise<void> {}

  getMany(keys: Uint8Array[]): Promise<(Uint8Array | undefined)[]> {
    return Promise.all(keys.map((key) => this.#get(nameOf(key))));
  }

  keys({ gte, lt, limit }: KeyRange): { all(): Promise<Uint8Array[]> } {
    const [from, to] = [nameOf(gte), nameOf(lt)];
    const names = [...this.#places.keys()].filter((name) => name >= from && name < to);
    return { all: async () => names.sort().slice(0, limit).map(keyOf) };
  }

  /** Batches take turns, and after one has failed all do. */
  batch(operations: Operations): Promise<void> {
    this.#lastBatch = this.#lastBatch.then(() => this.#append(operations));
    return this.#lastBatch;
  }

  /** Every record, in no set order. */
  async *records(): AsyncGenerator<[key: Uint8Array, value: Uint8Array]> {
    for (const name of this.#places.keys()) {
      const value = await this.#get(name);
      if (value) yield [keyOf(name), value];
    }
  }

  close(): Promise<void> {
    return this.#file.close();
  }

  async #append(operations: Operations): Promise<void> {
    const values = operations.flatMap((operation) => (operation.type === 'put' ? [operation.value] : []));
    await this.#file.writeFile(Buffer.concat(values)).catch(noRoom);
    for (const operation of operations) {
      const name = nameOf(operation.key);
      if (operation.type === 'del') {
        this.#places.delete(name);
        continue;
      }
      this.#places.set(name, { position: this.#size, length: operation.value.length });
      this.#size += operation.value.length;
    }
  }

  async #get(name: string): Promise<Uint8Array | undefined> {
    const place = this.#places.get(name);
    if (!place) return undefined;
    const value = new Uint8Array(place.length);
    const { bytesRead } = await this.#file.read(value, 0, place.length, place.position);
    return value.subarray(0, bytesRead);
  }
}
