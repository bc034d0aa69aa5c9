import { iri } from '../../value/construct.ts';

const RDF = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#';

export const RDF_FIRST = iri(`${RDF}first`);
export const RDF_JSON = iri(`${RDF}JSON`);
export const RDF_NIL = iri(`${RDF}nil`);
export const RDF_REST = iri(`${RDF}rest`);
export const RDF_TYPE = iri(`${RDF}type`);
