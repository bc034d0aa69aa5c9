/** From a difference between two versions into RDF Patch. */
import { type PatchPart, writePatch } from '../format/patch/write.ts';
import type { Pacer } from '../pacer.ts';
import { encodeQuads } from '../storage/export.ts';
import type { State } from '../storage/state.ts';
import type { Differences } from '../storage/tree/diff.ts';

/** `state` must have the values of all the quads. */
export function patchOf(state: State, differences: Differences, pacer: Pacer): AsyncIterable<Uint8Array> {
  async function* parts(): AsyncGenerator<PatchPart> {
    for await (const { added, removed } of differences) {
      for await (const chunk of encodeQuads(state, removed)) yield { action: 'delete', chunk };
      for await (const chunk of encodeQuads(state, added)) yield { action: 'add', chunk };
    }
  }
  return writePatch(parts(), { pacer });
}
