/** Which prefixes a document declares, and how it uses them. */
import type { Prefixes } from '../value/prefix.ts';
import { XSD } from '../value/xsd/datatypes.ts';

/** Those of `quadrat/vocab`. */
export const COMMON_PREFIXES: Prefixes = {
  dcterms: 'http://purl.org/dc/terms/',
  foaf: 'http://xmlns.com/foaf/0.1/',
  owl: 'http://www.w3.org/2002/07/owl#',
  rdf: 'http://www.w3.org/1999/02/22-rdf-syntax-ns#',
  rdfs: 'http://www.w3.org/2000/01/rdf-schema#',
  schema: 'https://schema.org/',
  skos: 'http://www.w3.org/2004/02/skos/core#',
  xsd: XSD,
};

// The grammar of RFC 3987, less the spaces of Unicode, which jsonld.js refuses.
const UCS = '\\u00A0-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFEF\\u{10000}-\\u{DFFFD}\\u{E1000}-\\u{EFFFD}';
const run = (others: string): string =>
  `(?:(?![\\s\\p{NChar}])[\\w.~!$&'()*+,;=${UCS}${others}-]|%[\\dA-Fa-f]{2})*`;
const AUTHORITY = `//(?:${run(':')}@)?(?:\\[[\\dA-Fa-f:.]+\\]|${run('')})(?::\\d*)?(?=[/?#]|$)`;
const STRICT_IRI = new RegExp(
  `^[A-Za-z][A-Za-z\\d+.-]*:(?:${AUTHORITY}|(?!//))${run(':@/?')}(?:#${run(':@/?')})?$`,
  'u',
);

/** Turtle allows these names, but serd and n3 take their start for a literal. */
const LIKE_A_BOOLEAN = /^(?:true|false)(?!\p{L})/u;

export function prefixesWhere(
  prefixes: Prefixes,
  keep: (name: string, namespace: string) => boolean,
): Prefixes {
  return Object.fromEntries(Object.entries(prefixes).filter(([name, namespace]) => keep(name, namespace)));
}

/** Those that a strict reader accepts. It refuses a whole document for one bad prefix, even an unused one. */
export function strictPrefixes(prefixes: Prefixes): Prefixes {
  return prefixesWhere(
    prefixes,
    (name, namespace) => STRICT_IRI.test(namespace) && !LIKE_A_BOOLEAN.test(name),
  );
}

/** Adds each common prefix whose name and namespace are both free. */
export function withCommonPrefixes(prefixes: Prefixes): Prefixes {
  const taken = new Set(Object.values(prefixes));
  const common = prefixesWhere(COMMON_PREFIXES, (_, namespace) => !taken.has(namespace));
  return { ...common, ...prefixes };
}

/** Gives `prefix:rest` for an IRI, by the longest namespace that starts it and whose result `fits`. */
export function abbreviator(
  prefixes: Prefixes,
  fits: (name: string, rest: string) => boolean = () => true,
): (iri: string) => string | undefined {
  const names = new Map(Object.entries(prefixes).map(([name, namespace]) => [namespace, name]));
  const lengths = [...new Set([...names.keys()].map(({ length }) => length))].sort((a, b) => b - a);
  return (iri) => {
    for (const length of lengths) {
      const name = length <= iri.length ? names.get(iri.slice(0, length)) : undefined;
      // With two slashes it would be taken for a whole IRI.
      if (name !== undefined && !iri.startsWith('//', length) && fits(name, iri.slice(length)))
        return `${name}:${iri.slice(length)}`;
    }
    return undefined;
  };
}
