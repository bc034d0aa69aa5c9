/** From text to a request. Recent texts are remembered; their answers never are. */
import type { SparqlQuery } from '@traqula/rules-sparql-1-2';
import { asLimit } from '../engine/run.ts';
import { describeInput, QuadratError } from '../errors.ts';
import type { QueryOptions } from './options.ts';
import type { Request } from './request.ts';
import { parseSyntax } from './syntax.ts';
import { Prologue } from './translate/prologue.ts';
import { translateQuery } from './translate/query.ts';
import { translateUpdate } from './translate/update.ts';

const MAX_LENGTH = 16 * 1024 * 1024;
const REMEMBERED_TEXTS = 256;
const REMEMBERED_LENGTH = 8192;

interface Parsed {
  readonly tree: SparqlQuery;
  /** The last translation that had no values in it, and the options that it was made with. */
  translation?: { readonly options: string; readonly request: Request };
}

const recent = new Map<string, Parsed>();

function parsedFrom(text: string): Parsed {
  const parsed = recent.get(text) ?? { tree: parseSyntax(text) };
  if (text.length > REMEMBERED_LENGTH) return parsed;
  recent.delete(text);
  recent.set(text, parsed);
  if (recent.size > REMEMBERED_TEXTS) recent.delete(recent.keys().next().value as string);
  return parsed;
}

function translate(text: string, tree: SparqlQuery, options: QueryOptions): Request {
  const prologue = new Prologue(text, options);
  const request = tree.type === 'query' ? translateQuery(tree, prologue) : translateUpdate(tree, prologue);
  prologue.checkBindingsAreUsed();
  return { ...request, refusal: prologue.refusal };
}

/** @throws `SYNTAX`, with `line` and `column`; `LIMIT` for a text that is too long or too deeply nested. */
export function parseSparql(source: string, options: QueryOptions = {}): Request {
  if (typeof source !== 'string')
    throw new QuadratError('INVALID_ARGUMENT', `SPARQL must be a string, not ${describeInput(source)}.`);
  if (source.length > MAX_LENGTH) {
    throw new QuadratError(
      'LIMIT',
      'A SPARQL text may have at most 16 Mi characters. Use load() for bulk data.',
    );
  }
  const text = source.replace(/^\uFEFF/, '');
  try {
    const parsed = parsedFrom(text);
    if (options.bindings || options.dataset) return translate(text, parsed.tree, options);
    const key = JSON.stringify([options.base, options.prefixes, options.unionGraph]);
    if (parsed.translation?.options !== key)
      parsed.translation = { options: key, request: translate(text, parsed.tree, options) };
    return parsed.translation.request;
  } catch (error) {
    throw asLimit(error);
  }
}
