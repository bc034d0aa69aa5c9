/** RDF terms, quads and rows. A term's `key` is its text in N-Quads, so equal keys mean the same term. */
export const XSD = 'http://www.w3.org/2001/XMLSchema#';
export const RDF = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#';

export interface Resource {
  readonly kind: 'iri' | 'blank';
  readonly key: string;
  readonly text: string;
}

export interface Literal {
  readonly kind: 'literal';
  readonly key: string;
  readonly text: string;
  readonly datatype: string;
  readonly language: string;
  readonly xsdType: string | undefined;
}

export interface Triple {
  readonly subject: Term;
  readonly predicate: Term;
  readonly object: Term;
}

export interface TripleTerm extends Triple {
  readonly kind: 'triple';
  readonly key: string;
}

export type Term = Resource | Literal | TripleTerm;

export interface Quad extends Triple {
  /** Absent for the default graph. */
  readonly graph?: Term | undefined;
}

/** Terms by the names of their variables. Unbound ones are absent. */
export type Row = Readonly<Record<string, Term>>;

export const iri = (text: string): Resource => ({ kind: 'iri', key: `<${text}>`, text });
export const blank = (text: string): Resource => ({ kind: 'blank', key: `_:${text}`, text });

export function literal(text: string, datatype: string, language = ''): Literal {
  const suffix = language ? `@${language}` : `^^<${datatype}>`;
  const xsdType = datatype.startsWith(XSD) ? datatype.slice(XSD.length) : undefined;
  return { kind: 'literal', key: JSON.stringify(text) + suffix, text, datatype, language, xsdType };
}

export const xsd = (type: string, text: string): Literal => literal(text, XSD + type);
export const integer = (value: number | bigint): Literal => xsd('integer', String(value));
const [TRUE, FALSE] = [xsd('boolean', 'true'), xsd('boolean', 'false')];
export const boolean = (value: boolean): Literal => (value ? TRUE : FALSE);
export const string = (text: string, language = ''): Literal =>
  literal(text, language ? `${RDF}langString` : `${XSD}string`, language);

export function tripleTerm({ subject, predicate, object }: Triple): TripleTerm {
  const key = `<<( ${subject.key} ${predicate.key} ${object.key} )>>`;
  return { kind: 'triple', key, subject, predicate, object };
}

export const REIFIES = iri(`${RDF}reifies`);
export const TYPE = iri(`${RDF}type`);

/** The local name of a literal's datatype, if that is one of XML Schema's. */
export const xsdTypeOf = (term: Term | undefined): string | undefined =>
  term?.kind === 'literal' ? term.xsdType : undefined;

export const isString = (term: Term | undefined): term is Literal => xsdTypeOf(term) === 'string';

/** Whether it is a string, with a language tag or without. */
export const isText = (term: Term | undefined): term is Literal =>
  term?.kind === 'literal' && (term.language !== '' || term.datatype === `${XSD}string`);

export function booleanOf(term: Term | undefined): boolean | undefined {
  if (term?.kind !== 'literal' || xsdTypeOf(term) !== 'boolean') return undefined;
  return /^(true|false|1|0)$/.test(term.text) ? term.text === 'true' || term.text === '1' : undefined;
}

export const isLegal = ({ subject, predicate }: Triple): boolean =>
  (subject.kind === 'iri' || subject.kind === 'blank') && predicate.kind === 'iri';

/** The label of every blank node in generated data starts with this, and that of no new blank node does. */
export const STORED_BLANK = 'stored';

export const isNewBlank = (term: Term): boolean =>
  term.kind === 'blank' && !term.text.startsWith(STORED_BLANK);

export const keyOfQuad = ({ subject, predicate, object, graph }: Quad): string =>
  `${subject.key} ${predicate.key} ${object.key}${graph ? ` ${graph.key}` : ''}`;

export const keyOfRow = (row: Row): string =>
  Object.keys(row)
    .sort()
    .map((name) => `?${name}=${row[name].key}`)
    .join(' ');

export function restrict(row: Row, names: readonly string[]): Row {
  const kept: Record<string, Term> = {};
  for (const name of names) if (row[name]) kept[name] = row[name];
  return kept;
}

export function areCompatible(left: Row, right: Row): boolean {
  for (const name in right) if (left[name] && left[name].key !== right[name].key) return false;
  return true;
}

/** The union of two rows, or nothing if they are not compatible. */
export const merge = (left: Row, right: Row): Row | undefined =>
  areCompatible(left, right) ? { ...left, ...right } : undefined;
