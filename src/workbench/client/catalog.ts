/** The store's commonest predicates, classes and graphs. */
import { localName } from '../terms/names.ts';
import { type Literal, RDF, type Resource, type Term } from '../terms/term.ts';
import { currentInfo } from './info.ts';
import { select } from './query.ts';

export interface Tally<Counted extends Term = Term> {
  readonly term: Counted;
  readonly count: number;
}

export const MAX_TALLIES = 1000;

async function tally<Counted extends Term>(pattern: string): Promise<Tally<Counted>[]> {
  const text = `SELECT ?term (COUNT(*) AS ?count) { ${pattern} }
    GROUP BY ?term ORDER BY DESC(?count) ?term LIMIT ${MAX_TALLIES}`;
  const rows = await select<{ term: Counted; count: Literal }>({
    language: 'sparql',
    text,
    unionGraph: true,
  });
  return rows.map(({ term, count }) => ({ term, count: Number(count.value) }));
}

/** Keeps a result until the store is known to have changed. A failure is not kept. */
function perVersion<T>(load: () => Promise<T>): () => Promise<T> {
  let kept: { version: number; result: Promise<T> } | undefined;
  return async () => {
    const { version } = (await currentInfo()).stats;
    if (kept?.version !== version) {
      kept = { version, result: load() };
      kept.result.catch(() => {
        kept = undefined;
      });
    }
    return kept.result;
  };
}

export const predicates = perVersion(() => tally<Resource>('?s ?term ?o'));

export const namedGraphs = perVersion(() => tally<Resource>('GRAPH ?term { ?s ?p ?o }'));

async function predicatesCalled(name: RegExp): Promise<string[]> {
  return (await predicates()).map(({ term }) => term.value).filter((iri) => name.test(localName(iri)));
}

/** The predicates whose objects name their subjects, the commonest first. */
export const labelPredicates = (): Promise<string[]> => predicatesCalled(/^(?:label|prefLabel|name|title)$/);

/** `rdf:type`, or in data without it another predicate that is called `type`. */
export async function typePredicate(): Promise<string> {
  const candidates = await predicatesCalled(/^type$/);
  return candidates.find((iri) => iri === `${RDF}type`) ?? candidates[0] ?? `${RDF}type`;
}

export const classes = perVersion(async () => tally(`?s <${await typePredicate()}> ?term`));
