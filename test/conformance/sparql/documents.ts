/** Reads the RDF files of a test, with parsers other than the store's own. */
import { readFile } from 'node:fs/promises';
import { Readable } from 'node:stream';
import type * as RDF from '@rdfjs/types';
import { Parser } from 'n3';
import { RdfXmlParser } from 'rdfxml-streaming-parser';
import { defaultGraph, iri, type Quad, quad } from '../../../src/index.ts';

/** A file by its URL, and the name of the graph that its triples belong to. */
export interface Source {
  readonly url: string;
  readonly graph?: string;
}

/** Each call gives blank nodes of its own, unless RDF/XML names them. */
export async function readStatements(url: string): Promise<RDF.Quad[]> {
  const text = await readFile(new URL(url), 'utf8');
  if (!url.endsWith('.rdf')) return new Parser({ baseIRI: url }).parse(text);
  const statements: RDF.Quad[] = [];
  for await (const statement of Readable.from([text]).pipe(new RdfXmlParser({ baseIRI: url })))
    statements.push(statement);
  return statements;
}

export async function readDataset(sources: readonly Source[]): Promise<Quad[]> {
  const quads: Quad[] = [];
  for (const source of sources) {
    const target = source.graph === undefined ? defaultGraph : iri(source.graph);
    for (const { subject, predicate, object, graph } of await readStatements(source.url))
      quads.push(quad(subject, predicate, object, graph.termType === 'DefaultGraph' ? target : graph));
  }
  return quads;
}
