/** Short names for IRIs. */
import { RDF, XSD } from './term.ts';

/** Namespaces by prefix. */
export type Prefixes = ReadonlyMap<string, string>;

const STANDARD: Prefixes = new Map([
  ['rdf', RDF],
  ['rdfs', 'http://www.w3.org/2000/01/rdf-schema#'],
  ['xsd', XSD],
]);

/** The IRI as a prefix with its colon and a local name, if SPARQL would read that back as the same IRI. */
function prefixed(iri: string, prefixes: Prefixes): [string, string] | undefined {
  for (const [prefix, namespace] of prefixes) {
    const local = iri.slice(namespace.length);
    if (iri.startsWith(namespace) && /^\w(?:[\w.-]*[\w-])?$/.test(local)) return [`${prefix}:`, local];
  }
  return undefined;
}

/** The IRI as a query would spell it. */
export function sparqlName(iri: string, prefixes: Prefixes): string {
  return prefixed(iri, prefixes)?.join('') ?? `<${iri}>`;
}

/** The last part of an IRI, which is never empty. */
export function localName(iri: string): string {
  const stem = iri.slice(0, -1);
  return iri.slice(Math.max(...['/', '#', ':'].map((mark) => stem.lastIndexOf(mark))) + 1);
}

/** The IRI for the eye: a prefix or the namespace in full, and the rest. */
export function displayName(iri: string, prefixes: Prefixes): [string, string] {
  const local = localName(iri);
  return prefixed(iri, new Map([...STANDARD, ...prefixes])) ?? [iri.slice(0, -local.length), local];
}
