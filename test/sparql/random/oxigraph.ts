/** Oxigraph, as a check of the reference itself. */
import type * as RDF from '@rdfjs/types';
import * as oxigraph from 'oxigraph';
import { distinctBy } from '../reference/lists.ts';
import { keyOfQuad } from '../reference/terms.ts';
import { type Engine, fromRdf, fromRdfQuad } from './engine.ts';

export const OXIGRAPH: Engine = {
  modes: ['as it is'],
  async load(quads) {
    const text = quads.map((quad) => `${keyOfQuad(quad)} .\n`).join('');
    // Unlike `load`, `parse` keeps the labels of blank nodes.
    const store = new oxigraph.Store(oxigraph.parse(text, { format: 'application/n-quads' }));
    return {
      select: async ({ text }) =>
        (store.query(text) as Map<string, RDF.Term>[]).map((row) =>
          Object.fromEntries([...row].map(([name, term]) => [name, fromRdf(term)])),
        ),
      ask: async ({ text }) => store.query(text) as boolean,
      // It repeats triples that have a blank node.
      construct: async ({ text }) =>
        distinctBy((store.query(text) as RDF.Quad[]).map(fromRdfQuad), keyOfQuad),
      async update({ text }) {
        store.update(text);
        return undefined;
      },
      quads: async () => (store.match() as RDF.Quad[]).map(fromRdfQuad),
      close: async () => {},
    };
  },
};
