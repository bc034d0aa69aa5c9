import type { Pacer } from '../../pacer.ts';
import { encodingOf, resolveEncoding, showsEncoding, toUtf8 } from './encodings.ts';
import { refuseBinary } from './foreign.ts';
import { gunzip, isGzip } from './gunzip.ts';
import { peek } from './peek.ts';
import type { SourceReader } from './source.ts';

/** As much as the slowest reader gets through in a few milliseconds. */
const PIECE_BYTES = 32 * 1024;

/** For the readers that work on bytes. Handing on smaller pieces would be much of their work. */
export const QUICK_PIECE_BYTES = 256 * 1024;

/** A server that compresses a compressed file makes two. */
const MAX_GZIP_LAYERS = 2;

export interface TextOptions {
  /** The file name, for messages. */
  readonly name?: string | undefined;
  /** The encoding of bytes that have no byte order mark. The default is UTF-8. */
  readonly encoding?: string | undefined;
  readonly pacer: Pacer;
}

/** The text of a source, unpacked and in UTF-8 that is yet to be checked. */
export async function* textPieces(source: SourceReader, options: TextOptions): AsyncGenerator<Uint8Array> {
  const chosen = options.encoding === undefined ? undefined : resolveEncoding(options.encoding);
  let { head, pieces } = await peek(source.pieces(), showsEncoding);
  for (let layer = 0; layer < MAX_GZIP_LAYERS && isGzip(head); layer++) {
    ({ head, pieces } = await peek(gunzip(pieces), showsEncoding));
  }
  refuseBinary(head, options.name);
  yield* source.isText ? pieces : toUtf8(pieces, encodingOf(head, chosen));
}

/** The same bytes, with a pause before each small piece. */
export async function* paced(
  pieces: AsyncIterable<Uint8Array>,
  pacer: Pacer,
  pieceBytes = PIECE_BYTES,
): AsyncGenerator<Uint8Array> {
  for await (const piece of pieces) {
    for (let at = 0; at < piece.length; at += pieceBytes) {
      await pacer.pause();
      // Never a Buffer, so that the readers' loops see one class of array.
      yield new Uint8Array(piece.buffer, piece.byteOffset + at, Math.min(pieceBytes, piece.length - at));
    }
  }
}
