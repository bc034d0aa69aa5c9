import type { Pacer } from '../../pacer.ts';
import { ByteWriter } from '../../value/byte-buffer.ts';
import { spells } from '../ascii.ts';
import { Fault } from '../fault.ts';
import { gunzip, isGzip } from './gunzip.ts';

/** Enough bytes to tell gzip and the encodings apart. */
const HEAD_BYTES = 2;

/** As much as the slowest reader gets through in a few milliseconds. */
const PIECE_BYTES = 32 * 1024;

interface Peeked {
  /** At least `HEAD_BYTES`, unless the document is shorter. */
  readonly head: Uint8Array;
  /** All the bytes, the head included. */
  readonly pieces: AsyncIterable<Uint8Array>;
}

async function peek(source: AsyncGenerator<Uint8Array>): Promise<Peeked> {
  const head = new ByteWriter();
  while (head.length < HEAD_BYTES) {
    const { done, value } = await source.next();
    if (done) break;
    head.append(value);
  }
  async function* pieces(): AsyncIterable<Uint8Array> {
    try {
      yield head.view();
      yield* source;
    } finally {
      await source.return(undefined);
    }
  }
  return { head: head.view(), pieces: pieces() };
}

/** Without a byte order mark, UTF-16 shows by the zero in its first character, which is ASCII. */
function isUtf16(head: Uint8Array): boolean {
  if (spells(head, 0, '\xff\xfe') || spells(head, 0, '\xfe\xff')) return true;
  return head.length >= 2 && (head[0] === 0) !== (head[1] === 0);
}

/** The text of a document as bytes, decompressed if need be, with a pause before each small piece. */
export async function* textPieces(raw: AsyncGenerator<Uint8Array>, pacer: Pacer): AsyncIterable<Uint8Array> {
  const outer = await peek(raw);
  const { head, pieces } = isGzip(outer.head) ? await peek(gunzip(outer.pieces)) : outer;
  for await (const piece of pieces) {
    if (isUtf16(head)) {
      throw new Fault('The text seems to be UTF-16, not UTF-8. Convert the file to UTF-8, as with iconv.');
    }
    for (let at = 0; at < piece.length; at += PIECE_BYTES) {
      await pacer.pause();
      // Never a Buffer, so that the readers' loops see one class of array.
      yield new Uint8Array(piece.buffer, piece.byteOffset + at, Math.min(PIECE_BYTES, piece.length - at));
    }
  }
}
