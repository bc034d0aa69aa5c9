/** The quads of a key. This is a stored format, described in docs/keys.md: add to it, but change nothing. */
import { type IriValue, iri, type Value } from '../index.ts';
import { type KeyName, MAX_PARTS, NAMESPACES } from './name.ts';

const BASE = 'urn:quadrat:keys:';
const META = `${BASE}meta:`;
const EMPTY_PART = '~';

export const VALUE = iri(`${BASE}value`);
export const LINK = iri(`${BASE}link`);
export const PARENT = iri(`${BASE}parent`);
export const WITHIN = iri(`${BASE}within`);

/** One quad of a key, less its subject and graph. */
export interface Fact {
  readonly predicate: IriValue;
  readonly object: Value;
}

/** A key as it is stored. Its facts are its value, link and metadata, not yet checked. */
export interface Entry {
  readonly name: KeyName;
  readonly facts: readonly Fact[];
}

function encodePart(part: string): string {
  if (part === '') return EMPTY_PART;
  // Some readers of RDF would remove a segment of dots.
  if (part === '.' || part === '..') return '%2E'.repeat(part.length);
  return encodeURIComponent(part).replace(
    /[!'()*~]/g,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

/** Reads exactly what `encodePart` writes, so that no key has two IRIs. */
function decodePart(encoded: string): string | undefined {
  try {
    const part = encoded === EMPTY_PART ? '' : decodeURIComponent(encoded);
    return encodePart(part) === encoded ? part : undefined;
  } catch {
    return undefined;
  }
}

export function iriOf({ namespace, parts }: KeyName): IriValue {
  const value = `${BASE}${namespace ? `${namespace}:` : ''}/${parts.map(encodePart).join('/')}`;
  return { kind: 'iri', value };
}

/** The name that a value is the IRI of, if any. */
export function nameOf(node: Value): KeyName | undefined {
  if (node.kind !== 'iri' || !node.value.startsWith(BASE)) return undefined;
  const [prefix, ...encoded] = node.value.slice(BASE.length).split('/');
  const namespace = NAMESPACES.find((candidate) => prefix === `${candidate}:`);
  if ((prefix && !namespace) || encoded.length === 0 || encoded.length > MAX_PARTS) return undefined;
  const parts = encoded.length === 1 && encoded[0] === '' ? [] : encoded.map(decodePart);
  return parts.every((part) => part !== undefined) ? { namespace, parts } : undefined;
}

export function metaPredicate(metaName: string): IriValue {
  return iri(META + encodePart(metaName));
}

export function metaNameOf({ value }: IriValue): string | undefined {
  return value.startsWith(META) ? decodePart(value.slice(META.length)) : undefined;
}

/** Whether a predicate gives a key's value or link. */
export function isContent({ value }: IriValue): boolean {
  return value === VALUE.value || value === LINK.value;
}

/** Whether a predicate gives a key's place in the tree. */
export function isPlace({ value }: IriValue): boolean {
  return value === WITHIN.value || value === PARENT.value;
}

/** Whether a predicate belongs to this format. Quads with any other are left alone. */
export function isKeyPredicate(predicate: IriValue): boolean {
  return isPlace(predicate) || isContent(predicate) || metaNameOf(predicate) !== undefined;
}

/** The facts that place a key in the tree. They follow from its name, and no other key shares them. */
export function placeOf({ namespace, parts }: KeyName): Fact[] {
  const levels = Array.from({ length: parts.length + 1 }, (_, depth) =>
    iriOf({ namespace, parts: parts.slice(0, depth) }),
  );
  return [
    ...levels.map((object) => ({ predicate: WITHIN, object })),
    ...levels.slice(-2, -1).map((object) => ({ predicate: PARENT, object })),
  ];
}
