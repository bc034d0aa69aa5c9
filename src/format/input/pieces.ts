import type { Pacer } from '../../pacer.ts';
import { encodingOf, resolveEncoding, showsEncoding, toUtf8 } from './encodings.ts';
import { gunzip, isGzip } from './gunzip.ts';
import { refuseArchive } from './lookalikes.ts';
import { peek } from './peek.ts';
import type { SourceReader } from './source.ts';

/** As much as the slowest reader gets through in a few milliseconds. */
const PIECE_BYTES = 32 * 1024;

/** A server that compresses a compressed file makes two. */
const MAX_GZIP_LAYERS = 2;

export interface TextOptions {
  /** The file name, for messages. */
  readonly name?: string | undefined;
  /** The encoding of bytes that have no byte order mark. The default is UTF-8. */
  readonly encoding?: string | undefined;
  readonly pacer: Pacer;
  /** The most to hand on between two pauses. */
  readonly pieceBytes?: number | undefined;
}

/** The text of a source, unpacked and in UTF-8 that is yet to be checked, with a pause before each small piece. */
export async function* textPieces(source: SourceReader, options: TextOptions): AsyncGenerator<Uint8Array> {
  const { pieceBytes = PIECE_BYTES } = options;
  const chosen = options.encoding === undefined ? undefined : resolveEncoding(options.encoding);
  let { head, pieces } = await peek(source.pieces(), showsEncoding);
  for (let layer = 0; layer < MAX_GZIP_LAYERS && isGzip(head); layer++) {
    ({ head, pieces } = await peek(gunzip(pieces), showsEncoding));
  }
  refuseArchive(head, options.name);
  for await (const piece of source.isText ? pieces : toUtf8(pieces, encodingOf(head, chosen))) {
    for (let at = 0; at < piece.length; at += pieceBytes) {
      await options.pacer.pause();
      // Never a Buffer, so that the readers' loops see one class of array.
      yield new Uint8Array(piece.buffer, piece.byteOffset + at, Math.min(pieceBytes, piece.length - at));
    }
  }
}
