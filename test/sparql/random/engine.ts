/** What an engine must offer to be compared with the reference, and the terms in which it does so. */
import type * as RDF from '@rdfjs/types';
import { DataFactory } from 'rdf-data-factory';
import type { Changes } from '../reference/requests.ts';
import type { Options } from '../reference/syntax.ts';
import {
  blank,
  iri,
  literal,
  type Quad,
  type Row,
  type Term,
  type Triple,
  tripleTerm,
} from '../reference/terms.ts';
import type { Dice } from './dice.ts';

/** The dice choose the rewrite rules, or the strain: wild estimates, tiny batches and next to no memory. */
export type Mode = 'as it is' | 'with some rules' | 'under strain' | 'after a like text';

/** One run of one request. */
export interface Run extends Options {
  readonly text: string;
  readonly mode: Mode;
  readonly dice: Dice;
}

export interface LoadedEngine {
  select(run: Run): Promise<Row[]>;
  ask(run: Run): Promise<boolean>;
  construct(run: Run): Promise<Quad[]>;
  /** Gives nothing if the engine does not count its changes. */
  update(run: Run): Promise<Changes | undefined>;
  quads(): Promise<Quad[]>;
  close(): Promise<void>;
}

export interface Engine {
  /** Each case is run in each. */
  readonly modes: readonly Mode[];
  /** Keeps the labels of blank nodes. */
  load(quads: readonly Quad[]): Promise<LoadedEngine>;
}

const factory = new DataFactory<RDF.BaseQuad>();

export function toRdf(term: Term): RDF.Term {
  if (term.kind === 'triple') return toRdfQuad(term);
  if (term.kind === 'literal')
    return factory.literal(term.text, term.language || factory.namedNode(term.datatype));
  return term.kind === 'iri' ? factory.namedNode(term.text) : factory.blankNode(term.text);
}

export const toRdfQuad = ({ subject, predicate, object, graph }: Quad): RDF.Quad =>
  factory.quad(toRdf(subject), toRdf(predicate), toRdf(object), graph && toRdf(graph)) as RDF.Quad;

export function fromRdf(term: RDF.Term): Term {
  if (term.termType === 'Quad') return tripleTerm(fromRdfTriple(term));
  if (term.termType === 'Literal') return literal(term.value, term.datatype.value, term.language);
  return term.termType === 'BlankNode' ? blank(term.value) : iri(term.value);
}

const fromRdfTriple = ({ subject, predicate, object }: RDF.BaseQuad): Triple => ({
  subject: fromRdf(subject),
  predicate: fromRdf(predicate),
  object: fromRdf(object),
});

export function fromRdfQuad(quad: RDF.BaseQuad): Quad {
  const { graph } = quad;
  return { ...fromRdfTriple(quad), graph: graph.termType === 'DefaultGraph' ? undefined : fromRdf(graph) };
}
