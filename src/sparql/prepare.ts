/** From text to a request. Recent texts are remembered; their answers never are. */
import { asLimit } from '../engine/run.ts';
import { describeInput, QuadratError } from '../errors.ts';
import type { Pacer } from '../pacer.ts';
import type { QueryOptions } from './options.ts';
import { parse } from './parse/parse.ts';
import type { Syntax } from './parse/syntax.ts';
import type { Request } from './request.ts';
import { translate } from './translate/translate.ts';

const MAX_LENGTH = 16 * 1024 * 1024;
const REMEMBERED_TEXTS = 256;
const REMEMBERED_LENGTH = 8192;

interface Parsed {
  /** The options that its meaning depends on. */
  readonly options: string;
  readonly syntax: Syntax;
  /** Its translation without values from the caller. */
  request?: Request;
}

const recent = new Map<string, Parsed>();

function remember(text: string, parsed: Parsed): void {
  if (text.length > REMEMBERED_LENGTH) return;
  recent.delete(text);
  recent.set(text, parsed);
  if (recent.size > REMEMBERED_TEXTS) recent.delete(recent.keys().next().value as string);
}

/** @throws `SYNTAX`, with `line` and `column`; `LIMIT` for a text that is too long or too deeply nested. */
export async function prepare(text: string, options: QueryOptions, pacer: Pacer): Promise<Request> {
  if (typeof text !== 'string')
    throw new QuadratError('INVALID_ARGUMENT', `SPARQL must be a string, not ${describeInput(text)}.`);
  if (text.length > MAX_LENGTH)
    throw new QuadratError(
      'LIMIT',
      'A SPARQL text may have at most 16 Mi characters. Use load() for bulk data.',
    );
  try {
    const key = JSON.stringify([options.base, options.prefixes, options.unionGraph]);
    const known = recent.get(text);
    const parsed =
      known?.options === key ? known : { options: key, syntax: await parse(text, options, pacer) };
    remember(text, parsed);
    if (options.bindings || options.dataset) return await translate(text, parsed.syntax, options, pacer);
    parsed.request ??= await translate(text, parsed.syntax, options, pacer);
    return parsed.request;
  } catch (error) {
    throw asLimit(error);
  }
}
