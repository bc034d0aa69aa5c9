import type { Readable } from 'node:stream';
import type * as RDF from '@rdfjs/types';
import { nodeModule } from '../../platform.ts';
import { PortableReadable, supplyOf } from './readable.ts';

interface QuadReading {
  read(size?: number): RDF.Quad | null;
  toArray(options?: { signal?: AbortSignal | undefined }): Promise<RDF.Quad[]>;
  [Symbol.asyncIterator](): AsyncGenerator<RDF.Quad, undefined>;
}

// A subtype of `Readable` that gave quads would not pass for a `NodeJS.ReadableStream`, which gives text or bytes.
// Of an intersection, calls use the first part and inference the last.
/** A `Readable` of RDF/JS quads: Node's own, or in a browser one with the same methods. */
export type RdfjsStream = QuadReading & Readable & AsyncIterable<RDF.Quad>;

/** @internal */
export function streamOf(batches: AsyncGenerator<RDF.Quad[]>): RdfjsStream {
  const NodeReadable = nodeModule('node:stream')?.Readable;
  const supply = supplyOf(batches);
  return (NodeReadable ? new NodeReadable(supply) : new PortableReadable(supply)) as RdfjsStream;
}
