/** The graphs that a request sees. */
import { distinctBy, groupBy, isPresent } from './lists.ts';
import type { From } from './syntax.ts';
import { keyOfQuad, type Quad, type Term, type Triple } from './terms.ts';

type Place = keyof Triple;

/** A set of triples. */
export class Graph {
  readonly triples: readonly Triple[];
  readonly #byPlace: Partial<Record<Place, Map<string, Triple[]>>> = {};

  constructor(triples: readonly Triple[]) {
    this.triples = triples;
  }

  having(place: Place, term: Term): readonly Triple[] {
    this.#byPlace[place] ??= groupBy(this.triples, (triple) => triple[place].key);
    return this.#byPlace[place].get(term.key) ?? [];
  }

  nodes(): Term[] {
    return distinctBy(
      this.triples.flatMap(({ subject, object }) => [subject, object]),
      ({ key }) => key,
    );
  }

  hasNode(term: Term): boolean {
    return this.having('subject', term).length + this.having('object', term).length > 0;
  }
}

export interface NamedGraph {
  readonly name: Term;
  readonly graph: Graph;
}

export interface Dataset {
  readonly defaultGraph: Graph;
  readonly named: readonly NamedGraph[];
}

export interface GraphChoice {
  readonly from?: From | undefined;
  readonly with?: Term | undefined;
  readonly unionGraph?: boolean | undefined;
}

const unionOf = (graphs: readonly Graph[]): Graph =>
  new Graph(
    distinctBy(
      graphs.flatMap(({ triples }) => triples),
      (triple) => keyOfQuad({ ...triple, graph: undefined }),
    ),
  );

const stored = new WeakMap<readonly Quad[], Dataset>();

function storedDataset(quads: readonly Quad[]): Dataset {
  const dataset = stored.get(quads) ?? {
    defaultGraph: new Graph(quads.filter(({ graph }) => !graph)),
    named: [...groupBy(quads, ({ graph }) => graph?.key ?? '').values()]
      .map((triples) => triples[0].graph && { name: triples[0].graph, graph: new Graph(triples) })
      .filter(isPresent),
  };
  stored.set(quads, dataset);
  return dataset;
}

export function datasetOf(quads: readonly Quad[], choice: GraphChoice): Dataset {
  const { defaultGraph, named } = storedDataset(quads);
  const among = (names: readonly Term[]) =>
    named.filter(({ name }) => names.some(({ key }) => key === name.key));
  const merged = (names: readonly Term[]) => unionOf(among(names).map(({ graph }) => graph));
  const { from } = choice;
  if (from && from.merged.length + from.named.length > 0)
    return { defaultGraph: merged(from.merged), named: among(from.named) };
  if (choice.with) return { defaultGraph: merged([choice.with]), named };
  if (choice.unionGraph)
    return { defaultGraph: unionOf([defaultGraph, ...named.map(({ graph }) => graph)]), named };
  return { defaultGraph, named };
}
