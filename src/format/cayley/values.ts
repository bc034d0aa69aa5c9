/** What Cayley's terms become in RDF. `docs/cayley.md` gives the rules. */

import { isBlankLabel } from '../../value/blank-label.ts';
import { blank, bool, float, iri, typed } from '../../value/construct.ts';
import { hasScheme, resolveIri } from '../../value/iri.ts';
import { formatTerm } from '../../value/term-syntax.ts';
import type { BlankValue, IriValue, Value } from '../../value/value.ts';
import { encodeHex } from '../../value/xsd/binary.ts';
import { DATATYPE, XSD } from '../../value/xsd/datatypes.ts';

/** What the IRIs start with that stand for a relative IRI, a string, and any other term. */
export const STEMS = { name: 'urn:cayley:', string: 'urn:cayley-string:', term: 'urn:cayley-term:' } as const;

/** The prefixes by which a store remembers that it has names from Cayley, and the base that they were given. */
export const MARKS = { name: 'cayley-name', base: 'cayley-base' } as const;

const SCHEMA = 'http://schema.org/';

export const NAMESPACES = new Map([
  ['rdf', 'http://www.w3.org/1999/02/22-rdf-syntax-ns#'],
  ['rdfs', 'http://www.w3.org/2000/01/rdf-schema#'],
  ['owl', 'http://www.w3.org/2002/07/owl#'],
  ['xsd', XSD],
  ['schema', SCHEMA],
]);

/** What older releases called their native datatypes. */
const OLD_DATATYPES = new Map([
  [`${SCHEMA}Integer`, DATATYPE.integer],
  [`${SCHEMA}Float`, DATATYPE.double],
  [`${SCHEMA}Boolean`, DATATYPE.boolean],
  [`${SCHEMA}DateTime`, DATATYPE.dateTime],
  [`${SCHEMA}Text`, DATATYPE.string],
]);

function escaped(text: string): string {
  return text.replace(/[\0- <>"{}|^`\\]/g, encodeURIComponent);
}

/** The IRI that stands between angle brackets, which is written raw and may be relative or prefixed. */
export function cayleyIri(written: string, base: string | undefined): IriValue {
  const text = escaped(written);
  if (!hasScheme(text)) {
    return iri(
      base === undefined ? STEMS.name + escaped(written.replaceAll('%', '%25')) : resolveIri(text, base),
    );
  }
  const colon = text.indexOf(':');
  const namespace = NAMESPACES.get(text.slice(0, colon));
  return iri(namespace === undefined ? text : namespace + text.slice(colon + 1));
}

export function cayleyBlank(name: string, labelPrefix: string): BlankValue {
  return blank(
    labelPrefix + (isBlankLabel(name) ? name : `cayley-${encodeHex(new TextEncoder().encode(name))}`),
  );
}

/** Go's spellings of native values become ours. Any other spelling stays. */
export function cayleyLiteral(lexical: string, written: string): Value {
  const datatype = OLD_DATATYPES.get(written) ?? written;
  if (datatype === DATATYPE.boolean && /^(?:True|False)$/.test(lexical)) return bool(lexical === 'True');
  if (datatype === DATATYPE.double && /^[+-]Inf$/.test(lexical)) return float(Number(`${lexical}inity`));
  const isGoDouble = datatype === DATATYPE.double && /^-?\d(?:\.\d{1,16})?E[+-]\d{2,3}$/.test(lexical);
  return isGoDouble && Number.isFinite(Number(lexical)) ? float(Number(lexical)) : typed(lexical, datatype);
}

/** The IRI that stands for a value in a place where RDF does not allow it. It spells the value out. */
export function standIn(value: Value): IriValue {
  return value.kind === 'string'
    ? iri(STEMS.string + encodeURIComponent(value.value))
    : iri(STEMS.term + encodeURIComponent(formatTerm(value)));
}

/** Whether only the dialect makes such an IRI. */
export function isMadeByDialect(text: string): boolean {
  return Object.values(STEMS).some((stem) => text.startsWith(stem));
}
