import { excerpt } from '../../errors.ts';
import { type ByteWriter, decodeUtf8 } from '../../value/byte-buffer.ts';
import { lang, typed } from '../../value/construct.ts';
import { encodeValue, writeValue } from '../../value/encoding.ts';
import { DATATYPE_OF_KIND, literalOf } from '../../value/literal.ts';
import { PackedSet } from '../../value/packed.ts';
import { TYPE_ID } from '../../value/value.ts';
import { DATATYPE } from '../../value/xsd/datatypes.ts';
import { AT, MINUS, NINE, ZERO } from '../ascii.ts';
import { Fault } from '../fault.ts';
import { writeUnescaped } from './escapes.ts';

/** What a language tag or a datatype means for the literals that have it. */
interface Suffix {
  /** What precedes the text in the encoding. */
  readonly head: Uint8Array;
  /** The datatype, if the text decides whether the value has a native kind. */
  readonly nativeType: string | undefined;
}

const PLAIN: Suffix = { head: Uint8Array.of(TYPE_ID.string), nativeType: undefined };
const NATIVE_TYPES: ReadonlySet<string> = new Set(Object.values(DATATYPE_OF_KIND));

/** Most documents have a few suffixes. One that has very many must not fill the memory. */
const MAX_REMEMBERED_BYTES = 64 * 1024;

function languageSuffixOf(text: string): Suffix {
  const dashes = text.indexOf('--');
  if (dashes < 0) return { head: encodeValue(lang('', text)), nativeType: undefined };
  const direction = text.slice(dashes + 2);
  if (direction !== 'ltr' && direction !== 'rtl') {
    throw new Fault(`--${excerpt(direction)} is not a base direction. Write --ltr or --rtl.`);
  }
  return { head: encodeValue(lang('', text.slice(0, dashes), direction)), nativeType: undefined };
}

function datatypeSuffixOf(datatype: string): Suffix {
  if (datatype === DATATYPE.string) return PLAIN;
  if (NATIVE_TYPES.has(datatype)) return { head: Uint8Array.of(TYPE_ID.typed), nativeType: datatype };
  return { head: encodeValue(typed('', datatype)), nativeType: undefined };
}

function isCanonicalInteger(bytes: Uint8Array, start: number, end: number): boolean {
  if (bytes[start] === ZERO) return end === start + 1;
  const digits = bytes[start] === MINUS ? start + 1 : start;
  for (let at = digits; at < end; at++) if (bytes[at] < ZERO || bytes[at] > NINE) return false;
  return digits < end && bytes[digits] !== ZERO;
}

/** Makes an encoding of the byte at `start` and the lexical form after it, with which `out` ends. */
function convertLexicalForm(out: ByteWriter, start: number, datatype: string): void {
  const value = literalOf(decodeUtf8(out.bytes, start + 1, out.length), datatype);
  out.bytes[start] = TYPE_ID[value.kind];
  // For the other kinds, the payload is the lexical form.
  if (value.kind !== 'typed' && value.kind !== 'bytes') return;
  out.length = start;
  writeValue(out, value);
}

function writeLiteral(
  out: ByteWriter,
  bytes: Uint8Array,
  start: number,
  end: number,
  { head, nativeType }: Suffix,
): void {
  if (nativeType === DATATYPE.integer && isCanonicalInteger(bytes, start, end)) {
    out.byte(TYPE_ID.int);
    out.append(bytes, start, end);
    return;
  }
  const before = out.length;
  out.append(head);
  writeUnescaped(out, bytes, start, end);
  if (nativeType !== undefined) convertLexicalForm(out, before, nativeType);
}

/** Gives the IRI for which the token of a datatype stands. */
type DatatypeReader = (bytes: Uint8Array, start: number, end: number) => string;

/** Checks and encodes the literals of one document. Each tag and datatype is checked once. */
export class LiteralEncoder {
  readonly #datatypeOf: DatatypeReader;
  readonly #bareSuffixes = new Map<string, Suffix>();
  #spellings = new PackedSet();
  #suffixes: Suffix[] = [];

  constructor(datatypeOf: DatatypeReader) {
    this.#datatypeOf = datatypeOf;
  }

  /** Appends the encoding of a text between quotes. `bytes[suffix, end)` is its `@tag`, its datatype, or empty. */
  write(
    out: ByteWriter,
    bytes: Uint8Array,
    textStart: number,
    textEnd: number,
    suffix: number,
    end: number,
  ): void {
    writeLiteral(out, bytes, textStart, textEnd, suffix === end ? PLAIN : this.suffix(bytes, suffix, end));
  }

  /** Appends the encoding of a number or a boolean of Turtle. */
  writeBare(out: ByteWriter, bytes: Uint8Array, start: number, end: number, datatype: string): void {
    if (!this.#bareSuffixes.has(datatype)) this.#bareSuffixes.set(datatype, datatypeSuffixOf(datatype));
    writeLiteral(out, bytes, start, end, this.#bareSuffixes.get(datatype) as Suffix);
  }

  /** For when the same spelling comes to mean another datatype. */
  forgetSuffixes(): void {
    this.#spellings = new PackedSet();
    this.#suffixes = [];
  }

  /** What the `@tag` or the datatype in `bytes[start, end)` means. */
  suffix(bytes: Uint8Array, start: number, end: number): Suffix {
    if (this.#spellings.list.writer.length > MAX_REMEMBERED_BYTES) this.forgetSuffixes();
    const number = this.#spellings.intern(bytes, start, end);
    this.#suffixes[number] ??=
      bytes[start] === AT
        ? languageSuffixOf(decodeUtf8(bytes, start + 1, end))
        : datatypeSuffixOf(this.#datatypeOf(bytes, start, end));
    return this.#suffixes[number];
  }
}
