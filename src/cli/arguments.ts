/** Parsers for arguments and options. They run before any store is opened, and refuse as wrong usage. */
import { InvalidArgumentError } from 'commander';
import { printable, QuadratError } from '../errors.ts';
import { formatsTo, resolveFormat } from '../format/formats.ts';
import {
  type DefaultGraph,
  defaultGraph,
  type IriValue,
  iri,
  parseValue,
  type Resource,
  type Value,
} from '../index.ts';
import { languageIn } from '../search/options.ts';
import { hasScheme } from '../value/iri.ts';
import { isResource } from '../value/value.ts';

/** For the help of each command that takes terms. */
export const TERMS_HELP = `
Terms are written as in N-Quads, quoted for the shell: '<urn:plot:1>', _:b1,
'"Oxeye daisy"@en'. An IRI may also be given bare, but always in full.`;

export const READ_FORMATS = `${formatsTo('read').join(', ')}, or a media type`;
export const WRITE_FORMATS = `${formatsTo('write').join(', ')}, or a media type`;

/** Runs a parser, and turns its refusal into wrong usage. */
export function asUsage<Result>(parse: () => Result): Result {
  try {
    return parse();
  } catch (error) {
    throw error instanceof QuadratError ? new InvalidArgumentError(printable(error.message)) : error;
  }
}

/** An N-Quads term, or an absolute IRI without its angle brackets. */
export function parseTerm(text: string): Value {
  if (hasScheme(text)) return asUsage(() => iri(text));
  if (/^\s*(?:[<"]|_:)/.test(text)) return asUsage(() => parseValue(text));
  throw new InvalidArgumentError(
    `Give an absolute IRI, a blank node such as _:b1, or a literal with its quotes, such as '"text"'.`,
  );
}

/** A term that can be a subject. */
export function parseResource(text: string): Resource {
  const value = parseTerm(text);
  if (isResource(value)) return value;
  throw new InvalidArgumentError('It must be an IRI or a blank node.');
}

/** An absolute IRI, with or without its angle brackets. */
export function parseIri(text: string): IriValue {
  const value = /^(?:[<"]|_:)/.test(text) ? parseTerm(text) : asUsage(() => iri(text));
  if (value.kind === 'iri') return value;
  throw new InvalidArgumentError('It must be an IRI.');
}

/** The text of a base IRI. */
export function parseBase(text: string): string {
  return parseIri(text).value;
}

/** The name of a graph, or the word `default`. */
export function parseGraph(text: string): Resource | DefaultGraph {
  if (text.toLowerCase() === 'default') return defaultGraph;
  if (/^[<_]/.test(text) || hasScheme(text)) return parseResource(text);
  throw new InvalidArgumentError('Give an absolute IRI, a blank node, or the word default.');
}

/** The name or media type of a format. */
export function parseFormat(text: string): string {
  asUsage(() => resolveFormat(text));
  return text;
}

export function parseLanguage(text: string): string {
  return asUsage(() => languageIn(text));
}

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    const bound = most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : '';
    throw new InvalidArgumentError(`Give a whole number from ${least}${bound}.`);
  };
}

/** Where a store to write to is, or will be. */
export function parseWritableStore(text: string): string {
  if (text !== '' && text !== '-') return text;
  throw new InvalidArgumentError('This command writes, so it needs the folder or URL of a store.');
}
