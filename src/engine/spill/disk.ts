/** The temporary files of one query. */
import type { FileHandle } from 'node:fs/promises';
import { QuadratError, systemCode } from '../../errors.ts';
import { openNamelessFile } from '../../nameless-file.ts';
import type { Pacer } from '../../pacer.ts';
import { describeSize } from '../memory.ts';

const WATCH_MS = 100;

const ADVICE = 'Narrow the query, give it more memory, or set TMPDIR to another folder.';

function failure(cause: unknown): QuadratError {
  const code = systemCode(cause);
  const problem = ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(code) ? 'the disk is full' : 'its file failed';
  return new QuadratError(
    'IO',
    `The query cannot spill to the temporary folder, as ${problem} (${code}). ${ADVICE}`,
    { cause },
  );
}

/** A file that is written at its end, and read anywhere. */
export class SpillFile {
  size = 0;
  readonly #handle: FileHandle;
  readonly #disk: Disk;

  constructor(handle: FileHandle, disk: Disk) {
    this.#handle = handle;
    this.#disk = disk;
  }

  async append(bytes: Uint8Array): Promise<void> {
    const start = this.size;
    this.size += bytes.length;
    this.#disk.checkSize();
    try {
      for (let done = 0; done < bytes.length; )
        done += (await this.#handle.write(bytes, done, bytes.length - done, start + done)).bytesWritten;
    } catch (error) {
      this.#disk.pacer.check();
      throw failure(error);
    }
  }

  async read(start: number, length: number): Promise<Uint8Array> {
    const bytes = new Uint8Array(length);
    try {
      for (let done = 0; done < length; ) {
        const { bytesRead } = await this.#handle.read(bytes, done, length - done, start + done);
        if (bytesRead === 0) throw Object.assign(new Error('It ends too early.'), { code: 'EOF' });
        done += bytesRead;
      }
    } catch (error) {
      this.#disk.pacer.check();
      throw failure(error);
    }
    return bytes;
  }

  /** Gives its space back. Nothing in it is wanted, so a failure loses nothing. */
  close(): void {
    if (this.#disk.files.delete(this)) this.#handle.close().catch(() => {});
  }
}

export class Disk {
  readonly files = new Set<SpillFile>();
  readonly pacer: Pacer;
  readonly #limit: number;
  /** A query that is stopped while its caller holds the results, and asks for no more, runs no code of its own. */
  readonly #watch = setInterval(() => this.#closeIfStopped(), WATCH_MS).unref();

  constructor(limit: number, pacer: Pacer) {
    this.pacer = pacer;
    this.#limit = limit;
  }

  async open(): Promise<SpillFile> {
    const handle = await openNamelessFile().catch((cause: unknown) => {
      const problem = `The query needs more than its memory, and no temporary file can be made (${systemCode(cause)}).`;
      throw systemCode(cause) === 'ENOSPC'
        ? failure(cause)
        : new QuadratError('LIMIT', `${problem} ${ADVICE}`, { cause });
    });
    const file = new SpillFile(handle, this);
    this.files.add(file);
    return file;
  }

  checkSize(): void {
    let bytes = 0;
    for (const { size } of this.files) bytes += size;
    if (bytes <= this.#limit) return;
    throw new QuadratError(
      'LIMIT',
      `The query needs more than its ${describeSize(this.#limit)} of temporary disk. Narrow it, or raise spillBytes.`,
    );
  }

  close(): void {
    clearInterval(this.#watch);
    for (const file of this.files) file.close();
  }

  #closeIfStopped(): void {
    try {
      this.pacer.check();
    } catch {
      this.close();
    }
  }
}
