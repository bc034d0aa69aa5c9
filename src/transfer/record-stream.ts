/**
 * A backup with its history, as a stream: the records of a store's copy, gzipped. After a line that gives the
 * format, each record is the lengths of its key and its value, as 32-bit big-endian numbers, and then the two.
 * The end mark is a key's length of 0, and the number of records.
 */
import { QuadratError } from '../errors.ts';
import { Fault } from '../format/fault.ts';
import { gunzip } from '../format/input/gunzip.ts';
import { gzipped, rethrowWorded } from './backup-stream.ts';
import type { ScratchLevel } from './scratch-level.ts';

const TITLE = 'Quadrat records, format 1\n';
const LENGTHS_BYTES = 8;
const MAX_KEY_BYTES = 1024;
const MAX_VALUE_BYTES = 1024 ** 3;
const BATCH_BYTES = 1024 ** 2;

function lengths(first: number, second: number): Uint8Array {
  const bytes = Buffer.alloc(LENGTHS_BYTES);
  bytes.writeUInt32BE(first);
  bytes.writeUInt32BE(second, 4);
  return bytes;
}

async function* framed(level: ScratchLevel): AsyncGenerator<Uint8Array> {
  yield Buffer.from(TITLE);
  let count = 0;
  for await (const [key, value] of level.records()) {
    yield Buffer.concat([lengths(key.length, value.length), key, value]);
    count++;
  }
  yield lengths(0, count);
}

export function writeRecords(level: ScratchLevel): AsyncIterable<Uint8Array> {
  return gzipped(framed(level));
}

/** Cuts a stream into runs of the lengths that are asked for. */
class Runs {
  readonly #pieces: AsyncIterator<Uint8Array>;
  #rest: Uint8Array = new Uint8Array();

  constructor(pieces: AsyncIterator<Uint8Array>) {
    this.#pieces = pieces;
  }

  async isAtEnd(): Promise<boolean> {
    while (this.#rest.length === 0) {
      const { done, value } = await this.#pieces.next();
      if (done) return true;
      this.#rest = value;
    }
    return false;
  }

  async take(length: number): Promise<Buffer> {
    const run = Buffer.allocUnsafe(length);
    for (let filled = 0; filled < length; ) {
      if (await this.isAtEnd()) throw new Fault('It has no end mark.');
      const part = this.#rest.subarray(0, length - filled);
      run.set(part, filled);
      filled += part.length;
      this.#rest = this.#rest.subarray(part.length);
    }
    return run;
  }
}

async function receive(runs: Runs, level: ScratchLevel): Promise<void> {
  if ((await runs.take(TITLE.length)).toString() !== TITLE) {
    const message = `The backup does not begin with "${TITLE.trim()}". Use the same Quadrat at both ends.`;
    throw new QuadratError('UNSUPPORTED', message);
  }
  const batch: { type: 'put'; key: Uint8Array; value: Uint8Array }[] = [];
  for (let [count, held] = [0, 0]; ; count++) {
    const head = await runs.take(LENGTHS_BYTES);
    const [keyLength, amount] = [head.readUInt32BE(), head.readUInt32BE(4)];
    if (keyLength === 0) {
      if (amount !== count || !(await runs.isAtEnd())) throw new Fault('Its end mark does not fit it.');
      return level.batch(batch);
    }
    if (keyLength > MAX_KEY_BYTES || amount > MAX_VALUE_BYTES)
      throw new Fault('A record is longer than any that is written.');
    batch.push({ type: 'put', key: await runs.take(keyLength), value: await runs.take(amount) });
    held += amount;
    if (held < BATCH_BYTES) continue;
    await level.batch(batch.splice(0));
    held = 0;
  }
}

/** Fills a database from such a stream. Unless that is whole, it throws, and the database is of no use. */
export async function readRecords(stream: AsyncGenerator<Uint8Array>, level: ScratchLevel): Promise<void> {
  const pieces = gunzip(stream)[Symbol.asyncIterator]();
  try {
    await receive(new Runs(pieces), level).catch(rethrowWorded);
  } finally {
    await pieces.return?.(undefined);
  }
}
