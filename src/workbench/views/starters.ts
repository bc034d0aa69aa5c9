/** Queries to begin with, written from what the store holds. */
import { classes, labelPredicates, namedGraphs, predicates, typePredicate } from '../client/catalog.ts';
import { currentInfo } from '../client/info.ts';
import { type Query, select } from '../client/query.ts';
import { localName, type Prefixes, sparqlName } from '../terms/names.ts';
import { formatTerm, iri, type Term } from '../terms/term.ts';

interface Starter {
  readonly title: string;
  readonly query: Query;
}

const PROBED_PREDICATES = 20;

export class Starters {
  readonly #prefixes: Prefixes;
  readonly #unionGraph: boolean;
  readonly #label: string | undefined;
  readonly #type: string;

  static async open(): Promise<Starters> {
    const [{ prefixes, stats }, [label], type] = await Promise.all([
      currentInfo(),
      labelPredicates(),
      typePredicate(),
    ]);
    return new Starters(prefixes, stats.graphs > 0, label, type);
  }

  private constructor(prefixes: Prefixes, unionGraph: boolean, label: string | undefined, type: string) {
    this.#prefixes = prefixes;
    this.#unionGraph = unionGraph;
    this.#label = label;
    this.#type = type;
  }

  #name(term: Term): string {
    return term.type === 'uri' ? sparqlName(term.value, this.#prefixes) : formatTerm(term);
  }

  #select(head: string, patterns: readonly string[], tail = 'LIMIT 100'): Query {
    const text = `SELECT ${head} {\n${patterns.map((line) => `  ${line}\n`).join('')}}\n${tail}`;
    return { language: 'sparql', text, unionGraph: this.#unionGraph };
  }

  #named(variable: string): string[] {
    return this.#label ? [`OPTIONAL { ${variable} ${this.#name(iri(this.#label))} ?name }`] : [];
  }

  uses(predicate: Term): Query {
    return this.#select('*', [`?subject ${this.#name(predicate)} ?object`]);
  }

  instances(type: Term): Query {
    if (type.type === 'bnode')
      return { language: 'gizmo', text: `g.V("${formatTerm(type)}").in("<${this.#type}>").getLimit(100)` };
    return this.#select('*', [
      `?thing ${this.#name(iri(this.#type))} ${this.#name(type)}`,
      ...this.#named('?thing'),
    ]);
  }

  /** The triples of a named graph, or of the default graph. */
  contents(graph?: Term): Query {
    if (graph?.type === 'bnode') {
      const start = `g.V().labelContext("${formatTerm(graph)}")`;
      return { language: 'gizmo', text: `${start}.tag("subject").out(null, "predicate").getLimit(100)` };
    }
    const triple = '?subject ?predicate ?object';
    const pattern = graph ? `GRAPH ${this.#name(graph)} { ${triple} }` : triple;
    return { ...this.#select('*', [pattern]), unionGraph: false };
  }

  /** A common predicate that leads from one IRI to another, with such an object. */
  async #link(signal: AbortSignal): Promise<Record<string, Term> | undefined> {
    const candidates = (await predicates()).filter(({ term }) => term.value !== this.#type);
    const probes = candidates.slice(0, PROBED_PREDICATES).map(({ term }, rank) => {
      const name = formatTerm(term);
      return `{ SELECT (${name} AS ?p) (${rank} AS ?rank) ?s ?o { ?s ${name} ?o } LIMIT 1 }`;
    });
    const text = `SELECT * { ${probes.join(' UNION ')} FILTER isIRI(?o) } ORDER BY isBlank(?s) ?rank LIMIT 1`;
    return probes.length > 0
      ? (await select({ language: 'sparql', text, unionGraph: true }, signal))[0]
      : undefined;
  }

  #aboutLink(predicate: Term, object: Term): Starter[] {
    const [name, short] = [this.#name(predicate), localName(String(predicate.value))];
    const groups = this.#label ? '?object ?name' : '?object';
    const ranking = this.#select(
      `${groups} (COUNT(*) AS ?count)`,
      [`?subject ${name} ?object`, ...this.#named('?object')],
      `GROUP BY ${groups}\nORDER BY DESC(?count)\nLIMIT 25`,
    );
    const walk = `g.V(${JSON.stringify(formatTerm(object))}).tag("start")\n  .in(${JSON.stringify(formatTerm(predicate))})\n  .getLimit(100)`;
    return [
      { title: `The commonest objects of ${short}`, query: ranking },
      { title: `Follow ${short} backwards, in Gizmo`, query: { language: 'gizmo', text: walk } },
    ];
  }

  async suggestions(signal: AbortSignal): Promise<Starter[]> {
    const [types, [graph], link] = await Promise.all([classes(), namedGraphs(), this.#link(signal)]);
    const starters: Starter[] = types
      .slice(0, 2)
      .flatMap(({ term }) =>
        term.type === 'uri'
          ? { title: `Things of the class ${localName(term.value)}`, query: this.instances(term) }
          : [],
      );
    if (link) starters.push(...this.#aboutLink(link.p, link.o));
    if (this.#label) {
      const patterns = [`?thing ${this.#name(iri(this.#label))} ?text`, 'FILTER CONTAINS(LCASE(?text), "a")'];
      starters.push({ title: `Search by ${localName(this.#label)}`, query: this.#select('*', patterns) });
    }
    if (graph)
      starters.push({
        title: `Inside the graph ${localName(graph.term.value)}`,
        query: this.contents(graph.term),
      });
    return [
      ...starters,
      { title: 'Any hundred triples', query: this.#select('*', ['?subject ?predicate ?object']) },
    ];
  }
}
