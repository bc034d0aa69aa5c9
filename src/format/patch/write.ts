/** Writes RDF Patch: one transaction, with a row on each line. */
import { Pacer } from '../../pacer.ts';
import type { QuadChunk, QuadChunks } from '../../value/chunk.ts';
import type { Prefixes } from '../../value/prefix.ts';
import { GREATER } from '../ascii.ts';
import { termRenderer } from '../nquads/render.ts';
import { type LineStyle, linesOfChunk } from '../nquads/write.ts';

export interface PatchPart {
  readonly action: 'add' | 'delete';
  readonly chunk: QuadChunk;
}

export interface PatchOptions {
  /** Each gets a `PA` row. They must be valid. */
  readonly prefixes?: Prefixes | undefined;
  readonly pacer?: Pacer | undefined;
}

const encoder = new TextEncoder();

// Jena drops the start of a label that is not in angle brackets.
const render = termRenderer((out, bytes, start, end) => {
  out.text('<_:');
  out.append(bytes, start, end);
  out.byte(GREATER);
});

const STYLES: Readonly<Record<PatchPart['action'], LineStyle>> = {
  add: { lead: encoder.encode('A '), render },
  delete: { lead: encoder.encode('D '), render },
};

/** `TX`, a row for each quad in the order given, and `TC`, as UTF-8. The caller may keep each array. */
export async function* writePatch(
  parts: AsyncIterable<PatchPart> | Iterable<PatchPart>,
  { prefixes = {}, pacer = new Pacer() }: PatchOptions = {},
): AsyncIterable<Uint8Array> {
  const rows = Object.entries(prefixes).map(([name, namespace]) => `PA "${name}" "${namespace}" .\n`);
  yield encoder.encode(`TX .\n${rows.join('')}`);
  for await (const { action, chunk } of parts) {
    for (const piece of linesOfChunk(chunk, STYLES[action])) {
      yield piece;
      await pacer.pause();
    }
  }
  yield encoder.encode('TC .\n');
}

/** The patch that adds these quads and prefixes. */
export function writeAdditions(chunks: QuadChunks, prefixes: Prefixes): AsyncIterable<Uint8Array> {
  async function* parts(): AsyncGenerator<PatchPart> {
    for await (const chunk of chunks) yield { action: 'add', chunk };
  }
  return writePatch(parts(), { prefixes });
}
