import { excerpt, QuadratError } from '../errors.ts';
import { type IriValue, iri } from '../index.ts';
import { badRequest } from './refusal.ts';

/** `URLSearchParams` would put U+FFFD in place of what it cannot read. */
function decode(text: string, what: string): string {
  try {
    return decodeURIComponent(text.replaceAll('+', ' '));
  } catch {
    throw badRequest(`${what} is not percent-encoded UTF-8. Encode it as UTF-8, with %25 for a % itself.`);
  }
}

function toIri(name: string, text: string): IriValue {
  try {
    return iri(text);
  } catch (error) {
    throw error instanceof QuadratError ? badRequest(`The parameter ${name}: ${error.message}`) : error;
  }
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

  /** The values of a parameter that may be repeated. A form's empty field counts for nothing. */
  iris(name: string): IriValue[] {
    return (this.#values.get(name) ?? []).filter(Boolean).map((text) => toIri(name, text));
  }

  /** Refuses every other parameter. */
  allowOnly(names: readonly string[]): void {
    for (const name of this.#values.keys()) {
      if (names.includes(name)) continue;
      throw badRequest(`This request has no parameter "${excerpt(name)}". It takes ${names.join(', ')}.`);
    }
  }
}
