/** The values that names, scalars and value objects stand for. */
import { excerpt } from '../../errors.ts';
import { iri } from '../../value/construct.ts';
import type { IriValue, Literal, Resource, Value } from '../../value/value.ts';
import { Fault } from '../fault.ts';
import type { QuadSink } from '../quad-sink.ts';
import { type Context, isKeyword } from './context.ts';
import { type Entries, type Entry, invalidJsonLd } from './entries.ts';
import type { JsonScalar } from './json.ts';
import { jsonLiteral, textLiteral, typedLiteral } from './literals.ts';

/** A name is a `term` if the vocabulary applies to it, as to a type, and else an `id`. */
function expand(name: string, as: 'id' | 'term', context: Context): string {
  const expanded = as === 'term' || isKeyword(name) ? context.expandKey(name) : undefined;
  if (expanded === undefined) return context.expandId(name);
  if (expanded !== null && !isKeyword(expanded)) return expanded;
  throw invalidJsonLd(
    `"${excerpt(name)}" stands for ${expanded === null ? 'null' : 'a keyword'}, not for an IRI`,
  );
}

export function resourceOf(name: string, as: 'id' | 'term', context: Context, sink: QuadSink): Resource {
  const expanded = expand(name, as, context);
  return expanded.startsWith('_:') ? sink.blank(expanded.slice(2)) : iri(expanded);
}

export function predicateOf(key: string, context: Context): IriValue {
  const expanded = expand(key, 'term', context);
  if (!expanded.startsWith('_:')) return iri(expanded);
  throw new Fault(`The key "${excerpt(key)}" stands for a blank node, but a predicate must be an IRI.`);
}

/** The direction of the strings under a key. */
export function directionOf(key: string | undefined, context: Context): string | null | undefined {
  const own = context.term(key)?.['@direction'];
  return own === undefined ? context.definitions['@direction'] : own;
}

/** A scalar under a key, coerced as the key's definition says. */
export function scalarValue(
  json: JsonScalar,
  key: string | undefined,
  context: Context,
  sink: QuadSink,
): Value {
  const term = context.term(key);
  const type = term?.['@type'];
  const datatype = type === undefined || isKeyword(type) ? undefined : type;
  if (json.kind !== 'string' || datatype !== undefined) return typedLiteral(json, datatype);
  if (type === '@id' || type === '@vocab')
    return resourceOf(json.value, type === '@id' ? 'id' : 'term', context, sink);
  const language = term?.['@language'] === undefined ? context.definitions['@language'] : term['@language'];
  return textLiteral(json.value, language, directionOf(key, context));
}

/** The literal of an object with `@value`, or nothing if that is `null`. */
export function literalOfObject(entries: Entries, { json }: Entry): Literal | undefined {
  entries.allow('value', ['@value', '@type', '@language', '@direction', '@index']);
  const optional = (keyword: string): string | undefined =>
    entries.get(keyword)?.json.kind === 'null' ? undefined : entries.text(keyword);
  const [type, language, direction] = ['@type', '@language', '@direction'].map(optional);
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
  if (json.kind === 'string') return textLiteral(json.value, language, direction);
  throw invalidJsonLd('Only a string can have a language or direction');
}
