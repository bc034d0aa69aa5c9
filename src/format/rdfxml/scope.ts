import { excerpt } from '../../errors.ts';
import { hasScheme, resolveIri } from '../../value/iri.ts';
import { Fault, relativeIri } from '../fault.ts';
import type { ReadContext } from '../reader.ts';
import { type Tag, XML, XMLNS } from './xml.ts';

/** What an element takes over from those around it. */
export interface Scope {
  readonly base: string | undefined;
  /** Whether the base comes from the caller's, with no absolute `xml:base` in between. */
  readonly isBaseGiven: boolean;
  readonly language: string;
}

export function outermostScope({ base }: ReadContext): Scope {
  return { base, isBaseGiven: true, language: '' };
}

/** The scope within an element. Its prefixes are noted. */
export function scopeWithin({ attributes }: Tag, outer: Scope, context: ReadContext): Scope {
  let scope = outer;
  for (const { uri, prefix, local, value } of Object.values(attributes)) {
    if (uri === XMLNS) context.onPrefix(prefix === '' ? '' : local, value);
    if (uri === XML && local === 'lang') scope = { ...scope, language: value };
    if (uri !== XML || local !== 'base') continue;
    if (hasScheme(value)) scope = { ...scope, base: value, isBaseGiven: false };
    else if (outer.base !== undefined) scope = { ...scope, base: resolveIri(value, outer.base) };
  }
  return scope;
}

export function resolveIn({ base, isBaseGiven }: Scope, reference: string, context: ReadContext): string {
  if (hasScheme(reference)) return reference;
  if (hasScheme(reference.trimStart()))
    throw new Fault(`The IRI "${excerpt(reference)}" starts with white space. Take that out.`);
  if (base === undefined) throw relativeIri(reference, 'and the document has no base');
  if (isBaseGiven) context.onRelative?.(reference);
  return resolveIri(reference, base);
}
