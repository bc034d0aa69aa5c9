import type { Pacer } from '../../pacer.ts';
import type { QuadChunks } from '../../value/chunk.ts';
import { cannot, FORMATS } from '../formats.ts';

export function writeCanonical(_chunks: QuadChunks, _pacer?: Pacer): AsyncIterable<Uint8Array> {
  throw cannot('write', FORMATS.nquads);
}
