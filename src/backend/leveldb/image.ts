/** A LevelDB database as its files are at one moment, read without LevelDB and without a write. */
import { systemCode } from '../../errors.ts';
import { requireNodeModule } from '../../platform.ts';
import { ByteReader } from '../../value/byte-buffer.ts';
import { recordsOf } from './journal.ts';
import { type Manifest, readManifest, type TableFile } from './manifest.ts';
import { type Entry, firstFrom, keyText, Table } from './table.ts';

/** A batch starts with its sequence number and its length. */
const BATCH_HEADER_BYTES = 12;

/** How often the files are read anew, if a writer in another process replaces some meanwhile. */
const ATTEMPTS = 20;

/** Gives the entries from `first` on in order, at least up to and including `last`. */
type Run = (first: string, last: string) => Iterable<Entry>;

const compare = (a: string, b: string): number => Number(a > b) - Number(a < b);

function runOfLogs(logs: readonly Buffer[], onDamage: () => void): Run {
  const values = new Map<string, Uint8Array | undefined>();
  for (const log of logs) {
    for (const record of recordsOf(log, onDamage)) {
      for (const batch = new ByteReader(record, BATCH_HEADER_BYTES); batch.at < batch.end; ) {
        const isSet = batch.byte() === 1;
        values.set(keyText(batch.sized()), isSet ? batch.sized() : undefined);
      }
    }
  }
  const entries = [...values].map(([key, value]) => ({ key, value })).sort((a, b) => compare(a.key, b.key));
  return function* (first) {
    for (let at = firstFrom(entries, first); at < entries.length; at++) yield entries[at];
  };
}

export const byKeys = (a: TableFile, b: TableFile): number =>
  compare(a.firstKey, b.firstKey) || compare(a.lastKey, b.lastKey) || a.number - b.number;

/** The files must not overlap, but for one key whose newer entries end a file and whose older start the next. */
function runOfTables(files: readonly TableFile[], open: (file: TableFile) => Table): Run {
  const parts = files
    .toSorted(byKeys)
    .map((file) => ({ key: file.lastKey, firstKey: file.firstKey, table: open(file) }));
  return function* (first, last) {
    for (let at = firstFrom(parts, first); at < parts.length && parts[at].firstKey <= last; at++)
      yield* parts[at].table.from(first);
  };
}

/** The tables of level 0 may overlap, so each is a group of its own. Newer groups come first. */
export function groupsOf({ tables }: Manifest): TableFile[][] {
  const young = tables.filter(({ level }) => level === 0).sort((a, b) => b.number - a.number);
  const levels = [...new Set(tables.map(({ level }) => level))].filter((level) => level > 0).sort();
  return [
    ...young.map((file) => [file]),
    ...levels.map((each) => tables.filter(({ level }) => level === each)),
  ];
}

export const tableName = (number: number): string => `${String(number).padStart(6, '0')}.ldb`;

export function manifestBytesIn(folder: string): Buffer | undefined {
  const [{ readFileSync }, { join }] = [requireNodeModule('node:fs'), requireNodeModule('node:path')];
  try {
    return readFileSync(join(folder, readFileSync(join(folder, 'CURRENT'), 'utf8').trim()));
  } catch (error) {
    if (systemCode(error) === 'ENOENT') return undefined;
    throw error;
  }
}

/** Damage is a `RangeError`. Every table is held open, so the image outlasts a writer that deletes them. */
export class Image {
  /** What shows that a log has lost writes, which the image is then without. */
  loss: string | undefined;
  readonly #folder: string;
  readonly #descriptors: number[] = [];
  /** Newest first. */
  #runs: Run[] = [];

  constructor(folder: string) {
    this.#folder = folder;
    for (let attempt = 1; !this.#tryToOpen(); attempt++) {
      if (attempt === ATTEMPTS) throw new Error('another process keeps replacing its files');
    }
  }

  get(key: string): Uint8Array | undefined {
    for (const run of this.#runs) {
      const [entry] = run(key, key);
      if (entry?.key === key) return entry.value;
    }
    return undefined;
  }

  /** The newest entry of each key from `from` up to but not including `to`, in order. */
  *entries(from: string, to: string): Generator<Entry> {
    const cursors = this.#runs.map((run) => run(from, to)[Symbol.iterator]());
    const heads: (Entry | undefined)[] = cursors.map((cursor) => cursor.next().value);
    for (;;) {
      const least = heads.reduce((a, b) => (b && (!a || b.key < a.key) ? b : a), undefined);
      if (!least || least.key >= to) return;
      yield least;
      for (const [at, cursor] of cursors.entries()) {
        while (heads[at]?.key === least.key) heads[at] = cursor.next().value;
      }
    }
  }

  close(): void {
    this.#runs = [];
    for (const descriptor of this.#descriptors.splice(0)) requireNodeModule('node:fs').closeSync(descriptor);
  }

  /** A writer deletes a file only after it has said so in the manifest. If that is unchanged, all was of one moment. */
  #tryToOpen(): boolean {
    const manifest = manifestBytesIn(this.#folder);
    let failure: { readonly error: unknown } | undefined;
    try {
      if (!manifest) throw new RangeError('its manifest is missing');
      this.#openFiles(readManifest(manifest));
    } catch (error) {
      failure = { error };
    }
    const again = manifestBytesIn(this.#folder);
    const isSame = again && manifest ? again.equals(manifest) : again === manifest;
    if (isSame && !failure) return true;
    this.close();
    if (isSame) throw failure?.error;
    return false;
  }

  #openFiles(manifest: Manifest): void {
    const fs = requireNodeModule('node:fs');
    const logs = fs
      .readdirSync(this.#folder)
      .filter((name) => /^\d+\.log$/.test(name) && Number.parseInt(name, 10) >= manifest.firstLog)
      .sort((a, b) => Number.parseInt(a, 10) - Number.parseInt(b, 10))
      .map((name) => fs.readFileSync(this.#path(name)));
    this.loss = undefined;
    const onDamage = (): void => {
      this.loss = `a log in ${this.#folder} has a damaged record`;
    };
    const tables = groupsOf(manifest).map((files) => runOfTables(files, (file) => this.#openTable(file)));
    this.#runs = [runOfLogs(logs, onDamage), ...tables];
  }

  #openTable({ number, size }: TableFile): Table {
    const name = tableName(number);
    try {
      const descriptor = requireNodeModule('node:fs').openSync(this.#path(name), 'r');
      this.#descriptors.push(descriptor);
      return new Table(name, descriptor, size);
    } catch (error) {
      throw systemCode(error) === 'ENOENT' ? new RangeError(`${name} is missing`) : error;
    }
  }

  #path(name: string): string {
    return requireNodeModule('node:path').join(this.#folder, name);
  }
}
