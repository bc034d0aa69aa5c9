/** `INSERT DATA` and `DELETE DATA`, whose quads go to the writer without a plan. */
import type { Pacer } from '../pacer.ts';
import { freshLabelPrefix } from '../value/blank-label.ts';
import { ChunkBuilder, type QuadChunk } from '../value/chunk.ts';
import type { Quad, Triple, Value } from '../value/value.ts';
import type { DataOperation } from './parse/syntax.ts';
import type { Sightings } from './sightings.ts';

/** The triple with the labels of its blank nodes made unlike any other. */
function relabelled<Statement extends Triple>(statement: Statement, prefix: string): Statement {
  const fresh = <V extends Value>(value: V): V =>
    value.kind === 'blank'
      ? { ...value, value: prefix + value.value }
      : value.kind === 'triple'
        ? { ...value, value: relabelled(value.value, prefix) }
        : value;
  return { ...statement, subject: fresh(statement.subject), object: fresh(statement.object) };
}

export async function* chunksOf(quads: Iterable<Quad | undefined>, pacer: Pacer): AsyncGenerator<QuadChunk> {
  const builder = new ChunkBuilder();
  let count = 0;
  for (const quad of quads) {
    if (quad) builder.add(quad);
    if (builder.isFull) yield builder.take();
    if (++count % 1024 === 0) await pacer.pause();
  }
  if (!builder.isEmpty) yield builder.take();
}

/** The quads that a run of operations deletes. They go first, so that it takes two writes however long it is. */
export function* deletedBy(parts: readonly DataOperation[]): Generator<Quad> {
  for (const { kind, quads } of parts) if (kind === 'deleteData') yield* quads;
}

/** The quads that it inserts and does not delete again, with `undefined` for each other quad that is read. */
export function* insertedBy(
  parts: readonly DataOperation[],
  sightings: Sightings,
): Generator<Quad | undefined> {
  const first = parts.findIndex(({ kind }) => kind === 'insertData');
  if (first < 0) return;
  const rest = parts.slice(first);
  const mayBeUndone = rest.some(({ kind }) => kind === 'deleteData');
  const prefix = rest.some(({ hasBlankNodes }) => hasBlankNodes) ? freshLabelPrefix() : '';
  // The last operation on a quad decides.
  for (const { kind, quads, hasBlankNodes } of mayBeUndone ? rest.reverse() : rest) {
    for (const quad of quads) {
      const decides =
        !mayBeUndone || sightings.isFirst(quad.graph, quad.subject, quad.predicate, quad.object);
      yield !decides || kind === 'deleteData' ? undefined : hasBlankNodes ? relabelled(quad, prefix) : quad;
    }
  }
}
