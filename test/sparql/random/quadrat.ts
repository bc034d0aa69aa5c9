/** The engine under test. No other file of the generator or the reference calls it. */
import { open, type QueryOptions, toTerm, toValue } from '../../../src/index.ts';
import { toRdfQuad as quadratToRdf } from '../../../src/value/rdfjs.ts';
import { type Engine, fromRdf, fromRdfQuad, type Run, toRdf, toRdfQuad } from './engine.ts';

function mapValues<From, To>(
  record: Readonly<Record<string, From>>,
  map: (value: From) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, map(value)]));
}

function optionsOf({ bindings = {}, unionGraph }: Run): QueryOptions {
  return { bindings: mapValues(bindings, (term) => toValue(toRdf(term))), unionGraph };
}

export const QUADRAT: Engine = {
  hasRules: true,
  async load(quads) {
    const store = await open();
    await store.add(quads.map(toRdfQuad));
    return {
      select: async (run) =>
        (await store.select(run.text, optionsOf(run)).toArray()).map((row) =>
          mapValues(row, (value) => fromRdf(toTerm(value))),
        ),
      ask: (run) => store.ask(run.text, optionsOf(run)),
      construct: async (run) =>
        (await store.construct(run.text, optionsOf(run)).toArray()).map(quadratToRdf).map(fromRdfQuad),
      update: (run) => store.update(run.text, optionsOf(run)),
      quads: async () => (await store.match({}).toArray()).map(quadratToRdf).map(fromRdfQuad),
      close: () => store.close(),
    };
  },
};
