import type { QuadChunk, QuadChunks } from '../../value/chunk.ts';
import { type Packed, PackedList } from '../../value/packed.ts';
import { DOT, LF, SPACE } from '../ascii.ts';
import { type Renderer, renderTerm } from './render.ts';

const PIECE_BYTES = 256 * 1024;

/** Terms are copied a word at a time, which may run this far past the end of either array. */
const OVERRUN = 3;

/** How a format spells the line of a quad. */
export interface LineStyle {
  /** What each line starts with. */
  readonly lead: Uint8Array;
  readonly render: Renderer;
}

const N_QUADS: LineStyle = { lead: new Uint8Array(), render: renderTerm };

/** The term of each reference, with a space after it. That of the default graph is empty. */
function renderTerms({ count, bytes, offsets }: Packed, render: Renderer): Packed {
  const terms = new PackedList();
  terms.writer.reserve(offsets[count] - offsets[0] + 2 * count + OVERRUN);
  terms.end();
  for (let index = 0; index < count; index++) {
    render(terms.writer, bytes, offsets[index], offsets[index + 1]);
    terms.writer.byte(SPACE);
    terms.end();
  }
  terms.writer.reserve(OVERRUN);
  return terms;
}

function lineLength(offsets: Uint32Array, quads: Uint32Array, start: number): number {
  let length = '.\n'.length;
  for (let at = start; at < start + 4; at++) length += offsets[quads[at] + 1] - offsets[quads[at]];
  return length;
}

/** The lines of `quads`, which take `length` bytes. */
function copyLines(
  { bytes, offsets }: Packed,
  quads: Uint32Array,
  lead: Uint8Array,
  length: number,
): Uint8Array {
  const lines = new Uint8Array(length + OVERRUN);
  const source = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const target = new DataView(lines.buffer);
  let written = 0;
  for (let at = 0; at < quads.length; at++) {
    if ((at & 3) === 0) for (let index = 0; index < lead.length; index++) lines[written++] = lead[index];
    const start = offsets[quads[at]];
    const size = offsets[quads[at] + 1] - start;
    for (let done = 0; done < size; done += 4) {
      target.setInt32(written + done, source.getInt32(start + done, true), true);
    }
    written += size;
    if ((at & 3) === 3) {
      lines[written++] = DOT;
      lines[written++] = LF;
    }
  }
  return lines.subarray(0, length);
}

/** A line for each quad, in pieces that the caller may keep. */
export function* linesOfChunk(
  { values, quads }: QuadChunk,
  { lead, render }: LineStyle,
): Iterable<Uint8Array> {
  const terms = renderTerms(values, render);
  for (let start = 0, end = 0; start < quads.length; start = end) {
    let length = 0;
    for (; end < quads.length && length < PIECE_BYTES; end += 4) {
      length += lead.length + lineLength(terms.offsets, quads, end);
    }
    yield copyLines(terms, quads.subarray(start, end), lead, length);
  }
}

/** Writes canonical N-Quads, which is also canonical N-Triples if no quad names a graph. */
export async function* writeNQuads(chunks: QuadChunks): AsyncIterable<Uint8Array> {
  for await (const chunk of chunks) yield* linesOfChunk(chunk, N_QUADS);
}
