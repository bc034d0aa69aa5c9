import { excerpt } from '../errors.ts';
import { invalidValue } from './construct.ts';
import { toValue, type ValueInput } from './convert.ts';
import { datatypeOf, lexicalForm } from './literal.ts';
import type { LangValue, Value } from './value.ts';

const UNESCAPED: Readonly<Record<string, string>> = {
  b: '\b',
  t: '\t',
  n: '\n',
  f: '\f',
  r: '\r',
  '"': '"',
  "'": "'",
  '\\': '\\',
};

const ESCAPED = new Map(Object.entries(UNESCAPED).map(([letter, character]) => [character, `\\${letter}`]));

// biome-ignore lint/suspicious/noControlCharactersInRegex: canonical N-Quads escapes exactly these.
const NEEDS_ESCAPE = /["\\\x00-\x1f\x7f\ufffe\uffff]/g;

/** Text as canonical N-Quads writes it between quotes. */
export function escapeText(text: string): string {
  return text.replace(
    NEEDS_ESCAPE,
    (character) =>
      ESCAPED.get(character) ?? `\\u${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`,
  );
}

/**
 * Undoes the escapes of N-Quads. An IRI may hold only `\u` and `\U`.
 *
 * @throws `INVALID_VALUE` for an unknown escape, or one that names no character.
 */
export function unescapeText(text: string, within: 'literal' | 'iri'): string {
  return text.replace(/\\(?:u([0-9A-Fa-f]{4})|U([0-9A-Fa-f]{8})|(.?))/gs, (sequence, short, long, letter) => {
    if (letter === undefined) {
      const code = Number.parseInt(short ?? long, 16);
      if (code <= 0x10ffff && (code < 0xd800 || code > 0xdfff)) return String.fromCodePoint(code);
      throw invalidValue(`The escape ${sequence} names no character.`);
    }
    if (within === 'literal' && Object.hasOwn(UNESCAPED, letter)) return UNESCAPED[letter];
    throw invalidValue(
      `${excerpt(sequence)} is not a valid escape in ${within === 'iri' ? 'an IRI' : 'a literal'}.`,
    );
  });
}

/** What follows the `@` of a language string: `tag` or `tag--direction`. */
export function languageSuffix({ language, direction }: LangValue): string {
  return direction ? `${language}--${direction}` : language;
}

/** `formatValue` for a value that is known to be valid. */
export function formatTerm(value: Value): string {
  switch (value.kind) {
    case 'iri':
      return `<${value.value}>`;
    case 'blank':
      return `_:${value.value}`;
    case 'string':
      return `"${escapeText(value.value)}"`;
    case 'lang':
      return `"${escapeText(value.value)}"@${languageSuffix(value)}`;
    case 'triple': {
      const { subject, predicate, object } = value.value;
      return `<<( ${formatTerm(subject)} ${formatTerm(predicate)} ${formatTerm(object)} )>>`;
    }
    default:
      return `"${escapeText(lexicalForm(value))}"^^<${datatypeOf(value)}>`;
  }
}

/** A value as a canonical N-Quads term, such as `<urn:x>` or `"chat"@fr`. */
export function formatValue(input: ValueInput): string {
  return formatTerm(toValue(input));
}
