/** A long document is read in sections, each on its own, so that two threads can share them. */
import { nodeModule } from '../../platform.ts';
import { ByteWriter } from '../../value/byte-buffer.ts';
import type { QuadChunk } from '../../value/chunk.ts';
import { CR, LF } from '../ascii.ts';
import { Fault } from '../fault.ts';
import type { LineContext, SkippedLine } from '../reader.ts';
import type { LineBlock } from './lines.ts';
import { type LineParser, LineScanner } from './scanner.ts';

export const SECTION_BYTES = 2 * 1024 * 1024;

/** As much as is scanned between two pauses. */
const STEP_BYTES = 64 * 1024;

/** The reader is quick enough for pieces of this size, and handing on smaller ones would be much of its work. */
export const NQUADS_PIECE_BYTES = 256 * 1024;

const BUFFER_BYTES = SECTION_BYTES + NQUADS_PIECE_BYTES;

/** What can be sent to another thread. */
export type SectionContext = Omit<LineContext, 'name' | 'onSkip'>;

/** What came of a section. Its lines are counted from 1. */
export interface SectionResult {
  readonly chunks: QuadChunk[];
  readonly skipped: SkippedLine[];
  /** The line at which reading stopped: that of the fault, or else the one after the last. */
  line: number;
  fault?: Pick<Fault, 'message' | 'code'>;
}

/** Whether a section may end after these bytes. A CRLF must not be split, or it would count twice. */
function endsLine(bytes: Uint8Array, next: Uint8Array): boolean {
  return bytes[bytes.length - 1] !== CR || next[0] !== LF;
}

/** Room for sections that two threads can read without a copy. It is reused, as fresh memory is slow to touch. */
export class SectionBuffers {
  readonly #spares: ArrayBufferLike[] = [];

  /** A section that outgrows its room moves to memory that is not shared. */
  take(): ByteWriter {
    // A browser has no second thread here, and its TextDecoder refuses shared memory.
    const Memory = nodeModule('node:worker_threads') ? SharedArrayBuffer : ArrayBuffer;
    const writer = new ByteWriter(0);
    writer.bytes = new Uint8Array(this.#spares.pop() ?? new Memory(BUFFER_BYTES));
    return writer;
  }

  /** No thread may read the section after this. */
  giveBack({ bytes: { buffer } }: LineBlock): void {
    if (buffer.byteLength === BUFFER_BYTES) this.#spares.push(buffer);
  }
}

/** Joins blocks into sections, which the caller may keep. A failure of the source comes after the last. */
export async function* sectionsOf(
  blocks: AsyncIterable<LineBlock>,
  buffers: SectionBuffers,
): AsyncGenerator<LineBlock> {
  let section = buffers.take();
  try {
    for await (const { bytes, wasUnended } of blocks) {
      const isFull = section.length >= SECTION_BYTES && endsLine(section.view(), bytes);
      // The last line gets a section of its own if it has no break, which bears on its faults.
      if (isFull || (wasUnended && section.length > 0)) {
        const full = section.view();
        section = buffers.take();
        yield { bytes: full };
      }
      if (wasUnended) return yield { bytes, wasUnended };
      section.append(bytes);
    }
  } catch (error) {
    yield { bytes: section.view() };
    throw error;
  }
  yield { bytes: section.view() };
}

/** Reads a section that is not a document's first. It yields whenever a pause could be made. */
export function* readSection(
  { bytes, wasUnended }: LineBlock,
  parser: LineParser,
  lenient?: boolean,
): Generator<void, SectionResult> {
  const result: SectionResult = { chunks: [], skipped: [], line: 1 };
  const scanner = new LineScanner(
    parser,
    { lenient, onSkip: (line) => void result.skipped.push(line) },
    false,
  );
  try {
    for (let start = 0, end = 0; start < bytes.length; start = end) {
      end = wasUnended ? bytes.length : bytes.indexOf(LF, start + STEP_BYTES) + 1 || bytes.length;
      result.chunks.push(
        ...scanner.scan({ bytes: bytes.subarray(start, end), wasUnended: wasUnended === true }),
      );
      yield;
    }
    result.chunks.push(...scanner.finish());
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    // What was read of it must not turn up in the next section.
    parser.take();
    result.fault = { message: error.message, code: error.code };
  }
  result.line = scanner.line;
  return result;
}
