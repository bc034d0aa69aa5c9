import { excerpt, QuadratError } from '../errors.ts';
import {
  defaultGraph,
  type IriValue,
  iri,
  parseValue,
  type Quad,
  type Resource,
  type Value,
  type WriteOptions,
} from '../index.ts';
import { noteOf } from '../store/write-options.ts';
import { hasScheme } from '../value/iri.ts';
import { checkPrefix, type Prefixes } from '../value/prefix.ts';
import { isResource } from '../value/value.ts';
import { type Erased, parseErased } from './common/compaction.ts';
import { badRequest } from './refusal.ts';

export const NOTE_PARAMETERS = ['message', 'author'] as const;
export const PATTERN_PARAMETERS = ['subject', 'predicate', 'object', 'graph'] as const;

/** `URLSearchParams` would put U+FFFD in place of what it cannot read. */
function decode(text: string, what: string): string {
  try {
    return decodeURIComponent(text.replaceAll('+', ' '));
  } catch {
    throw badRequest(`${what} is not percent-encoded UTF-8. Encode it as UTF-8, with %25 for a % itself.`);
  }
}

/** Names the parameter in the refusal of its value. */
function reading<Result>(name: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw error instanceof QuadratError ? badRequest(`The parameter ${name}: ${error.message}`) : error;
  }
}

function toIri(name: string, text: string): IriValue {
  return reading(name, () => iri(text));
}

/** An N-Quads term, or an absolute IRI without its angle brackets. */
function toTerm(name: string, text: string): Value {
  return hasScheme(text) ? toIri(name, text) : reading(name, () => parseValue(text));
}

function toResource(name: string, text: string): Resource {
  const term = toTerm(name, text);
  if (isResource(term)) return term;
  throw badRequest(`The parameter ${name} must be an IRI or a blank node.`);
}

/** The parameters of a URL, and of a form. */
export class Parameters {
  readonly #values = new Map<string, string[]>();

  constructor(url: URL) {
    this.addEncoded(url.search.slice(1));
  }

  add(name: string, value: string): void {
    const values = this.#values.get(name);
    if (values) values.push(value);
    else this.#values.set(name, [value]);
  }

  /** Adds those of `a=1&b=2`. */
  addEncoded(text: string): void {
    for (const pair of text.split('&')) {
      if (pair === '') continue;
      const end = pair.includes('=') ? pair.indexOf('=') : pair.length;
      const name = decode(pair.slice(0, end), 'The name of a parameter');
      this.add(name, decode(pair.slice(end + 1), `The parameter ${excerpt(name)}`));
    }
  }

  has(name: string): boolean {
    return this.#values.has(name);
  }

  /** The value of a parameter that may be given once. */
  one(name: string): string | undefined {
    const [value, second] = this.#values.get(name) ?? [];
    if (second !== undefined) throw badRequest(`Give the parameter ${name} only once.`);
    return value;
  }

  required(name: string): string {
    const value = this.one(name);
    if (value === undefined) throw badRequest(`Give the parameter ${name}.`);
    return value;
  }

  choice<Choice extends string>(name: string, choices: readonly Choice[]): Choice | undefined {
    const value = this.one(name) as Choice | undefined;
    if (value === undefined || choices.includes(value)) return value;
    throw badRequest(`The parameter ${name} must be ${choices.join(' or ')}, not "${excerpt(value)}".`);
  }

  flag(name: string): boolean | undefined {
    const value = this.choice(name, ['true', 'false']);
    return value === undefined ? undefined : value === 'true';
  }

  iri(name: string): IriValue | undefined {
    const text = this.one(name);
    return text === undefined ? undefined : toIri(name, text);
  }

  iris(name: string): IriValue[] {
    return this.#all(name).map((text) => toIri(name, text));
  }

  resource(name: string): Resource | undefined {
    const text = this.one(name);
    return text === undefined ? undefined : toResource(name, text);
  }

  resources(name: string): Resource[] {
    return this.#all(name).map((text) => toResource(name, text));
  }

  erased(name: string): Erased[] {
    return (this.#values.get(name) ?? []).map((text) => parseErased(text, () => toTerm(name, text)));
  }

  /** Those of `PATTERN_PARAMETERS` that are given. The default graph is `graph=default`. */
  pattern(): Partial<Quad> {
    const parts = PATTERN_PARAMETERS.flatMap((name): [string, Value | Quad['graph']][] => {
      const text = this.one(name);
      if (text === undefined) return [];
      if (name === 'graph' && text === 'default') return [[name, defaultGraph]];
      if (name === 'subject' || name === 'graph') return [[name, toResource(name, text)]];
      const term = toTerm(name, text);
      if (name === 'object' || term.kind === 'iri') return [[name, term]];
      throw badRequest(`The parameter ${name} must be an IRI.`);
    });
    return Object.fromEntries(parts);
  }

  /** Those of `NOTE_PARAMETERS`, checked before any body is received. */
  note(): Pick<WriteOptions, 'message' | 'author'> {
    return noteOf({ message: this.one('message'), author: this.one('author') }) ?? {};
  }

  wholeNumber(name: string, least: number): number | undefined {
    const text = this.one(name);
    if (text === undefined) return undefined;
    if (/^\d+$/.test(text) && Number(text) >= least) return Number(text);
    throw badRequest(
      `The parameter ${name} must be a whole number, ${least} or more, not "${excerpt(text)}".`,
    );
  }

  /** Those of `prefix=NAME=IRI`. As in a document, the last of a name wins. */
  prefixes(): Prefixes {
    const pairs = this.#pairs('prefix', 'ex=https://example.org/');
    for (const [name, namespace] of pairs) reading('prefix', () => checkPrefix(name, namespace));
    return Object.fromEntries(pairs);
  }

  /** Those of `bind=NAME=TERM`, if there are any. */
  bindings(): Record<string, Value> | undefined {
    const bindings = new Map<string, Value>();
    for (const [variable, term] of this.#pairs('bind', 'plant=<urn:daisy>')) {
      const name = variable.replace(/^[?$]/, '');
      if (bindings.has(name)) throw badRequest(`The parameter bind gives ${excerpt(name)} two values.`);
      bindings.set(
        name,
        reading('bind', () => parseValue(term)),
      );
    }
    return bindings.size > 0 ? Object.fromEntries(bindings) : undefined;
  }

  /** Refuses every other parameter. */
  allowOnly(names: readonly string[]): void {
    for (const name of this.#values.keys()) {
      if (names.includes(name)) continue;
      throw badRequest(
        `This request has no parameter "${excerpt(name)}". It takes ${names.join(', ') || 'none'}.`,
      );
    }
  }

  /** The values of a parameter that may be repeated. A form's empty field counts for nothing. */
  #all(name: string): string[] {
    return (this.#values.get(name) ?? []).filter(Boolean);
  }

  #pairs(name: string, example: string): [name: string, text: string][] {
    return this.#all(name).map((pair) => {
      const end = pair.indexOf('=');
      if (end >= 0) return [pair.slice(0, end), pair.slice(end + 1)];
      throw badRequest(`The parameter ${name} must be like ${example}, not "${excerpt(pair)}".`);
    });
  }
}
