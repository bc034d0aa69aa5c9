/**
 * A backup as a stream: gzipped N-Quads, with blank labels as stored, after three lines of comment.
 *
 * ```
 * # Quadrat backup, format 1
 * # quads: 1
 * # prefixes: {"ex":"https://example.org/"}
 * <https://example.org/daisy> <https://example.org/petals> "many" .
 * ```
 *
 * A store with indexes has a fourth, `# indexes: ` and their JSON. A release that knows none passes over it.
 */
import { excerpt, QuadratError } from '../errors.ts';
import { LF } from '../format/ascii.ts';
import { asFault, Fault } from '../format/fault.ts';
import { FORMATS } from '../format/formats.ts';
import { paced, QUICK_PIECE_BYTES, textPieces } from '../format/input/pieces.ts';
import { type DocumentSource, SourceReader } from '../format/input/source.ts';
import { invalidUtf8, validUtf8Length } from '../format/input/utf8.ts';
import { StatementParser } from '../format/nquads/statement.ts';
import { type CallOptions, Pacer } from '../pacer.ts';
import { requireNodeModule } from '../platform.ts';
import { ByteWriter, decodeUtf8 } from '../value/byte-buffer.ts';
import { decodeChunk } from '../value/chunk.ts';
import type { Prefixes } from '../value/prefix.ts';
import type { Quad } from '../value/value.ts';
import type { LoadOptions } from './documents.ts';
import type { DumpOptions } from './dump.ts';
import { droppingAll, hasIndexes, indexesAsJson, indexesFromJson, type NamedIndexes } from './index-json.ts';

/** What a backup needs of a snapshot. */
interface Source {
  count(): Promise<number>;
  prefixes(): Promise<Prefixes>;
  indexes(): Promise<NamedIndexes>;
  dump(options: DumpOptions): AsyncIterable<Uint8Array>;
}

/** What a restore needs of a transaction. */
interface Restoring extends Omit<Source, 'dump'> {
  load(source: DocumentSource, options: LoadOptions): Promise<unknown>;
  add(quads: Quad[]): Promise<unknown>;
  setPrefixes(changes: Readonly<Record<string, string | null>>): Promise<void>;
  setIndexes(changes: object): Promise<void>;
}

/** A store, or a transaction. */
interface Target {
  transaction<T>(callback: (transaction: Restoring) => Promise<T>, options?: CallOptions): Promise<T>;
}

/** The options of `restoreBackup`. */
export interface RestoreOptions extends CallOptions {
  /** Is told how many bytes of the source have been read. */
  readonly onBytes?: ((bytes: number) => void) | undefined;
}

const TITLE = '# Quadrat backup, format ';
const FORMAT = '1';
const HEADER_LINES = 3;
const INDEXES = '# indexes: ';

const MIB = 1024 ** 2;

/** Room for all the prefixes that a store can have. */
const MAX_HEADER_LINE_BYTES = 8 * MIB;

/** Room for three of the largest IRIs, and the largest text with 6 bytes for each of its own. */
const MAX_LINE_BYTES = 1153 * MIB;

/** A load takes no line of over 256 MiB, so one that is longer than this is read apart. */
const LONG_LINE_BYTES = 64 * MIB;

async function* textOf(snapshot: Source, options: CallOptions): AsyncGenerator<Uint8Array> {
  const [quads, prefixes] = [await snapshot.count(), JSON.stringify(await snapshot.prefixes())];
  yield new TextEncoder().encode(`${TITLE}${FORMAT}\n# quads: ${quads}\n# prefixes: ${prefixes}\n`);
  const indexes = await snapshot.indexes();
  if (hasIndexes(indexes))
    yield new TextEncoder().encode(`${INDEXES}${JSON.stringify(indexesAsJson(indexes))}\n`);
  yield* snapshot.dump({ ...options, format: 'nquads' });
}

/** Packs the pieces as they are read. If they fail, the gzip stream gets no end. */
export async function* gzipped(pieces: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const gzip = requireNodeModule('node:zlib').createGzip({ level: 1, chunkSize: 128 * 1024 });
  // A failure reaches the caller through the last stream.
  yield* requireNodeModule('node:stream').pipeline(pieces, gzip, () => {});
}

/** The backup of a snapshot, made as it is read. */
export function writeBackup(snapshot: Source, options: CallOptions = {}): AsyncGenerator<Uint8Array> {
  return gzipped(textOf(snapshot, options));
}

function notABackup(): QuadratError {
  return new QuadratError(
    'SYNTAX',
    `This is not a Quadrat backup: it does not begin with "${TITLE.trim()}".`,
  );
}

/** Blocks of whole lines. A line of the header, the next, or one that spans pieces, is a block of its own. */
async function* blocksOf(pieces: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array, undefined> {
  let block = new ByteWriter();
  let given = 0;
  for await (const piece of pieces) {
    for (let at = 0; at < piece.length; ) {
      const isHeader = given < HEADER_LINES;
      const lastBreak =
        given <= HEADER_LINES || block.length > 0 ? piece.indexOf(LF, at) : piece.lastIndexOf(LF);
      const end = lastBreak < at ? piece.length : lastBreak + 1;
      if (block.length + end - at > (isHeader ? MAX_HEADER_LINE_BYTES : MAX_LINE_BYTES))
        throw given === 0 ? notABackup() : new Fault('A line is longer than any that is written.', 'LIMIT');
      block.append(piece, at, end);
      at = end;
      if (piece[end - 1] !== LF) break;
      yield block.view();
      block = new ByteWriter();
      given++;
    }
  }
  if (block.length > 0 && given > 0) throw new Fault('It ends within a line.');
}

function parsePrefixes(json: string): Prefixes {
  try {
    return JSON.parse(json);
  } catch {
    throw new Fault('Its third line does not give the prefixes.');
  }
}

async function readHeader(
  blocks: AsyncIterator<Uint8Array, undefined>,
): Promise<{ quads: number; prefixes: Prefixes }> {
  const nextLine = async (): Promise<string> => decodeUtf8((await blocks.next()).value ?? new Uint8Array());
  const title = await nextLine();
  if (!title.startsWith(TITLE)) throw notABackup();
  const format = title.slice(TITLE.length).trim();
  if (format !== FORMAT) {
    const message = `The backup has the format ${excerpt(format)}, and this Quadrat reads ${FORMAT}. Upgrade it.`;
    throw new QuadratError('UNSUPPORTED', message);
  }
  const [, quads] = /^# quads: (\d+)\n$/.exec(await nextLine()) ?? [];
  if (quads === undefined) throw new Fault('Its second line does not give the number of quads.');
  const [, prefixes = ''] = /^# prefixes: (\{.*\})\n$/s.exec(await nextLine()) ?? [];
  return { quads: Number(quads), prefixes: parsePrefixes(prefixes) };
}

/** The indexes that the line after the header gives, if it is such a line. */
function indexesIn(line: Uint8Array | undefined): object | undefined {
  if (!line || String.fromCharCode(...line.subarray(0, INDEXES.length)) !== INDEXES) return undefined;
  try {
    return indexesFromJson(JSON.parse(decodeUtf8(line.subarray(INDEXES.length))));
  } catch {
    throw new Fault('Its fourth line does not give the indexes.');
  }
}

function parseLongLine(line: Uint8Array): Quad[] {
  const valid = validUtf8Length(line);
  if (valid < line.length) throw invalidUtf8(line, valid);
  const parser = new StatementParser({ format: FORMATS.nquads, graph: undefined, labelPrefix: '' });
  try {
    parser.parseLine(line, 0);
  } catch (error) {
    throw asFault(error);
  }
  return decodeChunk(parser.take());
}

/** `first` has been taken from the blocks already. */
async function addQuads(
  transaction: Restoring,
  first: Uint8Array | undefined,
  blocks: AsyncIterator<Uint8Array, undefined>,
): Promise<void> {
  const taken = [first];
  let block: Uint8Array | undefined;
  async function* untilLongLine(): AsyncGenerator<Uint8Array> {
    for (;;) {
      block = taken.pop() ?? (await blocks.next().catch(rethrowWorded)).value;
      if (!block || block.length > LONG_LINE_BYTES) return;
      yield block;
    }
  }
  do {
    await transaction.load(untilLongLine(), { format: 'nquads', keepBlankLabels: true, name: 'backup' });
    if (block) await transaction.add(parseLongLine(block));
  } while (block);
}

export function rethrowWorded(error: unknown): never {
  if (!(error instanceof Fault)) throw error;
  const message = `The backup is not whole, and nothing was restored. ${error.message}`;
  throw new QuadratError(error.code, message, { cause: error.cause });
}

async function restore(
  transaction: Restoring,
  blocks: AsyncIterator<Uint8Array, undefined>,
): Promise<number> {
  if ((await transaction.count()) > 0)
    throw new QuadratError('CONFLICT', 'The store already has quads. Back up to a new place.');
  const { quads, prefixes } = await readHeader(blocks);
  const { value: next } = await blocks.next();
  const indexes = indexesIn(next);
  // The target's own indexes could refuse the quads.
  await transaction.setIndexes(droppingAll(await transaction.indexes()));
  await addQuads(transaction, indexes ? undefined : next, blocks);
  const found = await transaction.count();
  if (found !== quads) throw new Fault(`It has ${found} quads, but says that it has ${quads}.`);
  const forgotten = Object.keys(await transaction.prefixes()).map((name) => [name, null]);
  await transaction.setPrefixes({ ...Object.fromEntries(forgotten), ...prefixes });
  if (indexes) await transaction.setIndexes(indexes);
  return quads;
}

/**
 * Fills an empty store from a backup, packed or not, with its blank labels, prefixes and indexes: all of
 * it, in one commit, or nothing. A stream that is not read to its end is cancelled.
 *
 * @throws `CONFLICT` if the store has quads; `SYNTAX` for what is no backup, or not a whole one.
 */
export async function restoreBackup(
  target: Target,
  source: DocumentSource,
  { onBytes, ...options }: RestoreOptions = {},
): Promise<{ added: number; deleted: number }> {
  const pacer = new Pacer(options);
  const input = new SourceReader(source, { name: 'the backup', onBytes, pacer });
  const blocks = blocksOf(paced(textPieces(input, { pacer }), pacer, QUICK_PIECE_BYTES));
  try {
    const restoring = target.transaction((transaction) => restore(transaction, blocks), options);
    return { added: await restoring.catch(rethrowWorded), deleted: 0 };
  } finally {
    await input.close();
    // It waits for a step that a stop has left under way.
    blocks.return(undefined).catch(() => {});
  }
}
