/** Takes in a whole upload before it is loaded, so that no client can keep the store's writers waiting. */
import { Buffer } from 'node:buffer';
import type { FileHandle } from 'node:fs/promises';
import { openNamelessFile } from '../nameless-file.ts';
import type { Exchange } from './exchange.ts';

/** So much is held in memory at a time. */
const HELD_BYTES = 1024 ** 2;

async function temporaryFile(exchange: Exchange): Promise<FileHandle> {
  const file = await openNamelessFile();
  exchange.defer(() => file.close());
  return file;
}

async function* replay(
  file: FileHandle | undefined,
  tail: readonly Uint8Array[],
): AsyncGenerator<Uint8Array> {
  if (file) yield* file.createReadStream({ start: 0, autoClose: false });
  yield* tail;
}

/** Reads the pieces to their end, and gives them again. They last as long as the exchange. */
export async function spool(
  exchange: Exchange,
  pieces: AsyncIterable<Uint8Array>,
): Promise<AsyncGenerator<Uint8Array>> {
  let file: FileHandle | undefined;
  let held: Uint8Array[] = [];
  let size = 0;
  for await (const piece of pieces) {
    held.push(piece);
    size += piece.length;
    if (size < HELD_BYTES) continue;
    file ??= await temporaryFile(exchange);
    await file.writeFile(Buffer.concat(held));
    [held, size] = [[], 0];
  }
  return replay(file, held);
}
