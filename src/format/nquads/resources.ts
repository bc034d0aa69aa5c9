import { type ByteWriter, decodeUtf8 } from '../../value/byte-buffer.ts';
import { blank, iri } from '../../value/construct.ts';
import { encodeValue, writeValue } from '../../value/encoding.ts';
import { hasScheme, iriProblem, resolveIri } from '../../value/iri.ts';
import { unescapeText } from '../../value/term-syntax.ts';
import { TYPE_ID } from '../../value/value.ts';
import { byteClass, COLON, DOT, HASH, QUESTION, SLASH, skipClass, spells } from '../ascii.ts';
import { relativeIri } from '../fault.ts';
import type { LineContext } from '../reader.ts';

const PLAIN_IN_IRI = byteClass(/[^\0- <>"{}|^`\\]/);
const STARTS_SCHEME = byteClass(/[A-Za-z]/);
const IN_SCHEME = byteClass(/[A-Za-z0-9+.-]/);
const STARTS_ASCII_LABEL = byteClass(/\w/);
const IN_ASCII_LABEL = byteClass(/[\w.-]/);

const ABSOLUTE = Uint8Array.of(TYPE_ID.iri);

function startsWithScheme(bytes: Uint8Array, start: number): boolean {
  return STARTS_SCHEME[bytes[start]] === 1 && bytes[skipClass(IN_SCHEME, bytes, start)] === COLON;
}

/** Whether a relative reference is a path with no segment that starts with a dot. */
function isSimplePath(bytes: Uint8Array, start: number, end: number): boolean {
  const first = bytes[start];
  if (start === end || first === DOT || first === HASH || first === QUESTION) return false;
  if (first === SLASH && bytes[start + 1] === SLASH) return false;
  for (let at = start + 1; at < end; at++) if (bytes[at] === DOT && bytes[at - 1] === SLASH) return false;
  return true;
}

/** What resolving puts in front of a simple path that starts with `lead`, encoded. */
function headOfPaths(lead: '' | '/', base: string | undefined): Uint8Array | undefined {
  if (base === undefined) return undefined;
  return encodeValue(iri(resolveIri(`${lead}x`, base))).subarray(0, -1 - lead.length);
}

/**
 * Checks and encodes the IRIs and blank nodes of one document. The usual ones are copied as bytes,
 * and the rest go through the value layer. A token is valid UTF-8, and includes its delimiters.
 */
export class ResourceEncoder {
  readonly #context: LineContext;
  readonly #isPatch: boolean;
  readonly #onRelative: ((reference: string) => void) | undefined;
  /** What precedes, in its encoding, a simple path that starts with a slash, another, and a label. */
  readonly rootHead: Uint8Array | undefined;
  readonly folderHead: Uint8Array | undefined;
  readonly blankHead: Uint8Array;

  constructor(context: LineContext, onRelative?: (reference: string) => void) {
    this.#onRelative = onRelative;
    this.#context = context;
    this.#isPatch = context.format.family === 'patch';
    this.rootHead = headOfPaths('/', context.base);
    this.folderHead = headOfPaths('', context.base);
    this.blankHead = encodeValue({ kind: 'blank', value: context.labelPrefix });
  }

  /** In a patch, `<_:label>` is a blank node. */
  writeIri(out: ByteWriter, bytes: Uint8Array, start: number, end: number): void {
    if (this.#isPatch && spells(bytes, start, '<_:')) {
      writeValue(out, blank(unescapeText(decodeUtf8(bytes, start + '<_:'.length, end - 1), 'iri')));
      return;
    }
    const head = this.#headOf(bytes, start + 1, end - 1);
    if (head) {
      if (head !== ABSOLUTE) this.#onRelative?.(decodeUtf8(bytes, start + 1, end - 1));
      out.append(head);
      out.append(bytes, start + 1, end - 1);
    } else {
      writeValue(out, iri(this.resolve(bytes, start, end)));
    }
  }

  writeBlank(out: ByteWriter, bytes: Uint8Array, start: number, end: number): void {
    const label = start + 2;
    const isAscii = STARTS_ASCII_LABEL[bytes[label]] === 1 && skipClass(IN_ASCII_LABEL, bytes, label) >= end;
    if (!isAscii) blank(decodeUtf8(bytes, label, end));
    out.append(this.blankHead);
    out.append(bytes, label, end);
  }

  /** The absolute IRI that a token stands for, not yet checked. */
  resolve(bytes: Uint8Array, start: number, end: number): string {
    const { base, format } = this.#context;
    const reference = unescapeText(decodeUtf8(bytes, start + 1, end - 1), 'iri');
    if (hasScheme(reference)) return reference;
    if (base === undefined) {
      const isLine = format.family === 'nquads';
      const fault = relativeIri(
        reference,
        isLine || this.#isPatch ? `which ${format.title} does not allow` : 'and the document has no base',
      );
      if (isLine && !reference.startsWith('_:'))
        fault.message += ' For a dump of Cayley, give --dialect cayley.';
      throw fault;
    }
    // The message then shows what was written, which a long base would push out of sight.
    if (iriProblem(`x:${reference}`)) return reference;
    this.#onRelative?.(reference);
    return resolveIri(reference, base);
  }

  /** What precedes the reference in its encoding, if it is valid and can be copied as it stands. */
  #headOf(bytes: Uint8Array, start: number, end: number): Uint8Array | undefined {
    if (skipClass(PLAIN_IN_IRI, bytes, start) < end) return undefined;
    if (startsWithScheme(bytes, start)) return ABSOLUTE;
    if (!isSimplePath(bytes, start, end)) return undefined;
    return bytes[start] === SLASH ? this.rootHead : this.folderHead;
  }
}
