import { ByteWriter } from '../value/byte-buffer.ts';
import { decodeChunk, type QuadChunks } from '../value/chunk.ts';
import type { Quad } from '../value/value.ts';

const PIECE_BYTES = 64 * 1024;

/** Collects the text of a document, and hands it on as pieces of UTF-8. */
export class TextOutput {
  #bytes = new ByteWriter();
  #taken = 0;

  /** The bytes written so far. */
  get length(): number {
    return this.#taken + this.#bytes.length;
  }

  /** Whether it is time to `take` a piece. */
  get isFull(): boolean {
    return this.#bytes.length >= PIECE_BYTES;
  }

  write(text: string): void {
    this.#bytes.text(text);
  }

  /** The pieces of all that is written, by `onQuad` for each quad and then by `onEnd`. */
  async *pieces(
    chunks: QuadChunks,
    onQuad: (quad: Quad) => void,
    onEnd: () => void,
  ): AsyncIterable<Uint8Array> {
    for await (const chunk of chunks) {
      for (const quad of decodeChunk(chunk)) {
        onQuad(quad);
        if (this.isFull) yield this.take();
      }
    }
    onEnd();
    yield* this.rest();
  }

  /** The last piece, if there is one. */
  rest(): Uint8Array[] {
    return this.#bytes.length > 0 ? [this.take()] : [];
  }

  take(): Uint8Array {
    const piece = this.#bytes.view();
    this.#taken += piece.length;
    this.#bytes = new ByteWriter();
    return piece;
  }
}
