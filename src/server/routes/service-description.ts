/** The SPARQL 1.1 Service Description. */
import { rdf } from '../../../vocab/index.ts';
import { writeQuads } from '../../format/write-quads.ts';
import { blank, iri, type Quad, quad } from '../../index.ts';
import type { Exchange, Reply } from '../exchange.ts';
import { GRAPH_OFFERS, negotiate, RESULT_OFFERS } from '../media.ts';

const SD = 'http://www.w3.org/ns/sparql-service-description#';
const FORMAT = 'http://www.w3.org/ns/formats/';

/** The formats that have a name at the W3C, by ours. */
const FORMAT_NAMES = new Map([
  ['json', 'SPARQL_Results_JSON'],
  ['xml', 'SPARQL_Results_XML'],
  ['csv', 'SPARQL_Results_CSV'],
  ['tsv', 'SPARQL_Results_TSV'],
  ['turtle', 'Turtle'],
  ['ntriples', 'N-Triples'],
  ['nquads', 'N-Quads'],
  ['trig', 'TriG'],
  ['jsonld', 'JSON-LD'],
  ['rdfxml', 'RDF_XML'],
]);

function descriptionOf({ url, settings }: Exchange): Quad[] {
  const service = blank('service');
  const state = (property: string, object: string): Quad => quad(service, iri(SD + property), iri(object));
  const formats = [...RESULT_OFFERS, ...GRAPH_OFFERS].flatMap(({ format }) => FORMAT_NAMES.get(format) ?? []);
  return [
    quad(service, rdf.type, iri(`${SD}Service`)),
    state('endpoint', url.origin + url.pathname),
    state('supportedLanguage', `${SD}SPARQL11Query`),
    ...(settings.readOnly ? [] : [state('supportedLanguage', `${SD}SPARQL11Update`)]),
    ...(settings.unionGraph ? [state('feature', `${SD}UnionDefaultGraph`)] : []),
    state('defaultEntailmentRegime', 'http://www.w3.org/ns/entailment/Simple'),
    ...formats.map((name) => state('resultFormat', FORMAT + name)),
  ];
}

export function describeService(exchange: Exchange): Reply {
  const { format, contentType } = negotiate(exchange.header('accept'), GRAPH_OFFERS);
  const prefixes = { sd: SD, formats: FORMAT };
  return { type: contentType, body: writeQuads([descriptionOf(exchange)], { format, prefixes }) };
}
