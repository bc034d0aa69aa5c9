/** Says in words why an operator or a function has no result for some values. */
import { excerpt } from '../../errors.ts';
import { isIllFormed } from '../../value/datum.ts';
import { datatypeOf, lexicalForm } from '../../value/literal.ts';
import { escapeText, formatTerm } from '../../value/term-syntax.ts';
import { isLiteral, type Value } from '../../value/value.ts';
import { XSD } from '../../value/xsd/datatypes.ts';

const shortened = (iri: string): string =>
  iri.startsWith(XSD) ? `xsd:${excerpt(iri.slice(XSD.length))}` : `<${excerpt(iri)}>`;

const NOUNS = { iri: 'IRI', blank: 'blank node', triple: 'triple term' };

export function describeValue(value: Value | undefined): string {
  if (!value) return 'an unbound value';
  if (!isLiteral(value)) return `the ${NOUNS[value.kind]} ${excerpt(formatTerm(value))}`;
  const text = `"${excerpt(escapeText(lexicalForm(value).slice(0, 41)), 40)}"`;
  if (value.kind === 'string') return `the string ${text}`;
  if (value.kind === 'lang') return `the tagged string ${text}@${excerpt(value.language)}`;
  return `the ${isIllFormed(value) ? 'ill-formed ' : ''}${shortened(datatypeOf(value))} ${text}`;
}

const SIGNS = new Map([
  ['uminus', '-'],
  ['uplus', '+'],
]);

export function mismatch(name: string, args: readonly (Value | undefined)[]): string {
  const sign = SIGNS.get(name) ?? name;
  const what = /^\W/.test(sign)
    ? `The operator ${sign}`
    : name.includes(':')
      ? shortened(name)
      : name.toUpperCase();
  const described = args.slice(0, 4).map(describeValue).join(' and ');
  return `${what} has no result for ${described}. Where that decides, a filter drops the row or a variable stays unbound.`;
}

const textOf = (value: Value): string | undefined =>
  value.kind === 'iri' ? value.value : isLiteral(value) ? lexicalForm(value) : undefined;

/** Whether two values that are not equal would look it to whoever wrote one for the other, as `"20"` and `20`. */
export function lookAlike(a: Value, b: Value): boolean {
  return (a.kind === 'string') !== (b.kind === 'string') && textOf(a) === textOf(b);
}

export function unequalAlike(a: Value, b: Value): string {
  return `The operator = tells ${describeValue(a)} from ${describeValue(b)}. To compare their text, use STR.`;
}

export function neitherTrueNorFalse(value: Value): string {
  return `A condition is ${describeValue(value)}, which is neither true nor false. Compare it with something, or use BOUND.`;
}
