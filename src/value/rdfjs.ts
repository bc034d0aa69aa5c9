import type * as RDF from '@rdfjs/types';
import { DataFactory } from 'rdf-data-factory';
import { type GraphInput, isDefaultGraph, isQuadInput, type QuadInput, toQuad, toValue } from './convert.ts';
import { datatypeOf, lexicalForm } from './literal.ts';
import type {
  BlankValue,
  DefaultGraph,
  IriValue,
  Literal,
  Quad,
  Triple,
  TripleValue,
  Value,
} from './value.ts';

/** @internal */
export const factory: RDF.DataFactory = new DataFactory();

/** The type of the RDF/JS term that `toTerm` gives for a type of input. */
export type TermOf<Input> = Input extends IriValue | RDF.NamedNode | URL
  ? RDF.NamedNode
  : Input extends BlankValue | RDF.BlankNode
    ? RDF.BlankNode
    : Input extends Literal | RDF.Literal | string | number | bigint | boolean | Date | Uint8Array
      ? RDF.Literal
      : Input extends TripleValue | QuadInput
        ? RDF.Quad
        : Input extends DefaultGraph | RDF.DefaultGraph
          ? RDF.DefaultGraph
          : RDF.Term;

function termOf<V extends Value | DefaultGraph>(value: V): TermOf<V>;
function termOf(value: Value | DefaultGraph): RDF.Term {
  switch (value.kind) {
    case 'default':
      return factory.defaultGraph();
    case 'iri':
      return factory.namedNode(value.value);
    case 'blank':
      return factory.blankNode(value.value);
    case 'triple':
      return toRdfQuad(value.value);
    case 'lang':
      return factory.literal(value.value, { language: value.language, direction: value.direction });
    default:
      return factory.literal(lexicalForm(value), factory.namedNode(datatypeOf(value)));
  }
}

/** The RDF/JS term of a value or of the default graph, or the RDF/JS quad of a quad. */
export function toTerm<Input extends GraphInput | QuadInput>(input: Input): TermOf<Input>;
export function toTerm(input: GraphInput | QuadInput): RDF.Term {
  if (isQuadInput(input)) return toRdfQuad(toQuad(input));
  return isDefaultGraph(input) ? factory.defaultGraph() : termOf(toValue(input));
}

/** The RDF/JS quad of a quad or triple that is known to be valid. */
export function toRdfQuad(quad: Triple | Quad): RDF.Quad {
  const graph = 'graph' in quad ? termOf(quad.graph) : undefined;
  return factory.quad(termOf(quad.subject), termOf(quad.predicate), termOf(quad.object), graph);
}
