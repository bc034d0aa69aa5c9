import type { QuadChunks } from '../../value/chunk.ts';
import type { Prefixes } from '../../value/prefix.ts';
import { cannot, FORMATS } from '../formats.ts';

export function writeRdfXml(_chunks: QuadChunks, _prefixes: Prefixes): AsyncIterable<Uint8Array> {
  throw cannot('write', FORMATS.rdfxml);
}
