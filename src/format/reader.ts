import type { Pacer } from '../pacer.ts';
import type { QuadChunk } from '../value/chunk.ts';
import type { Resource } from '../value/value.ts';
import type { Format } from './formats.ts';

/** What a load left out: a line, or in other formats a statement, node, key or row. */
export interface SkippedLine {
  /** What messages call the document. */
  readonly name: string | undefined;
  /** Its line, counted from 1. */
  readonly line: number;
  readonly reason: string;
  /** Its text, without a last line break. It is UTF-8, unless that is its fault. */
  readonly bytes: Uint8Array;
}

/** A context, a document with one under `@context`, the JSON text of either, a URL, or an array of contexts. */
export type JsonLdContext = string | object;

/** How to read a document. */
export interface ReadSettings {
  /** What messages call the document. */
  readonly name?: string | undefined;
  /** The IRI against which relative IRIs are resolved. The default is a file's own URL, but in the line formats and tables. */
  readonly base?: string | undefined;
  /** The encoding of bytes that have no byte order mark, such as `windows-1252`. The default is UTF-8. */
  readonly encoding?: string | undefined;
  /** Reads N-Quads or N-Triples as Cayley writes them. */
  readonly dialect?: 'cayley' | undefined;
  /** Skips each bad line, statement, node, key or row, and loads the rest. */
  readonly lenient?: boolean | undefined;
  /** Is told of each part that is skipped. If it throws, nothing is loaded. */
  readonly onSkip?: ((skipped: SkippedLine) => void) | undefined;
  /**
   * Gives the JSON-LD context at a URL: parsed, as text or as bytes; `undefined` if it has none. It is
   * asked before the built-in contexts and `fetchFrom`.
   */
  readonly documentLoader?: ((url: string) => unknown) | undefined;
  /** The origins, such as `https://w3id.org`, from which JSON-LD contexts may be fetched. None by default. */
  readonly fetchFrom?: readonly string[] | undefined;
  /** The function that fetches from them. The default is the global one. */
  readonly fetch?: typeof fetch | undefined;
  /** The JSON-LD context of plain JSON. It applies before any that the document has. */
  readonly context?: JsonLdContext | undefined;
  /** For a table: a SPARQL `CONSTRUCT` that runs on each row, with each column as a variable. */
  readonly map?: string | undefined;
  /** For a table: the character between its cells, or `tab`. By default the content shows it. */
  readonly delimiter?: string | undefined;
  /** For a table: the line of its header, counted from 1. With 0 it has none, and its columns are `a`, `b`, … */
  readonly headerLine?: number | undefined;
  /** For a table: `false` if quotes never enclose a cell, and are text like any other. */
  readonly quotes?: boolean | undefined;
  /** Keeps blank node labels as written. Otherwise each document has blank nodes of its own. */
  readonly keepBlankLabels?: boolean | undefined;
}

/** What a reader knows of its document. `base` is a valid, absolute IRI. */
export interface ReadContext extends ReadSettings {
  readonly format: Format;
  /** Whether the caller chose the format, and not the document's name or content. */
  readonly isFormatGiven: boolean;
  /** The `file:` URL of the document, if it is a file. It need not be `base`. */
  readonly fileUrl?: string | undefined;
  /** Whether it is a file, with its own URL as `base`. */
  readonly isLocalFile: boolean;
  /** For long work between two pieces. There is a pause before each piece already. */
  readonly pacer: Pacer;
  /** Where the statements that name no graph go. */
  readonly graph: Resource | undefined;
  /** Goes in front of every blank node label. It may be empty. */
  readonly labelPrefix: string;
  /** The prefixes so far, from which a patch may also delete. */
  readonly prefixes: Map<string, string>;
  /** Is told of each prefix that the document declares. It ignores those that it cannot use. */
  readonly onPrefix: (name: string, namespace: string) => void;
  /** Is told of each relative IRI that is resolved against `base` itself, not one that the document sets. */
  readonly onRelative?: ((reference: string) => void) | undefined;
  /** Is told of what the user should know of this document, though it loads. */
  readonly warn?: ((message: string) => void) | undefined;
}

/**
 * Reads one family of formats. The pieces are small, may end anywhere, are not yet known to be UTF-8,
 * and may be overwritten once the next is pulled. The reader gives a `Fault` from them its line.
 */
export type Reader<Step = QuadChunk> = (
  pieces: AsyncIterable<Uint8Array>,
  context: ReadContext,
) => AsyncIterable<Step>;

/**
 * A step in what a document does to a store. A plain chunk is added. Only a patch has the others: `abort`
 * undoes the steps since `begin`, which `commit` keeps. These pairs do not nest.
 */
export type Change =
  | QuadChunk
  | { readonly kind: 'delete'; readonly chunk: QuadChunk }
  | { readonly kind: 'begin' | 'commit' | 'abort' };

export function isAddition(change: Change): change is QuadChunk {
  return !('kind' in change);
}

/** What the parsers of lines need of a `ReadContext`. */
export type LineContext = Pick<
  ReadContext,
  'format' | 'base' | 'graph' | 'labelPrefix' | 'lenient' | 'name' | 'onSkip'
>;
