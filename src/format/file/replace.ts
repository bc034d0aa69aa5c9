import type { Stats } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { systemCode } from '../../errors.ts';
import { requireNodeModule } from '../../platform.ts';
import { WatchedSource } from '../watched-source.ts';
import { checkPath, fileError, folderError } from './errors.ts';

type Pieces = AsyncIterable<Uint8Array>;

/** These cannot be opened by name if they are sockets, and must not be replaced if they are files. */
const STANDARD_STREAMS: ReadonlyMap<string, 'stdout' | 'stderr'> = new Map([
  ['/dev/stdout', 'stdout'],
  ['/dev/fd/1', 'stdout'],
  ['/dev/stderr', 'stderr'],
  ['/dev/fd/2', 'stderr'],
]);

const OPEN_DESCRIPTOR = /^\/(?:dev|proc\/self)\/fd\/\d+$/;

function ignore(): undefined {
  return undefined;
}

function gzipped(pieces: Pieces): Pieces {
  const gzip = requireNodeModule('node:zlib').createGzip({ chunkSize: 128 * 1024 });
  // A failure reaches the caller through the last stream.
  return requireNodeModule('node:stream').pipeline(pieces, gzip, ignore);
}

async function statIfPresent(path: string): Promise<Stats | undefined> {
  try {
    return await requireNodeModule('node:fs/promises').stat(path);
  } catch (error) {
    if (systemCode(error) === 'ENOENT') return undefined;
    throw error;
  }
}

/** Unlike `realpath`, it also follows a link to a file that does not exist yet. The links must not loop. */
async function followLinks(path: string): Promise<string> {
  const fs = requireNodeModule('node:fs/promises');
  const { dirname, resolve } = requireNodeModule('node:path');
  const target = await fs.readlink(path).catch(ignore);
  return target === undefined ? path : followLinks(resolve(await fs.realpath(dirname(path)), target));
}

async function withFile(
  path: string,
  flags: string,
  mode: number | undefined,
  use: (handle: FileHandle) => Promise<void>,
): Promise<void> {
  const handle = await requireNodeModule('node:fs/promises').open(path, flags, mode);
  try {
    await use(handle);
  } finally {
    await handle.close();
  }
}

/** Each piece is made while the one before it is written. */
async function writeToHandle(handle: FileHandle, pieces: Pieces): Promise<void> {
  let writing = Promise.resolve();
  try {
    for await (const piece of pieces) {
      await writing;
      writing = handle.writeFile(piece);
      writing.catch(ignore);
    }
  } finally {
    await writing.catch(ignore);
  }
  await writing;
}

async function writeToStream(stream: NodeJS.WritableStream, pieces: Pieces): Promise<void> {
  // A failed write is also emitted, later, and would end the process if nothing listened.
  stream.once('error', ignore);
  for await (const piece of pieces) {
    await new Promise<void>((resolve, reject) => {
      stream.write(piece, (error) => (error ? reject(error) : resolve()));
    });
  }
  stream.off('error', ignore);
}

async function replaceFile(path: string, existing: Stats | undefined, pieces: Pieces): Promise<void> {
  const fs = requireNodeModule('node:fs/promises');
  const { dirname, join } = requireNodeModule('node:path');
  // A rename would replace even a file that is protected from writing.
  if (existing) await fs.access(path, fs.constants.W_OK);
  const folder = await fs.realpath(dirname(path));
  const temporary = join(folder, `.quadrat-${crypto.randomUUID()}.tmp`);
  const mode = existing && existing.mode & 0o777;
  try {
    await withFile(temporary, 'wx', mode, async (handle) => {
      if (mode !== undefined) await handle.chmod(mode);
      await writeToHandle(handle, pieces);
      await handle.sync();
    });
    await fs.rename(temporary, path);
  } catch (error) {
    await fs.unlink(temporary).catch(ignore);
    throw error;
  }
  // This makes the rename durable, but not every system can sync a folder.
  await withFile(folder, 'r', undefined, (handle) => handle.sync()).catch(ignore);
}

async function writeToPath(path: string, pieces: Pieces): Promise<void> {
  const standard = STANDARD_STREAMS.get(path);
  if (standard) return writeToStream(process[standard], pieces);
  const existing = await statIfPresent(path);
  if (existing?.isDirectory()) throw folderError();
  if (existing && (!existing.isFile() || OPEN_DESCRIPTOR.test(path))) {
    return withFile(path, 'a', undefined, (handle) => writeToHandle(handle, pieces));
  }
  return replaceFile(await followLinks(path), existing, pieces);
}

/**
 * Writes a file that appears whole or not at all, with gzip if its name ends in `.gz`. An existing
 * file keeps its mode, and a symbolic link is followed. A device or a pipe is written to directly. A piece
 * must not change once it has been given.
 *
 * @throws `NOT_FOUND` if the folder is missing; `IO` if writing fails; any error of `bytes`, unchanged.
 */
export async function writeFileAtomically(path: string, bytes: AsyncIterable<Uint8Array>): Promise<void> {
  checkPath(path);
  const source = new WatchedSource();
  const pieces = source.pieces(() => (/\.gz$/i.test(path) ? gzipped(bytes) : bytes));
  try {
    await writeToPath(path, pieces);
  } catch (error) {
    throw source.hasFailed ? source.error : fileError('write', path, error);
  }
}
