/** Stored bytes on standard output, for `cat` and `keys get`. */
import { isUtf8 } from 'node:buffer';
import { printable, QuadratError } from '../errors.ts';
import { writeOutput } from './output.ts';
import { countOf } from './units.ts';

function isPlainText(bytes: Uint8Array): boolean {
  if (!isUtf8(bytes)) return false;
  const text = new TextDecoder().decode(bytes).replace(/\r?\n|\t/g, '');
  return printable(text) === text;
}

/** Writes bytes to standard output unchanged. A terminal gets them only if they are plain text. */
export async function writeBytes(bytes: Uint8Array, signal: AbortSignal): Promise<void> {
  if (process.stdout.isTTY && !isPlainText(bytes)) {
    throw new QuadratError(
      'TYPE_MISMATCH',
      `The value (${countOf(bytes.length, 'byte')}) is not plain text, and could garble the terminal. ` +
        'Redirect it to a file or a pipe.',
    );
  }
  await writeOutput(bytes, signal);
}

/** The same for bytes as they come. Only for a terminal are they gathered, since it gets all of them or none. */
export async function streamBytes(
  pieces: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  signal: AbortSignal,
): Promise<void> {
  const held: Uint8Array[] = [];
  for await (const piece of pieces) {
    if (process.stdout.isTTY) held.push(piece);
    else await writeOutput(piece, signal);
  }
  if (held.length > 0) await writeBytes(Buffer.concat(held), signal);
}
