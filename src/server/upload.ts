/** The documents in the body of a request. */
import { excerpt } from '../errors.ts';
import { Fault } from '../format/fault.ts';
import { FORMATS, type FormatName, formatOfPath, formatsTo } from '../format/formats.ts';
import { resolveEncoding } from '../format/input/encodings.ts';
import { gunzip, isGzip } from '../format/input/gunzip.ts';
import { peek } from '../format/input/peek.ts';
import { bodyPieces, checkCoding, checkSize, readBytes, type SizeLimit } from './body.ts';
import type { Exchange } from './exchange.ts';
import { JSON_TYPE, parseContentType, typesOf } from './media.ts';
import { badRequest, Refusal } from './refusal.ts';
import { spool } from './spool.ts';

/** A document that has arrived in full. */
export interface Upload {
  readonly source: AsyncIterable<Uint8Array>;
  readonly format: FormatName;
  readonly encoding: string | undefined;
  readonly name?: string;
}

/** A form is taken apart in memory. */
const MAX_FORM_BYTES = 16 * 1024 ** 2;

const MAX_GZIP_LAYERS = 2;

const READABLE = formatsTo('read');

const JSON_LD_CONTEXT = 'http://www.w3.org/ns/json-ld#context';

/** Browsers and curl know few RDF types, and send these for a file that they cannot place. */
const VAGUE_TYPE = /^(?:|text\/(?:plain|xml)|application\/(?:octet-stream|(?:x-)?gzip|json|xml))$/;

function formatOfType(type: string): FormatName {
  const format = READABLE.find((name) => typesOf(name).includes(type));
  if (format) return format;
  const problem = type
    ? `A document of the type ${excerpt(type)} cannot be read.`
    : 'The document has no type.';
  const types = READABLE.map((name) => FORMATS[name].mediaType).join(', ');
  throw new Refusal(415, 'UNSUPPORTED', `${problem} Set Content-Type to one of ${types}.`);
}

function encodingOf(charset: string | undefined): string | undefined {
  try {
    return charset && resolveEncoding(charset);
  } catch {
    throw new Refusal(415, 'UNSUPPORTED', `The charset ${excerpt(charset ?? '')} is not known. Send UTF-8.`);
  }
}

/** Unpacks the documents of one request. A load would do so too, but to any size. */
function unpacker(limit: SizeLimit): (packed: AsyncGenerator<Uint8Array>) => AsyncGenerator<Uint8Array> {
  let size = 0;
  return async function* (packed) {
    const hasMagic = (head: string): boolean => head.length >= 2;
    let { head, pieces } = await peek(packed, hasMagic);
    for (let layer = 0; isGzip(head); layer++) {
      if (layer === MAX_GZIP_LAYERS) throw badRequest('The document is packed too often. Send it unpacked.');
      ({ head, pieces } = await peek(gunzip(pieces), hasMagic));
    }
    try {
      for await (const piece of pieces) {
        size += piece.length;
        checkSize(size, limit);
        yield piece;
      }
    } catch (error) {
      throw error instanceof Fault ? new Refusal(400, error.code, error.message) : error;
    }
  };
}

async function filesOfForm(exchange: Exchange, limit: SizeLimit): Promise<File[]> {
  const advice = 'Send the document itself as the body, not in a form.';
  const bytes = await readBytes(
    exchange,
    limit.bytes < MAX_FORM_BYTES ? limit : { bytes: MAX_FORM_BYTES, advice },
  );
  const headers = { 'content-type': exchange.header('content-type') ?? '' };
  const form = await new Response(bytes as BodyInit, { headers }).formData().catch(() => {
    throw badRequest(`The body is not valid multipart/form-data. ${advice}`);
  });
  const files: File[] = [];
  form.forEach((part, name) => {
    // A field's text has been decoded by now, with U+FFFD for whatever was not UTF-8.
    if (typeof part === 'string')
      throw badRequest(`The part "${excerpt(name)}" is not a file. Give it a filename.`);
    files.push(part);
  });
  if (files.length === 0) throw badRequest(`The form holds no file. ${advice}`);
  return files;
}

async function* bytesOfFile(file: File): AsyncGenerator<Uint8Array> {
  yield new Uint8Array(await file.arrayBuffer());
}

function uploadOfFile(file: File, unpack: ReturnType<typeof unpacker>): Upload {
  const { type, charset } = parseContentType(file.type);
  const format = (VAGUE_TYPE.test(type) && formatOfPath(file.name)) || formatOfType(type);
  return {
    source: unpack(bytesOfFile(file)),
    format,
    encoding: encodingOf(charset),
    name: excerpt(file.name),
  };
}

/** Checks the headers, and gives the function that receives the body: one document, or the files of a form. */
export function uploadsOf(exchange: Exchange): () => Promise<Upload[]> {
  const limit = {
    bytes: exchange.settings.maxUploadBytes,
    advice: 'Split the document, load it with quadrat load, or raise --max-upload.',
  };
  const unpack = unpacker(limit);
  const { type, charset } = parseContentType(exchange.header('content-type'));
  if (type === 'multipart/form-data') {
    checkCoding(exchange);
    return async () => (await filesOfForm(exchange, limit)).map((file) => uploadOfFile(file, unpack));
  }
  checkCoding(exchange, 'gzip', 'x-gzip');
  if (type === JSON_TYPE && exchange.header('link')?.includes(JSON_LD_CONTEXT))
    throw new Refusal(415, 'UNSUPPORTED', 'The context in Link is not fetched. Put it in the document.');
  const [format, encoding] = [formatOfType(type), encodingOf(charset)];
  return async () => [
    { source: unpack(await spool(exchange, bodyPieces(exchange, limit))), format, encoding },
  ];
}
