/** The writer of `n3`, whose published types lack its methods. */
import type * as RDF from '@rdfjs/types';
import { commonJsExports } from '../../platform.ts';

interface WriterOptions {
  readonly format: string;
  readonly prefixes: Readonly<Record<string, string>>;
  readonly end: boolean;
}

interface TextOutput {
  write(text: string): void;
}

interface Writer {
  addQuad(quad: RDF.Quad, done: (error?: Error) => void): void;
  end(): void;
  _encodeIriOrBlank(term: RDF.Term): string;
}

export interface N3 {
  readonly Writer: new (output: TextOutput, options: WriterOptions) => Writer;
}

/** `n3` takes some 50 ms to load, which a program that writes no Turtle should not pay. */
export async function loadN3(): Promise<N3> {
  return commonJsExports(await import('n3')) as unknown as N3;
}
