/** Takes in a whole stream before it is stored, so that no slow sender can keep the store's writers waiting. */
import { Buffer } from 'node:buffer';
import type { FileHandle } from 'node:fs/promises';
import { messageOf, QuadratError } from '../../errors.ts';
import { openNamelessFile } from '../../nameless-file.ts';

/** So much is held in memory at a time. */
export const HELD_BYTES = 1024 ** 2;

const PIECE_BYTES = 64 * 1024;

/** Frees what it is given, once its work is over. */
export interface Owner {
  defer(release: () => Promise<void>): void;
}

export interface Spooled {
  readonly size: number;
  /** Starts anew each time. */
  pieces(): AsyncGenerator<Uint8Array>;
}

/** An owner for as long as `work` runs. */
export async function withOwner<Result>(work: (owner: Owner) => Promise<Result>): Promise<Result> {
  const releases: (() => Promise<void>)[] = [];
  try {
    return await work({ defer: (release) => void releases.push(release) });
  } finally {
    await Promise.allSettled(releases.map((release) => release()));
  }
}

function noRoom(cause: unknown): never {
  const message = `Cannot gather the data in a temporary file: ${messageOf(cause)}. Set TMPDIR to a folder with room.`;
  throw new QuadratError('IO', message, { cause });
}

async function temporaryFile(owner: Owner): Promise<FileHandle> {
  const file = await openNamelessFile().catch(noRoom);
  owner.defer(() => file.close());
  return file;
}

/** The first `size` bytes of a file, which stays open. */
export async function* piecesOfFile(file: FileHandle, size: number): AsyncGenerator<Uint8Array> {
  for (let position = 0; position < size; ) {
    const buffer = Buffer.allocUnsafe(Math.min(PIECE_BYTES, size - position));
    const { bytesRead } = await file.read({ buffer, position });
    if (bytesRead === 0) throw new QuadratError('IO', 'The file became shorter while it was read.');
    position += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}

/** Reads the pieces to their end. They can be had again for as long as the owner lasts. */
export async function spool(owner: Owner, pieces: AsyncIterable<Uint8Array>): Promise<Spooled> {
  let file: FileHandle | undefined;
  let held: Uint8Array[] = [];
  let [size, written] = [0, 0];
  for await (const piece of pieces) {
    held.push(piece);
    size += piece.length;
    if (size - written < HELD_BYTES) continue;
    file ??= await temporaryFile(owner);
    await file.writeFile(Buffer.concat(held)).catch(noRoom);
    [held, written] = [[], size];
  }
  return {
    size,
    async *pieces(): AsyncGenerator<Uint8Array> {
      if (file) yield* piecesOfFile(file, written);
      yield* held;
    },
  };
}
