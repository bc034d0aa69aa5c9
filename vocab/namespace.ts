/** An IRI. It is the same type as the `iri` kind of `Value`, so it goes wherever a value does. */
export interface Iri {
  readonly kind: 'iri';
  readonly value: string;
}

/** Gives the IRI of a local name. */
export type Namespace = (localName: string) => Iri;

/** A fixed set of IRIs by local name. Any other name is a compile error. */
export type Vocabulary<Name extends string> = { readonly [Key in Name]: Iri };

/**
 * A function that puts `base` before a local name. It escapes nothing: a store checks each IRI as it
 * takes it.
 *
 * ```ts
 * const ex = namespace('https://example.org/');
 * ex('logo'); // { kind: 'iri', value: 'https://example.org/logo' }
 * ```
 */
export function namespace(base: string): Namespace {
  requireString(base, 'The base of a namespace');
  return (localName) => {
    requireString(localName, 'A local name');
    return { kind: 'iri', value: base + localName };
  };
}

// Joining would otherwise turn a missing name into a valid IRI that ends in "undefined".
function requireString(input: unknown, what: string): void {
  if (typeof input === 'string') return;
  throw new TypeError(`${what} must be a string, not ${input === null ? 'null' : typeof input}.`);
}

/** A frozen object of frozen IRIs, since every importer shares it. */
export function vocabulary<Name extends string>(base: string, names: readonly Name[]): Vocabulary<Name> {
  const iriOf = namespace(base);
  // With no prototype it inherits no names, and is quick to fill with thousands of its own.
  const terms: Record<Name, Iri> = Object.create(null);
  for (const name of names) terms[name] = Object.freeze(iriOf(name));
  return Object.freeze(terms);
}
