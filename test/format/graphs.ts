/** Compares datasets whose blank nodes may have other labels. */
import { isomorphic } from 'rdf-isomorphic';
import { expect } from 'vitest';
import { toRdfQuad } from '../../src/value/rdfjs.ts';
import type { Quad } from '../../src/value/value.ts';
import { linesOf } from '../support.ts';
import { read } from './documents.ts';

export function expectSameDataset(actual: readonly Quad[], expected: readonly Quad[]): void {
  if (isomorphic(actual.map(toRdfQuad), expected.map(toRdfQuad))) return;
  expect(linesOf(actual)).toEqual(linesOf(expected));
}

/** The quads of TriG in which `:` is `urn:`, and `rdf:` and `xsd:` are declared. */
export function trig(text: string): Promise<Quad[]> {
  const prefixes = `PREFIX : <urn:> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
    PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>`;
  return read(`${prefixes} ${text}`, { format: 'trig' });
}
