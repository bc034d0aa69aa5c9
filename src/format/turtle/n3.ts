/** The parts of `n3` in use. Its published types lack the token callback and the writer's methods. */
import type * as RDF from '@rdfjs/types';
import { commonJsExports } from '../../platform.ts';

export interface Token {
  readonly type: string;
  readonly line: number;
  value: string;
}

export interface ParseError extends Error {
  readonly context?: { readonly line?: number };
}

/** As much of a stream as the parser needs. It parses each text before the listener returns. */
interface TextEvents {
  on(event: string, listener: (text?: string) => void): void;
}

interface ParserOptions {
  readonly format: string;
  readonly factory: RDF.DataFactory;
  readonly blankNodePrefix: string;
}

interface ParserCallbacks {
  /** Is called before the parser sees the token. */
  onToken(token: Token): void;
  onPrefix(name: string, namespace: RDF.NamedNode): void;
  onQuad(error: ParseError | null, quad?: RDF.Quad | null): void;
}

export interface Parser {
  /** `_input` is the text that has not yet made a token. */
  readonly _lexer: { readonly _input?: string | null };
  parse(input: TextEvents, callbacks: ParserCallbacks): void;
}

interface WriterOptions {
  readonly format: string;
  readonly prefixes: Readonly<Record<string, string>>;
  readonly end: boolean;
}

export interface TextOutput {
  write(text: string): void;
}

export interface Writer {
  addQuad(quad: RDF.Quad, done: (error?: Error) => void): void;
  end(): void;
  _encodeIriOrBlank(term: RDF.Term): string;
}

export interface N3 {
  readonly DataFactory: RDF.DataFactory;
  readonly Parser: new (options: ParserOptions) => Parser;
  readonly Writer: new (output: TextOutput, options: WriterOptions) => Writer;
}

/** `n3` takes some 50 ms to load, which a program that reads only N-Quads should not pay. */
export async function loadN3(): Promise<N3> {
  return commonJsExports(await import('n3')) as unknown as N3;
}
