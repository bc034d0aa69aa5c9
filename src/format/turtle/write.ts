import type * as RDF from '@rdfjs/types';
import type { QuadChunks } from '../../value/chunk.ts';
import type { Prefixes } from '../../value/prefix.ts';
import { toRdfQuad } from '../../value/rdfjs.ts';
import type { Format } from '../formats.ts';
import { TextOutput } from '../text-output.ts';
import { loadN3, type N3 } from './n3.ts';

/** The writer of `n3`, mended where what it writes would not read back. */
function exactWriter({ Writer }: N3): N3['Writer'] {
  return class extends Writer {
    override _encodeIriOrBlank(term: RDF.Term): string {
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

/** `12.` is an integer and the end of a statement, but serd reads it as a string. */
function spacingIntegers(output: TextOutput): Pick<TextOutput, 'write'> {
  let endsInInteger = false;
  return {
    write(text) {
      output.write(endsInInteger && text[0] === '.' ? ` ${text}` : text);
      endsInInteger = / [+-]?\d+$/.test(text);
    },
  };
}

/** Writes Turtle or TriG. Neighbours that share a graph, subject or predicate are grouped. */
export async function* writeTurtle(
  chunks: QuadChunks,
  format: Format,
  prefixes: Prefixes,
): AsyncIterable<Uint8Array> {
  const ExactWriter = exactWriter(await loadN3());
  const output = new TextOutput();
  const writer = new ExactWriter(spacingIntegers(output), { format: format.mediaType, prefixes, end: false });
  yield* output.pieces(
    chunks,
    (quad) => writer.addQuad(toRdfQuad(quad), rethrow),
    () => writer.end(),
  );
}
