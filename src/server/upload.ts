/** The documents in the body of a request. */
import { excerpt, printable } from '../errors.ts';
import { Fault } from '../format/fault.ts';
import { FORMATS, type FormatName, formatOfPath, formatsTo } from '../format/formats.ts';
import { resolveEncoding } from '../format/input/encodings.ts';
import { gunzip, isGzip } from '../format/input/gunzip.ts';
import { peek } from '../format/input/peek.ts';
import { decodeText } from '../format/text.ts';
import { Pacer } from '../pacer.ts';
import { bodyPieces, checkCoding, checkSize, readBytes, type SizeLimit } from './body.ts';
import { spool } from './common/spool.ts';
import type { Exchange } from './exchange.ts';
import { BYTES_TYPE, JSON_TYPE, parseContentType, typesOf } from './media.ts';
import type { Parameters } from './parameters.ts';
import { badRequest, Refusal } from './refusal.ts';
import { linkedContext } from './upload-settings.ts';

/** A document that has arrived in full. */
export interface Upload {
  readonly source: AsyncIterable<Uint8Array>;
  /** Without it, the content and the name decide. */
  readonly format: FormatName | undefined;
  readonly encoding: string | undefined;
  readonly name: string | undefined;
}

/** A form is taken apart in memory. */
const MAX_FORM_BYTES = 16 * 1024 ** 2;

const MAX_GZIP_LAYERS = 2;

const READABLE = formatsTo('read');

const MAX_NAME_LENGTH = 80;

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

/** A long name loses its start, since its end may show the format. */
function shownName(name: string): string {
  return printable(name.length > MAX_NAME_LENGTH ? `…${name.slice(-MAX_NAME_LENGTH)}` : name);
}

/** The format that the type of a form's file declares, if it says more than the file's name and content do. */
function declaredFormat(file: File): FormatName | undefined {
  const { type } = parseContentType(file.type);
  const isExcelsOwn = type === 'application/vnd.ms-excel' && formatOfPath(file.name) !== undefined;
  return VAGUE_TYPE.test(type) || isExcelsOwn ? undefined : formatOfType(type);
}

/** Whether a part of a form is the parameter of its name. An RDF file is a document under any name. */
function isParameter(name: string, part: string | File): boolean {
  if (name !== 'map' && name !== 'context') return false;
  if (typeof part === 'string') return true;
  const { type } = parseContentType(part.type);
  const declared = VAGUE_TYPE.test(type) ? undefined : READABLE.find((one) => typesOf(one).includes(type));
  const format = declared ?? formatOfPath(part.name);
  return format === undefined || (format === 'jsonld' && name === 'context');
}

async function textOfPart(
  { settings, request }: Exchange,
  name: string,
  part: string | File,
): Promise<string> {
  // A field's text has been decoded by now, with U+FFFD for whatever was not UTF-8.
  if (typeof part === 'string' && part.includes('\ufffd'))
    throw badRequest(`The part "${name}" is not UTF-8. Send it as UTF-8, or as a file.`);
  const limit = { bytes: settings.maxQueryBytes, advice: `Shorten the ${name}, or raise --max-query.` };
  const source = unpacker(limit)(bytesOfFile(new Blob([part])));
  let text = '';
  for await (const piece of decodeText(source, { name, pacer: new Pacer({ signal: request.signal }) }))
    text += piece;
  return text;
}

/** The documents of a form. Its other parts are added to the parameters. */
async function filesOfForm(exchange: Exchange, parameters: Parameters, limit: SizeLimit): Promise<File[]> {
  const advice = 'Send the document itself as the body, not in a form.';
  const bytes = await readBytes(
    exchange,
    limit.bytes < MAX_FORM_BYTES ? limit : { bytes: MAX_FORM_BYTES, advice },
  );
  const headers = { 'content-type': exchange.header('content-type') ?? '' };
  const form = await new Response(bytes as BodyInit, { headers }).formData().catch(() => {
    throw badRequest(`The body is not valid multipart/form-data. ${advice}`);
  });
  const parts: [name: string, part: string | File][] = [];
  form.forEach((part, name) => void parts.push([name, part]));
  const files: File[] = [];
  for (const [name, part] of parts) {
    if (isParameter(name, part)) parameters.add(name, await textOfPart(exchange, name, part));
    else if (typeof part !== 'string') files.push(part);
    else throw badRequest(`The part "${excerpt(name)}" is not a file. Give it a filename.`);
  }
  if (files.length === 0) throw badRequest(`The form holds no file. ${advice}`);
  return files;
}

async function* bytesOfFile(file: Blob): AsyncGenerator<Uint8Array> {
  yield new Uint8Array(await file.arrayBuffer());
}

function uploadOfFile(file: File, unpack: ReturnType<typeof unpacker>): Upload {
  return {
    source: unpack(bytesOfFile(file)),
    format: declaredFormat(file),
    encoding: encodingOf(parseContentType(file.type).charset),
    name: shownName(file.name),
  };
}

function nameOfBody(exchange: Exchange): string | undefined {
  const header = exchange.header('content-disposition') ?? '';
  const [, quoted, bare] =
    /(?:^|;)\s*filename\*?\s*=\s*(?:"([^"]*)"|(?:[\w-]+'[\w-]*')?([^\s;]+))/i.exec(header) ?? [];
  const name = quoted ?? bare;
  return name ? shownName(name) : undefined;
}

/** Plain JSON, of any type, may have its context in `Link`. JSON-LD has its own, and ignores that header. */
function formatOfBody(exchange: Exchange, parameters: Parameters, type: string): FormatName | undefined {
  if (type === BYTES_TYPE) return undefined;
  const isPlainJson = type === JSON_TYPE || (type.endsWith('+json') && type !== FORMATS.jsonld.mediaType);
  const linked = isPlainJson ? linkedContext(exchange) : undefined;
  if (linked !== undefined) {
    if (parameters.has('context')) throw badRequest('Give the context either in Link or as a parameter.');
    parameters.add('context', linked);
  }
  return isPlainJson && parameters.has('context') ? 'jsonld' : formatOfType(type);
}

/**
 * Checks the headers, and gives the function that receives the body: one document, or the files of a form.
 * A map or a context that comes with them is added to the parameters.
 */
export function uploadsOf(exchange: Exchange, parameters: Parameters): () => Promise<Upload[]> {
  const limit = {
    bytes: exchange.settings.maxUploadBytes,
    advice: 'Split the document, load it with quadrat load, or raise --max-upload.',
  };
  const unpack = unpacker(limit);
  const { type, charset } = parseContentType(exchange.header('content-type'));
  if (type === 'multipart/form-data') {
    checkCoding(exchange);
    return async () =>
      (await filesOfForm(exchange, parameters, limit)).map((file) => uploadOfFile(file, unpack));
  }
  checkCoding(exchange, 'gzip', 'x-gzip');
  const [format, encoding] = [formatOfBody(exchange, parameters, type), encodingOf(charset)];
  const name = nameOfBody(exchange);
  return async () => [
    { source: unpack((await spool(exchange, bodyPieces(exchange, limit))).pieces()), format, encoding, name },
  ];
}
