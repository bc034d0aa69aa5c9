import { constants } from 'node:buffer';
import { QuadratError } from '../../errors.ts';
import { LF } from '../../format/ascii.ts';

/** The lines of UTF-8 text, without their breaks, in batches as they arrive. No batch is empty. */
export async function* linesOf(pieces: AsyncIterable<Uint8Array>): AsyncGenerator<string[], undefined> {
  let held: Uint8Array[] = [];
  let length = 0;
  for await (const piece of pieces) {
    length += piece.length;
    if (length > constants.MAX_STRING_LENGTH)
      throw new QuadratError(
        'LIMIT',
        'A row of the answer is over 512 MiB. Ask for fewer large values a row.',
      );
    const end = piece.lastIndexOf(LF);
    if (end < 0) {
      held.push(piece);
      continue;
    }
    const text = Buffer.concat([...held, piece.subarray(0, end)]).toString();
    held = [piece.subarray(end + 1)];
    length = held[0].length;
    yield text.split('\n');
  }
  if (length > 0) yield [Buffer.concat(held).toString()];
}
