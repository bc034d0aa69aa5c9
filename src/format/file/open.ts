import { requireNodeModule } from '../../platform.ts';
import { checkPath, fileError, folderError } from './errors.ts';

interface OpenedFile {
  /** The file's bytes, each piece valid until the next is pulled. It is open only while they are being iterated. */
  readonly source: AsyncIterable<Uint8Array>;
  /** In bytes; `undefined` for a pipe or a device. */
  readonly size: number | undefined;
  /** Whether its path is a name for its content, unlike that of a pipe. */
  readonly hasUrl: boolean;
}

const READ_BYTES = 256 * 1024;

/** Standard input cannot be opened by name if it is a socket, as it is under many parent processes. */
const STANDARD_INPUT: readonly string[] = ['/dev/stdin', '/dev/fd/0'];

/** With `readsAhead`, one buffer is filled while the caller has the other. A pipe might never end such a read. */
async function* readPieces(path: string, readsAhead: boolean): AsyncGenerator<Uint8Array> {
  try {
    const handle = await requireNodeModule('node:fs/promises').open(path, 'r');
    const buffers = [new Uint8Array(READ_BYTES), new Uint8Array(READ_BYTES)];
    const read = () => handle.read(buffers.reverse()[0], 0, READ_BYTES, null);
    try {
      for (let next = read(); ; ) {
        const { buffer, bytesRead } = await next;
        if (bytesRead === 0) return;
        const ahead = readsAhead ? read() : undefined;
        // A failure is reported when the piece is asked for, which it may never be.
        ahead?.catch(() => {});
        yield buffer.subarray(0, bytesRead);
        next = ahead ?? read();
      }
    } finally {
      await handle.close();
    }
  } catch (error) {
    throw fileError('read', path, error);
  }
}

/**
 * Checks that a file, a pipe or a device can be read.
 *
 * @throws `NOT_FOUND` if it is missing; `IO` for a folder or for lack of permission.
 */
export async function openFile(path: string): Promise<OpenedFile> {
  checkPath(path);
  const fs = requireNodeModule('node:fs/promises');
  try {
    const stats = await fs.stat(path);
    if (stats.isDirectory()) throw folderError();
    const size = stats.isFile() ? stats.size : undefined;
    if (STANDARD_INPUT.includes(path)) return { source: process.stdin, size, hasUrl: false };
    await fs.access(path, fs.constants.R_OK);
    return {
      source: { [Symbol.asyncIterator]: () => readPieces(path, stats.isFile()) },
      size,
      hasUrl: stats.isFile(),
    };
  } catch (error) {
    throw fileError('read', path, error);
  }
}
