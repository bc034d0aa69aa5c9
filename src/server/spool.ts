/** Takes in a whole upload before it is loaded, so that no client can keep the store's writers waiting. */
import { Buffer } from 'node:buffer';
import { randomUUID } from 'node:crypto';
import { type FileHandle, open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Exchange } from './exchange.ts';

/** So much is held in memory at a time. */
const HELD_BYTES = 1024 ** 2;

/** The file loses its name at once, so not even a crash leaves it behind. */
async function temporaryFile(exchange: Exchange): Promise<FileHandle> {
  const path = join(tmpdir(), `quadrat-upload-${randomUUID()}`);
  const file = await open(path, 'wx+', 0o600);
  exchange.defer(() => file.close());
  await unlink(path);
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
