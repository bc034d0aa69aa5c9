/** Reads the document that holds a remote context, wherever it comes from. */
import { excerpt, messageOf, QuadratError } from '../../errors.ts';
import type { Pacer } from '../../pacer.ts';
import { Fault } from '../fault.ts';
import type { DocumentSource } from '../input/source.ts';
import { decodeText } from '../text.ts';
import { toPlain } from './json.ts';
import { JsonParser } from './json-parser.ts';

/** For one that is fetched, or read from a file. Schema.org's has 0.2 MB. */
export const MAX_CONTEXT_BYTES = 8 * 1024 * 1024;

interface Reading {
  readonly url: string;
  readonly pacer: Pacer;
  /** In characters, after any gzip is undone. */
  readonly maxLength?: number;
  /** Keeps its text out of every message, as the document that names it may not be entitled to see it. */
  readonly isPrivate?: boolean;
}

const HTML = /^\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype\s+html|html|head|body)\b/i;

/** How a message starts. */
export function theContext(url: string): string {
  return `The context <${excerpt(url.replace(/^(\w+:\/\/)[^/?#]*@/, '$1…@'), 200)}>`;
}

/** The value of `@context` in a parsed document. */
export function contextIn(document: unknown, url: string): unknown {
  if (typeof document === 'object' && document !== null && '@context' in document)
    return document['@context'];
  throw new Fault(`${theContext(url)} must be a JSON object with the key @context.`);
}

/** The value of `@context` in a document's text or bytes. */
export async function parseContext(source: DocumentSource, reading: Reading): Promise<unknown> {
  return contextIn(await parse(source, reading), reading.url);
}

async function parse(source: DocumentSource, reading: Reading): Promise<unknown> {
  const { url, pacer, maxLength = Infinity, isPrivate } = reading;
  const parser = new JsonParser();
  let [head, length] = ['', 0];
  try {
    for await (const text of decodeText(source, { pacer })) {
      if (length < 200) head += text.slice(0, 200);
      length += text.length;
      if (length > maxLength) break;
      parser.write(text);
    }
    if (length <= maxLength) return toPlain(parser.end());
  } catch (error) {
    pacer.check();
    if (error instanceof QuadratError && error.code !== 'SYNTAX') throw error;
    if (HTML.test(head)) throw new Fault(`${theContext(url)} is an HTML page, not JSON.`);
    const place = error instanceof Fault ? `Line ${parser.line}: ` : '';
    if (isPrivate) throw new Fault(`${theContext(url)} cannot be read. ${place}It is not valid JSON.`);
    throw new Fault(`${theContext(url)} cannot be read. ${place}${messageOf(error)}`, 'SYNTAX', error);
  }
  throw new Fault(`${theContext(url)} is larger than ${maxLength / 1024 / 1024} MiB.`, 'LIMIT');
}
