import { excerpt, messageOf, QuadratError } from '../../errors.ts';
import { Pacer } from '../../pacer.ts';
import { isUint8Array } from '../../value/construct.ts';
import { Fault } from '../fault.ts';
import type { ReadContext } from '../reader.ts';
import { decodeText } from '../text.ts';
import { toPlain } from './json.ts';
import { JsonParser } from './json-parser.ts';

/** What finding a context needs, in reading and in writing. */
export type ContextSources = Pick<ReadContext, 'pacer' | 'documentLoader' | 'fetchFrom' | 'fetch'>;

async function parse(source: string | Uint8Array, url: string, { signal }: Pacer): Promise<unknown> {
  const parser = new JsonParser();
  try {
    for await (const text of decodeText(source, { pacer: new Pacer({ signal }) })) parser.write(text);
    return toPlain(parser.end());
  } catch (error) {
    if (error instanceof QuadratError && error.code !== 'SYNTAX') throw error;
    const place = error instanceof Fault ? `Line ${parser.line}: ` : '';
    throw new Fault(
      `The context <${excerpt(url, 200)}> cannot be read. ${place}${messageOf(error)}`,
      'SYNTAX',
      error,
    );
  }
}

async function ask(url: string, { documentLoader }: ContextSources): Promise<unknown> {
  try {
    return await documentLoader?.(url);
  } catch (cause) {
    const problem = excerpt(messageOf(cause), 200);
    throw new Fault(`The context <${excerpt(url, 200)}> could not be loaded: ${problem}`, 'SYNTAX', cause);
  }
}

/** The `@context` of the document that the caller's loader gives for a URL. */
export async function loadRemoteContext(url: string, context: ContextSources): Promise<unknown> {
  const given = await context.pacer.race(ask(url, context));
  const shown = excerpt(url, 200);
  if (given === undefined || given === null) {
    throw new Fault(
      `The context <${shown}> is remote, and Quadrat fetches nothing. ` +
        `Give a copy with --context ${shown}=FILE or the documentLoader option.`,
    );
  }
  const document =
    typeof given === 'string' || isUint8Array(given) ? await parse(given, url, context.pacer) : given;
  if (typeof document === 'object' && document !== null && '@context' in document)
    return document['@context'];
  throw new Fault(`The document given for the context <${shown}> must be an object with the key @context.`);
}
