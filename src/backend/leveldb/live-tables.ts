import { requireNodeModule } from '../../platform.ts';
import { byKeys, groupsOf, manifestBytesIn, tableName } from './image.ts';
import { readManifest, type TableFile } from './manifest.ts';
import { keyText, Table } from './table.ts';

/**
 * Reads from the tables of a database that LevelDB has open, because LevelDB maps each table that it reads, and
 * so adds all of a long stream to the memory of the process. It does not see the latest writes, so it is only for
 * keys that are set at most once in an opening.
 */
export class LiveTables {
  readonly #folder: string;
  /** Newest first. A table that has since been merged away is missed, and the list is then read again. */
  #files: TableFile[] | undefined;

  constructor(folder: string) {
    this.#folder = folder;
  }

  /** `undefined` for whatever it does not find or cannot read, which is then LevelDB's to answer. */
  read(keys: readonly Uint8Array[]): (Uint8Array | undefined)[] {
    let values: (Uint8Array | undefined)[] = keys.map(() => undefined);
    try {
      this.#files ??= groupsOf(readManifest(manifestBytesIn(this.#folder) as Buffer)).flatMap((files) =>
        files.toSorted(byKeys),
      );
      values = keys.map((key) => this.#get(keyText(key)));
    } catch {}
    if (values.includes(undefined)) this.#files = undefined;
    return values;
  }

  #get(key: string): Uint8Array | undefined {
    const fs = requireNodeModule('node:fs');
    for (const { number, size, firstKey, lastKey } of this.#files ?? []) {
      if (key < firstKey || key > lastKey) continue;
      const descriptor = fs.openSync(
        requireNodeModule('node:path').join(this.#folder, tableName(number)),
        'r',
      );
      try {
        const [entry] = new Table(tableName(number), descriptor, size).from(key);
        if (entry?.key === key) return entry.value;
      } finally {
        fs.closeSync(descriptor);
      }
    }
    return undefined;
  }
}
