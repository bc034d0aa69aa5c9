/** From the terms that a script writes to those of a store. */
import { blank, iri, lang, string, typed } from '../../value/construct.ts';
import { resolveIri } from '../../value/iri.ts';
import { parseValue } from '../../value/parse-value.ts';
import type { Value } from '../../value/value.ts';

/** What a value is for. A `constant` is compared with or emitted, and need not be in the store. */
export type Place = 'start' | 'node' | 'predicate' | 'graph' | 'constant';

/** The constructors give values as they are written, which only `stored` is sure to make valid. */
export interface Terms {
  readonly isCayley: boolean;
  iri(reference: string): Value;
  blank(label: string): Value;
  typed(lexical: string, datatype: string): Value;
  raw(text: string): Value;
  /** At least one. */
  stored(written: Value, place: Place): Value[];
}

/** For a store whose terms are what they were in its documents. */
export function plainTerms(base: string | undefined): Terms {
  return {
    isCayley: false,
    iri: (reference) => iri(base === undefined ? reference : resolveIri(reference, base)),
    blank,
    typed,
    raw: parseValue,
    stored: (written) => [written],
  };
}

/** A string is an IRI, a blank node or a literal if it is written as one, and otherwise plain text. */
export function valueOfText(text: string, terms: Terms): Value {
  if (text.startsWith('<') && text.endsWith('>') && text.length > 2) return terms.iri(text.slice(1, -1));
  if (text.startsWith('_:')) return terms.blank(text.slice(2));
  const close = text.startsWith('"') ? text.lastIndexOf('"') : 0;
  const [, datatype, language, direction] =
    (close > 0 && /^(?:\^\^<(.*)>|@([A-Za-z0-9-]+?)(?:--(ltr|rtl))?)$/.exec(text.slice(close + 1))) || [];
  if (datatype !== undefined) return terms.typed(text.slice(1, close), datatype);
  return language
    ? lang(text.slice(1, close), language, direction as 'ltr' | 'rtl' | undefined)
    : string(text);
}
