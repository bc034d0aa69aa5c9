import { hasScheme, resolveIri } from '../../value/iri.ts';
import { relativeIri } from '../fault.ts';
import type { Definitions, Term } from './library.ts';

export const isKeyword = (text: string): boolean => text[0] === '@' && /^@[A-Za-z]+$/.test(text);

export interface Base {
  readonly iri: string;
  /** Is told of each reference, if this is the reader's base or depends on it. */
  readonly onRelative?: ((reference: string) => void) | undefined;
}

export function absolute(reference: string, base: Base | undefined): string {
  if (hasScheme(reference)) return reference;
  if (!base) throw relativeIri(reference, 'and the document has no base');
  base.onRelative?.(reference);
  return resolveIri(reference, base.iri);
}

/** The base after one that a document sets. A relative one gives none where there was none. */
export function rebased(reference: string, base: Base | undefined): Base | undefined {
  if (hasScheme(reference)) return { iri: reference };
  return base && { ...base, iri: resolveIri(reference, base.iri) };
}

/** What the keys and names mean at one place in a document. */
export class Context {
  readonly definitions: Definitions;
  readonly base: Base | undefined;
  /** The context that applies again within the next node, if this one does not propagate. */
  readonly previous: Context | undefined;

  constructor(definitions: Definitions, base: Base | undefined, previous?: Context) {
    this.base = base;
    this.definitions = definitions;
    this.previous = previous;
  }

  term(key: string | undefined): Term | undefined {
    return key === undefined ? undefined : this.definitions.mappings.get(key);
  }

  /** A key as a keyword, IRI or blank node; `null` if it is mapped to that; `undefined` if it is not mapped. */
  expandKey(key: string): string | null | undefined {
    if (isKeyword(key)) return key;
    const term = this.term(key);
    if (term) return term['@id'];
    const vocabulary = this.definitions['@vocab'];
    return this.#expandPrefixed(key) ?? (vocabulary === undefined ? undefined : vocabulary + key);
  }

  /** The name of a node as an IRI or blank node. */
  expandId(id: string): string {
    return this.#expandPrefixed(id) ?? absolute(id, this.base);
  }

  #expandPrefixed(name: string): string | undefined {
    const colon = name.indexOf(':');
    if (colon < 1) return undefined;
    if (name.startsWith('_:') || name.startsWith('//', colon + 1)) return name;
    const prefix = this.term(name.slice(0, colon));
    if (prefix?._prefix && prefix['@id'] !== null) return prefix['@id'] + name.slice(colon + 1);
    return hasScheme(name) ? name : undefined;
  }
}
