import type * as RDF from '@rdfjs/types';
import { freshLabelPrefix } from '../../value/blank-label.ts';
import { ByteWriter } from '../../value/byte-buffer.ts';
import { decodeChunk, type QuadChunk, type QuadChunks } from '../../value/chunk.ts';
import type { Prefixes } from '../../value/prefix.ts';
import { toRdfQuad } from '../../value/rdfjs.ts';
import type { Format } from '../formats.ts';
import { loadN3, type N3, type Writer } from './n3.ts';

const PIECE_BYTES = 64 * 1024;

/** The writer of `n3`, mended where what it writes would not read back. */
function exactWriter({ Writer }: N3): N3['Writer'] {
  const labelPrefix = freshLabelPrefix();
  return class extends Writer {
    override _encodeIriOrBlank(term: RDF.Term): string {
      // Turtle allows two dots in a row within a label, but the parser of `n3` does not.
      if (term.termType === 'BlankNode' && term.value.includes('..')) {
        return `_:${labelPrefix}${term.value.replaceAll('_', '__').replaceAll('.', '_d')}`;
      }
      // With the prefix ex declared, `n3` writes <ex:a> as ex:a, which is another IRI.
      const text = super._encodeIriOrBlank(term);
      return text === term.value ? `<${text}>` : text;
    }
  };
}

/** `n3` drops an error unless it has a callback to give it to. */
function rethrow(error?: Error): void {
  if (error) throw error;
}

/** Collects what `n3` writes. */
class Output {
  #bytes = new ByteWriter();

  get length(): number {
    return this.#bytes.length;
  }

  write(text: string): void {
    this.#bytes.text(text);
  }

  take(): Uint8Array {
    const piece = this.#bytes.view();
    this.#bytes = new ByteWriter();
    return piece;
  }
}

function* piecesOfChunk(chunk: QuadChunk, writer: Writer, output: Output): Iterable<Uint8Array> {
  for (const quad of decodeChunk(chunk)) {
    writer.addQuad(toRdfQuad(quad), rethrow);
    if (output.length >= PIECE_BYTES) yield output.take();
  }
}

/** Writes Turtle or TriG. Neighbours that share a graph, subject or predicate are grouped. */
export async function* writeTurtle(
  chunks: QuadChunks,
  format: Format,
  prefixes: Prefixes,
): AsyncIterable<Uint8Array> {
  const ExactWriter = exactWriter(await loadN3());
  const output = new Output();
  const writer = new ExactWriter(output, { format: format.mediaType, prefixes, end: false });
  for await (const chunk of chunks) yield* piecesOfChunk(chunk, writer, output);
  writer.end();
  if (output.length > 0) yield output.take();
}
