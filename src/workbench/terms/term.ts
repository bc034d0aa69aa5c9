/** RDF terms as SPARQL's JSON results give them. A literal's text is never parsed or respelled. */

export interface Resource {
  readonly type: 'uri' | 'bnode';
  readonly value: string;
}

export interface Literal {
  readonly type: 'literal';
  readonly value: string;
  readonly datatype?: string;
  readonly 'xml:lang'?: string;
  readonly 'its:dir'?: string;
}

export interface Triple {
  readonly subject: Term;
  readonly predicate: Term;
  readonly object: Term;
}

export type Term = Resource | Literal | { readonly type: 'triple'; readonly value: Triple };

export const XSD = 'http://www.w3.org/2001/XMLSchema#';
export const RDF = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#';

export const iri = (value: string): Resource => ({ type: 'uri', value });

export function isResource(term: Term | undefined): term is Resource {
  return term?.type === 'uri' || term?.type === 'bnode';
}

/** The language tag with its direction, such as `ar--rtl`. */
export function tagOf(literal: Literal): string | undefined {
  return literal['its:dir'] ? `${literal['xml:lang']}--${literal['its:dir']}` : literal['xml:lang'];
}

/** The term in N-Quads syntax, which also serves as its identity. */
export function formatTerm(term: Term): string {
  switch (term.type) {
    case 'uri':
      return `<${term.value}>`;
    case 'bnode':
      return `_:${term.value}`;
    case 'literal': {
      const tag = tagOf(term);
      return JSON.stringify(term.value) + (tag ? `@${tag}` : term.datatype ? `^^<${term.datatype}>` : '');
    }
    case 'triple': {
      const { subject, predicate, object } = term.value;
      return `<<( ${[subject, predicate, object].map(formatTerm).join(' ')} )>>`;
    }
  }
}

/** Whether the term is small enough to stand in a link, or in a request with many others. */
export function isSmall(term: Term): boolean {
  return term.type !== 'literal' || term.value.length <= 2000;
}
