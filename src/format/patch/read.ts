import type { QuadChunk } from '../../value/chunk.ts';
import { Fault, locate } from '../fault.ts';
import { scanLines } from '../nquads/scanner.ts';
import { type Change, isAddition, type ReadContext } from '../reader.ts';
import { RowParser } from './rows.ts';

async function* read(
  pieces: AsyncIterable<Uint8Array>,
  context: ReadContext,
  onlyAdds: boolean,
): AsyncIterable<Change> {
  const parser = new RowParser(context, onlyAdds);
  for await (const changes of scanLines(pieces, parser, context)) yield* changes;
  if (parser.openedAt !== undefined) {
    const fault = new Fault(
      'This transaction has no TC or TA. The file ends within it, so it may be truncated.',
    );
    throw locate(fault, context.name, parser.openedAt);
  }
  // A transaction may end after the last quad has been handed over.
  yield* parser.take();
}

/** Reads RDF Patch. The changes have the effect of its rows, but are fewer and in another order. */
export function readPatch(pieces: AsyncIterable<Uint8Array>, context: ReadContext): AsyncIterable<Change> {
  return read(pieces, context, false);
}

/** The `Reader` of a patch as a set of quads. It refuses a row that takes anything away. */
export async function* readAdditions(
  pieces: AsyncIterable<Uint8Array>,
  context: ReadContext,
): AsyncIterable<QuadChunk> {
  for await (const change of read(pieces, context, true)) if (isAddition(change)) yield change;
}
