import { ByteWriter } from '../../value/byte-buffer.ts';
import { isLineBreak, LF } from '../ascii.ts';
import { Fault } from '../fault.ts';

/** Room for the largest value in base64, and the rest of its statement. */
const MAX_LINE_BYTES = 256 * 1024 * 1024;

function firstBreak(bytes: Uint8Array): number {
  let at = 0;
  while (at < bytes.length && !isLineBreak(bytes[at])) at++;
  return at;
}

/** The bytes must hold a line break. */
function afterLastBreak(bytes: Uint8Array): number {
  let at = bytes.length;
  while (!isLineBreak(bytes[at - 1])) at--;
  return at;
}

/** Whole lines, the last of which ends in LF or CR. A CRLF may be split between two blocks. */
export interface LineBlock {
  readonly bytes: Uint8Array;
  /** Whether it is the document's last line, and its break was missing. */
  readonly wasUnended?: boolean;
}

/**
 * Regroups bytes into blocks of whole lines.
 * Only a line that spans pieces is copied. A block is valid until the next is pulled.
 */
export async function* lineBlocks(pieces: AsyncIterable<Uint8Array>): AsyncGenerator<LineBlock> {
  let line = new ByteWriter();
  for await (const piece of pieces) {
    const end = firstBreak(piece);
    if (line.length + end > MAX_LINE_BYTES) {
      throw new Fault('The line is over the limit of 256 MiB. Put each statement on its own line.', 'LIMIT');
    }
    line.append(piece, 0, Math.min(end + 1, piece.length));
    if (end === piece.length) continue;
    yield { bytes: line.view() };
    const rest = afterLastBreak(piece);
    if (rest > end + 1) yield { bytes: piece.subarray(end + 1, rest) };
    line = new ByteWriter();
    line.append(piece, rest);
  }
  if (line.length === 0) return;
  line.byte(LF);
  yield { bytes: line.view(), wasUnended: true };
}
