/** The parts in use of `saxes`, the XML parser within `rdfxml-streaming-parser`. */

export const RDF = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#';
export const XML = 'http://www.w3.org/XML/1998/namespace';
export const XMLNS = 'http://www.w3.org/2000/xmlns/';
export const ITS = 'http://www.w3.org/2005/11/its';

export interface Name {
  /** As written, with its prefix. */
  readonly name: string;
  readonly prefix: string;
  readonly local: string;
  /** The namespace, or nothing. */
  readonly uri: string;
}

export interface Attribute extends Name {
  readonly value: string;
}

export interface Tag extends Name {
  readonly attributes: Readonly<Record<string, Attribute>>;
}

export interface XmlParser {
  readonly line: number;
  /** How many UTF-16 units it has read. */
  readonly position: number;
  ENTITIES: Readonly<Record<string, string>>;
  /** Replaces the listener that the event had. */
  on(event: 'opentagstart' | 'opentag' | 'closetag', listener: (tag: Tag) => void): void;
  on(event: 'text' | 'cdata' | 'comment' | 'doctype', listener: (text: string) => void): void;
  on(event: 'processinginstruction', listener: (instruction: { target: string; body: string }) => void): void;
  on(event: 'error', listener: (error: Error) => void): void;
  write(text: string): void;
  close(): void;
}

/** Where in the text the event that is being handled ends. */
export interface Cursor {
  line: number;
  offset: number;
}

export function rdfName(local: string): Name {
  return { name: `rdf:${local}`, prefix: 'rdf', local, uri: RDF };
}

export function isRdf({ uri, local }: Name, wanted: string): boolean {
  return local === wanted && uri === RDF;
}
