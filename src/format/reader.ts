import type { Pacer } from '../pacer.ts';
import type { QuadChunk } from '../value/chunk.ts';
import type { Resource } from '../value/value.ts';
import type { Format } from './formats.ts';

/** A line that a load left out. */
export interface SkippedLine {
  /** What messages call the document. */
  readonly name: string | undefined;
  /** Its number, counted from 1. */
  readonly line: number;
  readonly reason: string;
  /** The line, without its break. It is UTF-8, unless that is its fault. */
  readonly bytes: Uint8Array;
}

/** How to read a document. */
export interface ReadSettings {
  /** What messages call the document. */
  readonly name?: string | undefined;
  /** The IRI against which relative IRIs are resolved. Without it they are errors. */
  readonly base?: string | undefined;
  /** The encoding of bytes that have no byte order mark, such as `windows-1252`. The default is UTF-8. */
  readonly encoding?: string | undefined;
  /** Reads N-Quads or N-Triples as Cayley writes them. */
  readonly dialect?: 'cayley' | undefined;
  /** Skips the bad lines of N-Quads or N-Triples. Other formats stay strict. */
  readonly lenient?: boolean | undefined;
  /** Is told of each line that is skipped. If it throws, nothing is loaded. */
  readonly onSkip?: ((skipped: SkippedLine) => void) | undefined;
  /**
   * Gives the JSON-LD context at a URL: parsed, as text or as bytes; `undefined` if it has none. Without
   * it, a remote context is an error. Quadrat itself fetches nothing.
   */
  readonly documentLoader?: ((url: string) => unknown) | undefined;
  /** Keeps blank node labels as written. Otherwise each document has blank nodes of its own. */
  readonly keepBlankLabels?: boolean | undefined;
}

/** What a reader knows of its document. `base` is a valid, absolute IRI. */
export interface ReadContext extends ReadSettings {
  readonly format: Format;
  /** For long work between two pieces. There is a pause before each piece already. */
  readonly pacer: Pacer;
  /** Where the statements that name no graph go. */
  readonly graph: Resource | undefined;
  /** Goes in front of every blank node label. It may be empty. */
  readonly labelPrefix: string;
  /** Is told of each prefix that the document declares. It ignores those that it cannot use. */
  readonly onPrefix: (name: string, namespace: string) => void;
}

/**
 * Reads one family of formats. The pieces are small, may end anywhere, are not yet known to be UTF-8,
 * and may be overwritten once the next is pulled. The reader gives a `Fault` from them its line.
 */
export type Reader = (pieces: AsyncIterable<Uint8Array>, context: ReadContext) => AsyncIterable<QuadChunk>;

/** What the parsers of lines need of a `ReadContext`. */
export type LineContext = Pick<
  ReadContext,
  'format' | 'base' | 'graph' | 'labelPrefix' | 'lenient' | 'name' | 'onSkip'
>;
