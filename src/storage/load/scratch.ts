import type { FileHandle } from 'node:fs/promises';
import type { Backend } from '../../backend/backend.ts';
import { messageOf, printable, QuadratError } from '../../errors.ts';
import { openNamelessFile } from '../../nameless-file.ts';
import { nodeModule, requireNodeModule } from '../../platform.ts';

/** Something that was set aside. */
export interface Extent {
  readonly length: number;
  /** Fills `target` with its bytes from `offset` on. */
  readInto(target: ArrayBufferView, offset?: number): Promise<void>;
}

const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

/** Fewer bytes are moved quicker than a thread could be woken for them. */
const FEW_BYTES = 512 * 1024;

async function move(
  file: FileHandle,
  action: 'read' | 'write',
  bytes: Uint8Array,
  position: number,
): Promise<number> {
  const { length } = bytes;
  const { readSync, writeSync } = requireNodeModule('node:fs');
  if (length <= FEW_BYTES && action === 'read') return readSync(file.fd, bytes, 0, length, position);
  if (length <= FEW_BYTES) return writeSync(file.fd, bytes, 0, length, position);
  if (action === 'read') return (await file.read(bytes, 0, length, position)).bytesRead;
  return (await file.write(bytes, 0, length, position)).bytesWritten;
}

/** Where one large write sets things aside: a nameless file, or memory where the store has no disk. */
export class Scratch {
  readonly #folder: string | undefined;
  readonly #isInMemory: boolean;
  #file: Promise<FileHandle> | undefined;
  #length = 0;

  constructor({ scratch }: Backend) {
    this.#isInMemory = scratch === 'memory' || !nodeModule('node:fs/promises');
    this.#folder = scratch === 'memory' ? undefined : (scratch?.folder ?? nodeModule('node:os')?.tmpdir());
  }

  /** The caller may change the array once this resolves. */
  async put(array: ArrayBufferView): Promise<Extent> {
    const bytes = bytesOf(array);
    const { length } = bytes;
    if (this.#isInMemory) {
      const copy = bytes.slice();
      const readInto = async (target: ArrayBufferView, offset = 0): Promise<void> =>
        bytesOf(target).set(copy.subarray(offset, offset + target.byteLength));
      return { length, readInto };
    }
    const start = this.#length;
    this.#length += length;
    await this.#transfer('write', bytes, start);
    return this.#extentAt(start, length);
  }

  async close(): Promise<void> {
    await this.#file?.then((file) => file.close()).catch(() => {});
  }

  #extentAt(start: number, length: number): Extent {
    return {
      length,
      readInto: (target, offset = 0) => this.#transfer('read', bytesOf(target), start + offset),
    };
  }

  async #transfer(action: 'read' | 'write', bytes: Uint8Array, position: number): Promise<void> {
    try {
      this.#file ??= openNamelessFile(this.#folder);
      const file = await this.#file;
      for (let done = 0; done < bytes.length; ) {
        const moved = await move(file, action, bytes.subarray(done), position + done);
        if (moved === 0) throw new Error('it ends too early');
        done += moved;
      }
    } catch (cause) {
      const problem = `Could not ${action} the temporary file of a large write in ${this.#folder}: ${messageOf(cause)}`;
      throw new QuadratError('IO', printable(`${problem}. Nothing was committed.`), { cause });
    }
  }
}

export async function withScratch<T>(backend: Backend, work: (scratch: Scratch) => Promise<T>): Promise<T> {
  const scratch = new Scratch(backend);
  return work(scratch).finally(() => scratch.close());
}
