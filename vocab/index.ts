/**
 * IRIs by name: the common vocabularies, and `namespace` for your own.
 *
 * ```ts
 * import { namespace, rdf, schema } from 'quadrat/vocab';
 *
 * const ex = namespace('https://example.org/');
 * await store.add(quad(ex('meadow'), rdf.type, schema.Place));
 * ```
 */
export { dcterms } from './dcterms.ts';
export { foaf } from './foaf.ts';
export { type Iri, type Namespace, namespace, type Vocabulary } from './namespace.ts';
export { owl } from './owl.ts';
export { rdf } from './rdf.ts';
export { rdfs } from './rdfs.ts';
export { schema, schemaHttp } from './schema.ts';
export { skos } from './skos.ts';
export { xsd } from './xsd.ts';
