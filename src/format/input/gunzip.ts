import type { Gunzip } from 'node:zlib';
import { messageOf } from '../../errors.ts';
import { nodeModule } from '../../platform.ts';
import { Fault } from '../fault.ts';
import { WatchedSource } from '../watched-source.ts';

const OUTPUT_BYTES = 256 * 1024;

export function isGzip(head: string): boolean {
  return head.startsWith('\x1f\x8b');
}

/** The standard has `DecompressionStream` refuse whatever follows the first member. */
const WEB_ADVICE = ' If it has several members, which a browser cannot read, unpack it first.';

function gzipFault(error: unknown, advice: string): Fault {
  const isCutShort = (error as { code?: unknown } | undefined)?.code === 'Z_BUF_ERROR';
  const problem = isCutShort ? 'ends too early: the file is truncated' : `is damaged (${messageOf(error)})`;
  return new Fault(`The gzip data ${problem}. Get a complete copy of the file.${advice}`, 'SYNTAX', error);
}

function write(stream: Gunzip, piece: Uint8Array): Promise<void> {
  return new Promise((resolve, reject) => {
    stream.write(piece, (error) => (error ? reject(error) : resolve()));
  });
}

async function feed(stream: Gunzip, pieces: AsyncIterable<Uint8Array>): Promise<void> {
  let offset = 0;
  for await (const piece of pieces) {
    if (stream.bytesWritten === offset) await write(stream, piece);
    // zlib takes a zero after a member for padding, and would drop whatever follows it.
    const unread = piece.subarray(Math.max(0, stream.bytesWritten - offset));
    if (unread.some((byte) => byte !== 0)) throw new Error('more data follows its end');
    offset += piece.length;
  }
  stream.end();
}

async function* inflateWithZlib(
  stream: Gunzip,
  pieces: AsyncIterable<Uint8Array>,
): AsyncIterable<Uint8Array> {
  const fed = feed(stream, pieces);
  fed.catch((error) => stream.destroy(error));
  yield* stream;
  await fed;
}

async function* inflateWithWebStream(pieces: AsyncIterator<Uint8Array>): AsyncIterable<Uint8Array> {
  const compressed = new ReadableStream<BufferSource>({
    async pull(controller): Promise<void> {
      const { done, value } = await pieces.next();
      if (done) controller.close();
      else controller.enqueue(new Uint8Array(value));
    },
  });
  const reader = compressed.pipeThrough(new DecompressionStream('gzip')).getReader();
  try {
    for (let part = await reader.read(); !part.done; part = await reader.read()) yield part.value;
  } finally {
    reader.cancel().catch(() => {});
  }
}

/** Decompresses gzip. An error from `pieces` passes through, and one in the data becomes a `Fault`. */
export async function* gunzip(pieces: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const source = new WatchedSource();
  const watched = source.pieces(() => pieces);
  const stream = nodeModule('node:zlib')?.createGunzip({ chunkSize: OUTPUT_BYTES });
  try {
    yield* stream ? inflateWithZlib(stream, watched) : inflateWithWebStream(watched);
  } catch (error) {
    throw source.hasFailed ? source.error : gzipFault(error, stream ? '' : WEB_ADVICE);
  }
}
