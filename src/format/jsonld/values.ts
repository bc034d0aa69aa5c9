/** The values that names, scalars and value objects stand for. */
import { excerpt } from '../../errors.ts';
import { iri, lang, string } from '../../value/construct.ts';
import { hasScheme, iriProblem } from '../../value/iri.ts';
import type { BlankValue, IriValue, Literal, Resource, Value } from '../../value/value.ts';
import { Fault } from '../fault.ts';
import { absolute, type Context, isKeyword } from './context.ts';
import { type Entries, type Entry, invalidJsonLd } from './entries.ts';
import type { JsonScalar } from './json.ts';
import { jsonLiteral, typedLiteral } from './literals.ts';
import type { Skips } from './skips.ts';

/** Gives the node with a label, or a new one. */
export interface Blanks {
  blank(label?: string): BlankValue;
}

/** A name is a `term` if the vocabulary applies to it, as to a type, and else an `id`. */
function expand(name: string, as: 'id' | 'term', context: Context): string {
  const expanded = as === 'term' || isKeyword(name) ? context.expandKey(name) : undefined;
  if (expanded === undefined) return context.expandId(name);
  // Under a relative @vocab with no base, a term is still relative.
  if (expanded !== null && !isKeyword(expanded))
    return expanded.startsWith('_:') ? expanded : absolute(expanded, undefined);
  throw invalidJsonLd(
    `"${excerpt(name)}" stands for ${expanded === null ? 'null' : 'a keyword'}, not for an IRI`,
  );
}

export function resourceOf(name: string, as: 'id' | 'term', context: Context, blanks: Blanks): Resource {
  const expanded = expand(name, as, context);
  return expanded.startsWith('_:') ? blanks.blank(expanded.slice(2)) : iriOf(name, expanded);
}

/** A fault in the name itself is shown there, and not at the end of a long base. */
function iriOf(name: string, expanded: string): IriValue {
  if (iriProblem(expanded) === undefined) return { kind: 'iri', value: expanded };
  if (/^[^\s{}]+\{[^\s{}]+\}/.test(name)) {
    throw new Fault(
      `<${excerpt(name)}> is a URL template, and an IRI may not hold { or }. Write it as text, in {"@value": …}.`,
    );
  }
  const problem = hasScheme(name) ? undefined : iriProblem(`x:${name}`);
  if (problem) throw new Fault(`"${excerpt(name)}" stands where an IRI is expected, but ${problem}.`);
  return iri(expanded);
}

export function predicateOf(key: string, context: Context): IriValue {
  const expanded = expand(key, 'term', context);
  if (context.term(key) === undefined && !key.includes(':') && iriProblem(`x:${key}`)) {
    throw new Fault(
      `The key "${excerpt(key)}" cannot be the end of an IRI. Define it in the @context, or map it to null to leave it out.`,
    );
  }
  if (!expanded.startsWith('_:')) return iriOf(key, expanded);
  if (context.term(key) === undefined && !key.includes(':')) {
    throw new Fault(
      `The @context does not define the key "${excerpt(key)}", and its @vocab makes it a blank node, ` +
        'but a predicate must be an IRI. Define it, or map it to null to leave it out.',
    );
  }
  throw new Fault(`The key "${excerpt(key)}" stands for a blank node, but a predicate must be an IRI.`);
}

/** The direction of the strings under a key. */
export function directionOf(key: string | undefined, context: Context): string | null | undefined {
  const own = context.term(key)?.['@direction'];
  return own === undefined ? context.definitions['@direction'] : own;
}

/** A string as text. A direction without a language is skipped, which leaves what the standard gives. */
export function textOf(
  json: JsonScalar,
  language: string | null | undefined,
  direction: string | null | undefined,
  skips: Skips,
): Literal {
  if (typeof language === 'string')
    return lang(json.value, language, (direction ?? undefined) as 'ltr' | undefined);
  const text = string(json.value);
  if (typeof direction === 'string') {
    const problem = `"${excerpt(json.value)}" has a direction but no language, and RDF cannot hold such a direction.`;
    skips.skip(new Fault(`${problem} Give it @language.`), { ...json, value: direction }, '@direction');
  }
  return text;
}

/** A scalar under a key, coerced as the key's definition says. */
export function scalarValue(
  json: JsonScalar,
  key: string | undefined,
  context: Context,
  blanks: Blanks,
  skips: Skips,
): Value {
  const term = context.term(key);
  const type = term?.['@type'];
  const datatype = type === undefined || isKeyword(type) ? undefined : type;
  if (json.kind !== 'string' || datatype !== undefined) return typedLiteral(json, datatype);
  if (type === '@id' || type === '@vocab')
    return resourceOf(json.value, type === '@id' ? 'id' : 'term', context, blanks);
  const language = term?.['@language'] === undefined ? context.definitions['@language'] : term['@language'];
  return textOf(json, language, directionOf(key, context), skips);
}

/** The literal of an object with `@value`, or nothing if that is `null`. */
export function literalOfObject(entries: Entries, { json }: Entry, skips: Skips): Literal | undefined {
  entries.allow('value', ['@value', '@type', '@language', '@direction', '@index']);
  const [type, language, direction] = ['@type', '@language', '@direction'].map((keyword) =>
    entries.text(keyword),
  );
  const context = entries.get('@type')?.context;
  const isText = language !== undefined || direction !== undefined;
  if (isText && type !== undefined)
    throw invalidJsonLd('A value cannot have both @type and a language or direction');
  if (type !== undefined && context?.expandKey(type) === '@json') return jsonLiteral(json);
  if (json.kind === 'null') return undefined;
  if (json.kind === 'object' || json.kind === 'array') {
    throw invalidJsonLd('@value must be a string, number or boolean, unless @type is @json');
  }
  if (!isText)
    return typedLiteral(json, type !== undefined && context ? expand(type, 'term', context) : undefined);
  if (direction !== undefined && direction !== 'ltr' && direction !== 'rtl')
    throw invalidJsonLd(`A direction is ltr or rtl, not "${excerpt(direction)}"`);
  if (json.kind === 'string') return textOf(json, language, direction, skips);
  throw invalidJsonLd('Only a string can have a language or direction');
}
