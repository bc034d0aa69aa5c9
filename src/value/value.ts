/** Raw bytes. In RDF they are an `xsd:base64Binary` literal. */
export interface BytesValue {
  readonly kind: 'bytes';
  readonly value: Uint8Array;
}

/** An absolute IRI. */
export interface IriValue {
  readonly kind: 'iri';
  readonly value: string;
}

/** A blank node. `value` is its label, without `_:`. */
export interface BlankValue {
  readonly kind: 'blank';
  readonly value: string;
}

/** Text, an `xsd:string`. */
export interface StringValue {
  readonly kind: 'string';
  readonly value: string;
}

/** Text in a language. The tag is in lower case. */
export interface LangValue {
  readonly kind: 'lang';
  readonly value: string;
  readonly language: string;
  readonly direction?: 'ltr' | 'rtl';
}

/** Any literal that no other kind would spell this way, kept as written even if ill-formed. */
export interface TypedValue {
  readonly kind: 'typed';
  readonly value: string;
  readonly datatype: string;
}

/** An `xsd:integer` of any size. */
export interface IntValue {
  readonly kind: 'int';
  readonly value: bigint;
}

/** An `xsd:double`. */
export interface FloatValue {
  readonly kind: 'float';
  readonly value: number;
}

/** An `xsd:boolean`. */
export interface BoolValue {
  readonly kind: 'bool';
  readonly value: boolean;
}

/** An `xsd:dateTime` in UTC, to the millisecond. */
export interface TimeValue {
  readonly kind: 'time';
  readonly value: Date;
}

/** An RDF 1.2 triple term: a statement used as an object. */
export interface TripleValue {
  readonly kind: 'triple';
  readonly value: Triple;
}

export type NativeLiteral = BytesValue | IntValue | FloatValue | BoolValue | TimeValue;

/** The values that are literals in RDF. */
export type Literal = NativeLiteral | StringValue | LangValue | TypedValue;

/** The values that can be a subject or name a graph. */
export type Resource = IriValue | BlankValue;

/** Anything that a store can hold, told apart by `kind`. Values and RDF terms map one to one. */
export type Value = Resource | Literal | TripleValue;

/** The graph of the quads that name none. */
export interface DefaultGraph {
  readonly kind: 'default';
}

/** A statement. */
export interface Triple {
  readonly subject: Resource;
  readonly predicate: IriValue;
  readonly object: Value;
}

/** A statement in a graph. */
export interface Quad extends Triple {
  readonly graph: Resource | DefaultGraph;
}

/** The graph of the quads that name none. */
export const defaultGraph: DefaultGraph = Object.freeze({ kind: 'default' });

/** The byte that precedes each kind's payload, in its hash and on disk. */
export const TYPE_ID = {
  bytes: 0x00,
  iri: 0x01,
  blank: 0x02,
  string: 0x03,
  lang: 0x04,
  typed: 0x05,
  int: 0x06,
  float: 0x07,
  bool: 0x08,
  time: 0x09,
  triple: 0x0a,
} as const satisfies Record<Value['kind'], number>;

/** The most bytes that one value's payload may have. */
export const MAX_VALUE_BYTES = 128 * 1024 * 1024;

/** How deep triple terms may nest. */
export const MAX_TRIPLE_DEPTH = 128;

export function isResource(value: Value | DefaultGraph): value is Resource {
  return value.kind === 'iri' || value.kind === 'blank';
}

export function isLiteral(value: Value): value is Literal {
  return !isResource(value) && value.kind !== 'triple';
}
