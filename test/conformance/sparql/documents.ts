/** Reads the RDF files of a test: RDF/XML with the store's reader, and the rest with `n3`. */
import { readFile } from 'node:fs/promises';
import type * as RDF from '@rdfjs/types';
import { Parser } from 'n3';
import { defaultGraph, iri, type Quad, quad } from '../../../src/index.ts';
import { toRdfQuad } from '../../../src/value/rdfjs.ts';
import { readQuads } from '../reading.ts';

/** A file by its URL, and the name of the graph that its triples belong to. */
export interface Source {
  readonly url: string;
  readonly graph?: string;
}

/** Each call gives blank nodes of its own. */
export async function readStatements(url: string): Promise<RDF.Quad[]> {
  const text = await readFile(new URL(url), 'utf8');
  if (!url.endsWith('.rdf')) return new Parser({ baseIRI: url }).parse(text);
  return (await readQuads(text, { format: 'rdfxml', base: url })).map(toRdfQuad);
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
