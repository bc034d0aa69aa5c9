/** The functions that take RDF terms apart and make new ones. */
import { QuadratError } from '../../errors.ts';
import { blank, iri, lang, typed } from '../../value/construct.ts';
import { triple } from '../../value/convert.ts';
import { hashValue } from '../../value/hash.ts';
import { resolveIri } from '../../value/iri.ts';
import { datatypeOf, lexicalForm } from '../../value/literal.ts';
import { isLiteral, type Value } from '../../value/value.ts';
import { encodeHex } from '../../value/xsd/binary.ts';
import { type Library, plain, type Result, truth } from './function.ts';
import { numericOf } from './numeric.ts';

/** A term that a store would refuse is a type error. */
function ifValid(make: () => Value): Result {
  try {
    return make();
  } catch (error) {
    if (error instanceof QuadratError && error.code === 'INVALID_VALUE') return undefined;
    throw error;
  }
}

function languageString(text: Value, language: Value, direction?: Value): Result {
  if (text.kind !== 'string' || language.kind !== 'string') return undefined;
  if (!direction) return ifValid(() => lang(text.value, language.value));
  const name = direction.kind === 'string' ? direction.value : undefined;
  return name === 'ltr' || name === 'rtl' ? ifValid(() => lang(text.value, language.value, name)) : undefined;
}

function languageMatches(tag: Value, range: Value): Result {
  if (tag.kind !== 'string' || range.kind !== 'string') return undefined;
  if (range.value === '*') return truth(tag.value !== '');
  return truth(`${tag.value.toLowerCase()}-`.startsWith(`${range.value.toLowerCase()}-`));
}

export const TERM_FUNCTIONS: Library = {
  isiri: (value) => truth(value.kind === 'iri'),
  isblank: (value) => truth(value.kind === 'blank'),
  isliteral: (value) => truth(isLiteral(value)),
  isnumeric: (value) => truth(numericOf(value) !== undefined),
  istriple: (value) => truth(value.kind === 'triple'),
  haslang: (value) => truth(value.kind === 'lang'),
  haslangdir: (value) => truth(value.kind === 'lang' && value.direction !== undefined),
  str: (value) =>
    isLiteral(value) ? plain(lexicalForm(value)) : value.kind === 'iri' ? plain(value.value) : undefined,
  lang: (value) => (isLiteral(value) ? plain(value.kind === 'lang' ? value.language : '') : undefined),
  langdir: (value) =>
    isLiteral(value) ? plain((value.kind === 'lang' && value.direction) || '') : undefined,
  langmatches: languageMatches,
  datatype: (value) => (isLiteral(value) ? { kind: 'iri', value: datatypeOf(value) } : undefined),
  iri: (value, base?: Value) => {
    if (value.kind !== 'string') return value.kind === 'iri' ? value : undefined;
    return ifValid(() => iri(base?.kind === 'iri' ? resolveIri(value.value, base.value) : value.value));
  },
  /** `row` is a blank node of the row's own, so that one name gives one node within it, and only there. */
  bnode: (name?: Value, row?: Value) => {
    if (!name) return blank();
    return name.kind === 'string'
      ? blank(`${row?.value}_${encodeHex(hashValue(name).subarray(0, 16))}`)
      : undefined;
  },
  strdt: (text, datatype) =>
    text.kind === 'string' && datatype.kind === 'iri'
      ? ifValid(() => typed(text.value, datatype))
      : undefined,
  strlang: languageString,
  strlangdir: languageString,
  uuid: () => ({ kind: 'iri', value: `urn:uuid:${crypto.randomUUID()}` }),
  struuid: () => plain(crypto.randomUUID()),
  triple: (subject, predicate, object) => ifValid(() => triple(subject, predicate, object)),
  subject: (value) => (value.kind === 'triple' ? value.value.subject : undefined),
  predicate: (value) => (value.kind === 'triple' ? value.value.predicate : undefined),
  object: (value) => (value.kind === 'triple' ? value.value.object : undefined),
};
