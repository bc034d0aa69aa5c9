/** A store in a folder where LevelDB cannot run: on a read-only mount or a full disk. It takes no lock. */
import { printable, QuadratError } from '../errors.ts';
import { Pacer } from '../pacer.ts';
import type { Backend, Witness } from './backend.ts';
import { checkJournals, checkLevelFiles, lostCommits } from './folder-checks.ts';
import { filesIn, folderError, fs, join, LEVEL_FOLDER, levelBytes } from './folder-files.ts';
import { Image } from './leveldb/image.ts';
import { keyText } from './leveldb/table.ts';
import { type Marker, readMarker } from './marker.ts';

function imageError(error: unknown, action: string, folder: string): QuadratError {
  if (!(error instanceof RangeError)) return folderError(error, action, folder);
  const message = `The store at ${folder} is damaged: ${printable(error.message)}. Restore a backup.`;
  return new QuadratError('CORRUPT', message, { cause: error });
}

class UnwritableBackend implements Backend {
  readonly location: string;
  readonly witness: Witness;
  readonly #realPath: string;
  #image: Image | undefined;

  constructor(image: Image, folder: string, realPath: string, { version }: Marker) {
    this.location = folder;
    this.witness = { version, record: async () => {} };
    this.#realPath = realPath;
    this.#image = image;
  }

  async read(keys: readonly Uint8Array[]): Promise<(Uint8Array | undefined)[]> {
    const [values, pacer] = [[] as (Uint8Array | undefined)[], new Pacer()];
    for (const key of keys) {
      values.push(this.readAtOnce(key));
      await pacer.pause();
    }
    return values;
  }

  /** The value is a copy, since a part of a block or a log would hold all of it. */
  readAtOnce(key: Uint8Array): Uint8Array | undefined {
    const value = this.#reading((image) => image.get(keyText(key)));
    return value && new Uint8Array(value);
  }

  async list(from: Uint8Array, to: Uint8Array, limit = Infinity): Promise<Uint8Array[]> {
    const [keys, pacer] = [[] as Uint8Array[], new Pacer()];
    const entries = this.#reading((image) => image.entries(keyText(from), keyText(to)));
    while (keys.length < limit) {
      const { done, value: entry } = this.#reading(() => entries.next());
      if (done) break;
      if (entry.value) keys.push(Uint8Array.from(entry.key, (character) => character.charCodeAt(0)));
      await pacer.pause();
    }
    return keys;
  }

  takeTurn = (): Promise<never> => this.#refuse();
  compact = (): Promise<never> => this.#refuse();
  erase = (): Promise<never> => this.#refuse();

  diskBytes(): Promise<number> {
    return levelBytes(this.#realPath);
  }

  async close(): Promise<void> {
    this.#image?.close();
    this.#image = undefined;
  }

  /** Once it is closed, its descriptors may be those of other files. */
  #reading<T>(read: (image: Image) => T): T {
    if (!this.#image) throw new QuadratError('CLOSED', `The store at ${this.location} is closed.`);
    try {
      return read(this.#image);
    } catch (error) {
      throw imageError(error, 'read', this.location);
    }
  }

  async #refuse(): Promise<never> {
    throw new QuadratError('READ_ONLY', `The folder ${this.location} cannot be written to.`);
  }
}

/** Gives the store as it is now. The marker is read first, so that a writer elsewhere cannot put it ahead. */
export async function openUnwritable(folder: string): Promise<Backend> {
  const realPath = await fs().realpath(folder);
  const marker = await readMarker(folder);
  if (marker.damage !== undefined) throw lostCommits(folder, `LevelDB: ${printable(marker.damage)}`);
  // LevelDB never came to run here.
  if (marker.version === undefined && !(await filesIn(join(folder, LEVEL_FOLDER))).includes('CURRENT')) {
    await checkLevelFiles(folder, marker);
    throw new QuadratError('NOT_FOUND', `There is no store at ${folder}.`);
  }
  let image: Image;
  try {
    image = new Image(join(realPath, LEVEL_FOLDER));
  } catch (error) {
    throw imageError(error, 'open', folder);
  }
  try {
    await checkJournals(folder, marker);
    if (image.loss && marker.version !== undefined) throw lostCommits(folder, image.loss);
    return new UnwritableBackend(image, folder, realPath, marker);
  } catch (error) {
    image.close();
    throw error;
  }
}
