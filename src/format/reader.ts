import type { QuadChunk } from '../value/chunk.ts';
import type { Resource } from '../value/value.ts';
import type { Format } from './formats.ts';

/** What a reader knows of its document. */
export interface ReadContext {
  readonly format: Format;
  /** The file name, for messages. */
  readonly name: string | undefined;
  /** A valid, absolute IRI. */
  readonly base: string | undefined;
  /** Where the statements that name no graph go. */
  readonly graph: Resource | undefined;
  /** Goes in front of every blank node label. It may be empty. */
  readonly labelPrefix: string;
}

/**
 * Reads one family of formats. The pieces are small, may end anywhere, are not yet known to be UTF-8,
 * and may be overwritten once the next is pulled. The reader gives a `Fault` from them its line.
 */
export type Reader = (pieces: AsyncIterable<Uint8Array>, context: ReadContext) => AsyncIterable<QuadChunk>;
