/** From text to a request. Recent texts are remembered; their answers never are. */
import { asLimit } from '../engine/run.ts';
import { describeInput, QuadratError } from '../errors.ts';
import type { Pacer } from '../pacer.ts';
import { offerAsModel, requestLike } from './likeness.ts';
import type { QueryOptions } from './options.ts';
import { parse, parserOf } from './parse/parse.ts';
import type { Syntax } from './parse/syntax.ts';
import type { Parser } from './parse/terms.ts';
import type { Request } from './request.ts';
import { translate } from './translate/translate.ts';
import { bindingsOf } from './translate/translation.ts';

const MAX_LENGTH = 16 * 1024 * 1024;
const REMEMBERED_TEXTS = 256;
const REMEMBERED_LENGTH = 8192;

interface Parsed {
  /** The options that its meaning depends on. */
  readonly options: string;
  readonly parser: Parser;
  readonly syntax: Syntax;
  /** Its translation without values from the caller. */
  request?: Request;
}

const recent = new Map<string, Parsed>();

function remember(text: string, parsed: Parsed): Parsed {
  if (text.length > REMEMBERED_LENGTH) return parsed;
  recent.delete(text);
  recent.set(text, parsed);
  if (recent.size > REMEMBERED_TEXTS) recent.delete(recent.keys().next().value as string);
  return parsed;
}

/**
 * Only with `mayBorrow` can the request be that of another text, with substitutes.
 *
 * @throws `SYNTAX`, with `line` and `column`; `LIMIT` for a text that is too long or too deeply nested.
 */
export async function prepare(
  text: string,
  options: QueryOptions,
  pacer: Pacer,
  mayBorrow = true,
): Promise<Request> {
  if (typeof text !== 'string')
    throw new QuadratError('INVALID_ARGUMENT', `SPARQL must be a string, not ${describeInput(text)}.`);
  if (text.length > MAX_LENGTH)
    throw new QuadratError(
      'LIMIT',
      'A SPARQL text may have at most 16 Mi characters. Use load() for bulk data.',
    );
  try {
    const { base, prefixes, unionGraph, dataset } = options;
    const key =
      (base ?? prefixes ?? unionGraph) === undefined ? '' : JSON.stringify([base, prefixes, unionGraph]);
    const found = recent.get(text);
    const known = found?.options === key ? found : undefined;
    const isPlain = !options.bindings && !dataset;
    if (known?.request && isPlain) return remember(text, known).request as Request;
    const bindings = bindingsOf(options.bindings);
    // Warnings name places in the text, and depend on its constants.
    const mayBeAlike = mayBorrow && !dataset && !options.onWarning && text.length <= REMEMBERED_LENGTH;
    const borrowed = mayBeAlike ? requestLike(text, key, () => parserOf(text, options), bindings) : undefined;
    if (borrowed) return borrowed;
    const parser = known?.parser ?? parserOf(text, options);
    const parsed = remember(text, known ?? { options: key, parser, syntax: await parse(parser, pacer) });
    const request = await translate(text, parsed.syntax, options, pacer, bindings);
    if (isPlain) parsed.request = request;
    // The graphs of `FROM NAMED` are compared with those that the patterns name.
    if (
      mayBeAlike &&
      parsed.syntax.form !== 'update' &&
      parsed.syntax.dataset.named.length === 0 &&
      parsed.syntax.dataset.default.length === 0
    )
      offerAsModel(key, request, parser, bindings);
    return request;
  } catch (error) {
    throw asLimit(error);
  }
}
