import type * as RDF from '@rdfjs/types';
import { describeInput, excerpt, QuadratError } from '../errors.ts';
import {
  blank,
  bool,
  bytes,
  float,
  int,
  invalidValue,
  iri,
  isDate,
  isUint8Array,
  lang,
  string,
  time,
  typed,
} from './construct.ts';
import {
  type DefaultGraph,
  defaultGraph,
  type IriValue,
  isResource,
  MAX_TRIPLE_DEPTH,
  type Quad,
  type Resource,
  type TripleValue,
  type Value,
} from './value.ts';

/** Anything that stands for a value. A JavaScript string is always text, never an IRI. */
export type ValueInput = Value | RDF.Term | string | number | bigint | boolean | Date | Uint8Array | URL;

/** Anything that stands for a graph. */
export type GraphInput = ValueInput | DefaultGraph;

interface TripleInput {
  readonly subject: ValueInput;
  readonly predicate: ValueInput;
  readonly object: ValueInput;
}

/** A quad of ours, an RDF/JS quad, or an object of the same shape. */
export interface QuadInput extends TripleInput {
  readonly graph?: GraphInput | undefined;
}

function notAValue(input: unknown): QuadratError {
  const isList = Array.isArray(input) ? typeof input[0] === 'number' : ArrayBuffer.isView(input);
  return invalidValue(
    `Expected a value, but found ${describeInput(input)}. ` +
      'Give a Value, an RDF/JS term, a string, number, bigint, boolean, Date, Uint8Array or URL.' +
      (isList ? ' For an embedding, give vector(numbers).' : ''),
  );
}

function misplaced(value: Value, place: string, allowed: string): QuadratError {
  const found = value.kind === 'string' ? describeInput(value.value) : `a value of the kind ${value.kind}`;
  const hint = value.kind === 'string' ? ' A JavaScript string is always text: wrap an IRI in iri().' : '';
  return invalidValue(`${place} must be ${allowed}, not ${found}.${hint}`);
}

/** For a place in a search where only an IRI could match, and a string is a slip that would find nothing. */
export function refuseText(input: unknown, place: string): void {
  if (typeof input === 'string') throw misplaced({ kind: 'string', value: input }, place, 'an IRI');
}

function asResource(value: Value, place: string): Resource {
  if (isResource(value)) return value;
  throw misplaced(value, place, 'an IRI or a blank node');
}

function asPredicate(value: Value): IriValue {
  if (value.kind === 'iri') return value;
  throw misplaced(value, 'A predicate', 'an IRI');
}

export function tripleTooDeep(): QuadratError {
  return new QuadratError('LIMIT', `Triple terms may nest at most ${MAX_TRIPLE_DEPTH} deep.`);
}

function nestedTriple(parts: TripleInput, depth: number): TripleValue {
  if (depth >= MAX_TRIPLE_DEPTH) throw tripleTooDeep();
  const subject = asResource(convert(parts?.subject, depth + 1), 'A subject');
  const predicate = asPredicate(convert(parts.predicate, depth + 1));
  return { kind: 'triple', value: { subject, predicate, object: convert(parts.object, depth + 1) } };
}

function normalise(value: Value | DefaultGraph, depth: number): Value {
  switch (value.kind) {
    case 'iri':
      return iri(value.value);
    case 'blank':
      return blank(value.value ?? '');
    case 'string':
      return string(value.value);
    case 'lang':
      return lang(value.value, value.language, value.direction);
    case 'typed':
      return typed(value.value, value.datatype);
    case 'bytes':
      return bytes(value.value);
    case 'int':
      return int(value.value);
    case 'float':
      return float(value.value);
    case 'bool':
      return bool(value.value);
    case 'time':
      return time(value.value);
    case 'triple':
      return nestedTriple(value.value, depth);
    case 'default':
      throw invalidValue('The default graph is not a value. It can stand only as the graph of a quad.');
    default:
      throw notAValue(value satisfies never);
  }
}

function fromTerm(term: RDF.Term, depth: number): Value {
  switch (term.termType) {
    case 'NamedNode':
      return iri(term.value);
    case 'BlankNode':
      return blank(term.value ?? '');
    case 'Literal':
      if (term.language) return lang(term.value, term.language, term.direction || undefined);
      if (term.direction) throw invalidValue('A literal with a direction needs a language tag.');
      return term.datatype ? typed(term.value, term.datatype.value) : string(term.value);
    case 'Quad':
      if (!term.graph || term.graph.termType === 'DefaultGraph') return nestedTriple(term, depth);
      throw invalidValue('A quad in a named graph cannot be a value: a triple term has no graph.');
    case 'Variable':
      throw invalidValue(
        'An RDF/JS term of the type Variable is not a value. To match any, leave the part out.',
      );
    default:
      throw invalidValue(`An RDF/JS term of the type ${excerpt(String(term.termType))} is not a value.`);
  }
}

function convert(input: GraphInput, depth: number): Value {
  switch (typeof input) {
    case 'string':
      return string(input);
    case 'number':
      return Number.isSafeInteger(input) && !Object.is(input, -0) ? int(input) : float(input);
    case 'bigint':
      return int(input);
    case 'boolean':
      return bool(input);
  }
  if (typeof input !== 'object' || input === null) throw notAValue(input);
  if ('kind' in input) return normalise(input, depth);
  if ('termType' in input) return fromTerm(input, depth);
  if (isUint8Array(input)) return bytes(input);
  if (isDate(input)) return time(input);
  if (input instanceof URL) return iri(input.href);
  throw notAValue(input);
}

/**
 * The checked and normalised `Value` that an input stands for. A safe integer is an `int`; `-0` and
 * every other number is a `float`. Bytes and dates are copied.
 *
 * @throws `INVALID_VALUE` for anything that N-Quads could not carry.
 */
export function toValue(input: ValueInput): Value {
  return convert(input, 0);
}

export function isDefaultGraph(input: GraphInput): input is DefaultGraph | RDF.DefaultGraph {
  const graph = input as Partial<DefaultGraph & RDF.DefaultGraph> | null | undefined;
  return graph?.kind === 'default' || graph?.termType === 'DefaultGraph';
}

export function toGraph(input: GraphInput): Resource | DefaultGraph {
  return isDefaultGraph(input) ? defaultGraph : asResource(toValue(input), 'A graph name');
}

/** An RDF 1.2 triple term, for use as an object. */
export function triple(subject: ValueInput, predicate: ValueInput, object: ValueInput): TripleValue {
  return nestedTriple({ subject, predicate, object }, 0);
}

/** The checked quad of an RDF/JS quad, or of any object of that shape. */
export function quad(input: QuadInput): Quad;
/** A checked quad. The subject and graph are IRIs or blank nodes, and the predicate is an IRI. */
export function quad(
  subject: ValueInput,
  predicate: ValueInput,
  object: ValueInput,
  graph?: GraphInput,
): Quad;
export function quad(
  first: ValueInput | QuadInput,
  predicate?: ValueInput,
  object?: ValueInput,
  graph?: GraphInput,
): Quad {
  if (predicate === undefined && isQuadInput(first)) return toQuad(first);
  return checkedQuad(first as ValueInput, predicate as ValueInput, object as ValueInput, graph);
}

function checkedQuad(
  subject: ValueInput,
  predicate: ValueInput,
  object: ValueInput,
  graph: GraphInput = defaultGraph,
): Quad {
  return {
    subject: asResource(toValue(subject), 'A subject'),
    predicate: asPredicate(toValue(predicate)),
    object: toValue(object),
    graph: toGraph(graph),
  };
}

const QUAD_PARTS: readonly string[] = ['subject', 'predicate', 'object', 'graph'];

/** The result of `match` on an n3 store is no quad, though it shows its pattern as `subject` and so on. */
export function isQuadInput(input: unknown): input is QuadInput {
  return typeof input === 'object' && input !== null && 'subject' in input && !('match' in input);
}

/** Refuses what has not the parts of a quad, whatever their values. */
export function checkQuadShape(input: QuadInput): void {
  if (!isQuadInput(input))
    throw invalidValue(`Expected a quad, but found ${describeInput(input)}. Make one with quad().`);
  if (input.predicate === undefined || input.object === undefined) {
    throw invalidValue(
      'A quad needs a subject, a predicate and an object. For a pattern, use match or deleteMatches.',
    );
  }
  // A misspelt graph would send the quad to the default graph.
  const stray =
    input.graph === undefined ? Object.keys(input).find((key) => !QUAD_PARTS.includes(key)) : undefined;
  if (stray !== undefined) throw invalidValue(`A quad has no part "${excerpt(stray)}".`);
}

export function toQuad(input: QuadInput): Quad {
  checkQuadShape(input);
  return checkedQuad(input.subject, input.predicate, input.object, input.graph);
}
