/** Sorts the entries of a JSON-LD object into keywords and properties, each with its context. */
import { excerpt } from '../../errors.ts';
import { Fault } from '../fault.ts';
import { isTypoOf } from '../typo.ts';
import { type Context, isKeyword } from './context.ts';
import type { Contexts } from './contexts.ts';
import { isEmpty, isSameJson, itemsOf, type Json, type JsonObject, toPlain } from './json.ts';
import type { Term } from './library.ts';
import type { Skips } from './skips.ts';

export interface Entry {
  readonly key: string;
  /** The keyword or IRI that the key stands for. */
  readonly name: string;
  readonly json: Json;
  readonly context: Context;
}

export function invalidJsonLd(problem: string): Fault {
  return new Fault(`This is not valid JSON-LD. ${problem}.`);
}

const MAX_KEYWORDS = 1000;
const DATA_KEYWORDS = new Set(
  [
    'context',
    'direction',
    'graph',
    'id',
    'included',
    'index',
    'language',
    'list',
    'nest',
    'reverse',
    'set',
    'type',
    'value',
  ].map((word) => `@${word}`),
);
const CONTEXT_KEYWORD = /^@(?:base|container|import|prefix|propagate|protected|version|vocab)$/;
const REPEATABLE = new Set(['@type', '@included']);

function meaningless(key: string, name: string | undefined): Fault {
  const shown = `The key "${excerpt(key)}"`;
  if (name !== undefined) {
    const problem = CONTEXT_KEYWORD.test(name) ? 'belongs in a @context' : 'is no keyword that data may have';
    return invalidJsonLd(`${shown} ${problem}`);
  }
  return new Fault(
    `${shown} is not an IRI, and the @context does not define it. Define it, set @vocab, or map it to null to leave it out.`,
  );
}

function isMisspeltKeyword(key: string): boolean {
  if (key[0] !== '@' || key.length < 3) return false;
  return [...DATA_KEYWORDS].some(
    (keyword) => keyword.startsWith(key.toLowerCase()) || isTypoOf(key, keyword),
  );
}

/** Whether `null` under this key is a value or a fault. Elsewhere it is as if the key were not there. */
function meansNull({ key, name, context }: Entry): boolean {
  if (!isKeyword(name)) return context.term(key)?.['@type'] === '@json';
  return name === '@value' || name === '@id' || name === '@list' || name === '@set' || name === '@graph';
}

export const hasScope = (term: Term | undefined): term is Term => term?.['@context'] !== undefined;

/** Whether the object is a node that says something, to which a type's context does not reach. */
export function isNewNode({ value: members }: JsonObject, context: Context): boolean {
  const names = [...members.keys()].map((key) => context.expandKey(key));
  return !names.includes('@value') && !(names.length === 1 && names[0] === '@id');
}

export class Entries {
  readonly keywords: Entry[] = [];
  readonly properties: Entry[] = [];
  readonly #contexts: Contexts;
  readonly #skips: Skips;

  constructor(contexts: Contexts, skips: Skips) {
    this.#contexts = contexts;
    this.#skips = skips;
  }

  get(keyword: string): Entry | undefined {
    return this.keywords.find(({ name }) => name === keyword);
  }

  /** The value of a keyword that takes a string. */
  text(keyword: string): string | undefined {
    const { key, json } = this.get(keyword) ?? {};
    if (json === undefined) return undefined;
    this.#skips.line = json.line;
    if (json.kind === 'string') return json.value;
    const alias =
      key === keyword
        ? ''
        : `. The context makes "${excerpt(key ?? '')}" stand for it: give that key a property instead`;
    throw invalidJsonLd(`${keyword} must be a string${alias}`);
  }

  /** Whether there are no entries but these keywords. */
  hasOnly(...keywords: string[]): boolean {
    return this.properties.length === 0 && this.keywords.every(({ name }) => keywords.includes(name));
  }

  /** Refuses any entry but these keywords. */
  allow(kind: 'value' | 'list' | 'set', keywords: readonly string[]): void {
    const stray = this.keywords.find(({ name }) => !keywords.includes(name)) ?? this.properties[0];
    if (stray) throw this.#strayFault(kind, stray);
  }

  /** Skips the keywords other than these. */
  keep(kind: 'node' | '@reverse', keywords: readonly string[]): void {
    if (this.keywords.every(({ name }) => keywords.includes(name))) return;
    for (const entry of this.keywords.splice(0)) {
      if (keywords.includes(entry.name)) this.keywords.push(entry);
      else this.#skips.skip(this.#strayFault(kind, entry), entry.json, entry.key);
    }
  }

  #strayFault(kind: string, { key, json }: Entry): Fault {
    this.#skips.line = json.line;
    return invalidJsonLd(`A ${kind} object cannot have the key "${excerpt(key)}"`);
  }

  /** Takes the entries of an object, after its own context and those of its types, wherever they stand. */
  async read(object: JsonObject, outer: Context): Promise<void> {
    const local = object.value.get('@context');
    this.#skips.line = (local ?? object).line;
    const untyped = local ? await this.#contexts.withLocal(outer, toPlain(local)) : outer;
    let context = untyped;
    for (const term of scopedTypes(object, untyped))
      context = await this.#contexts.withScoped(context, term, 'type');
    for (const [key, json] of object.value) {
      this.#skips.line = json.line;
      const name = context.expandKey(key);
      if (name === undefined || (name !== null && isKeyword(name) && !DATA_KEYWORDS.has(name))) {
        if (isEmpty(json)) continue;
        // Without that keyword the rest of the object would mean something else.
        if (isMisspeltKeyword(key)) throw meaningless(key, name);
        this.#skips.skip(meaningless(key, name), json, key);
      } else if (name === '@nest') await this.#readNested(json, context.term(key), context);
      else if (name !== null && name !== '@context') {
        this.#add({ key, name, json, context: name === '@type' ? untyped : context });
      }
    }
  }

  #add(entry: Entry): void {
    if (entry.json.kind === 'null' && !meansNull(entry)) return;
    if (!isKeyword(entry.name)) this.properties.push(entry);
    else if (REPEATABLE.has(entry.name) || !this.get(entry.name)) this.keywords.push(entry);
    else if (!isSameJson(entry.json, this.get(entry.name)?.json))
      throw invalidJsonLd(`Two keys of one object stand for ${entry.name}, with different values`);
    if (entry.name === '@index') this.text('@index');
    // Keywords are looked up in a list, which only a faulty object could make long.
    if (this.keywords.length > MAX_KEYWORDS) throw invalidJsonLd('An object has too many keywords');
  }

  async #readNested(json: Json, term: Term | undefined, outer: Context): Promise<void> {
    const context = hasScope(term) ? await this.#contexts.withScoped(outer, term, 'property') : outer;
    for (const item of itemsOf(json)) {
      if (item.kind === 'object') await this.read(item, context);
      else if (item.kind !== 'null') throw invalidJsonLd('@nest must hold objects');
    }
  }
}

/** The types of an object that bring a context, in the order in which those apply. */
function scopedTypes({ value: members }: JsonObject, context: Context): Term[] {
  const types: string[] = [];
  for (const [key, json] of members) {
    if (key !== '@type' && context.term(key)?.['@id'] !== '@type') continue;
    for (const item of itemsOf(json)) if (item.kind === 'string') types.push(item.value);
  }
  return types
    .sort()
    .map((type) => context.term(type))
    .filter(hasScope);
}
