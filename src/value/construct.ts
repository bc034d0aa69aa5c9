import type * as RDF from '@rdfjs/types';
import { describeInput, excerpt, QuadratError } from '../errors.ts';
import { freshLabel, isBlankLabel } from './blank-label.ts';
import { iriProblem } from './iri.ts';
import { literalOf } from './literal.ts';
import type {
  BlankValue,
  BoolValue,
  BytesValue,
  FloatValue,
  IntValue,
  IriValue,
  LangValue,
  Literal,
  StringValue,
  TimeValue,
} from './value.ts';
import { DATATYPE } from './xsd/datatypes.ts';

export function invalidValue(message: string): QuadratError {
  return new QuadratError('INVALID_VALUE', message);
}

function wrongType(what: string, expected: string, found: unknown): QuadratError {
  return invalidValue(`${what} must be ${expected}, not ${describeInput(found)}.`);
}

function checkedText(text: string, what: string): string {
  if (typeof text !== 'string') throw wrongType(what, 'a string', text);
  if (text.isWellFormed()) return text;
  throw invalidValue(`"${excerpt(text)}" holds a lone surrogate, which is not text. Store it as bytes.`);
}

/** Like `instanceof`, but also true of an array from another realm, such as a test sandbox or a frame. */
export function isUint8Array(input: unknown): input is Uint8Array {
  return ArrayBuffer.isView(input) && (input as Uint8Array)[Symbol.toStringTag] === 'Uint8Array';
}

/** Like `instanceof`, but also true of a date from another realm. */
export function isDate(input: unknown): input is Date {
  return input instanceof Date || Object.prototype.toString.call(input) === '[object Date]';
}

/** Raw bytes, copied from `value`. */
export function bytes(value: Uint8Array): BytesValue {
  if (!isUint8Array(value)) throw wrongType('Bytes', 'a Uint8Array', value);
  return { kind: 'bytes', value: new Uint8Array(value) };
}

/** An absolute IRI, kept exactly as written. */
export function iri(value: string): IriValue {
  if (typeof value !== 'string') throw wrongType('An IRI', 'a string', value);
  const problem = iriProblem(value);
  if (problem) throw invalidValue(`<${excerpt(value)}> ${problem}.`);
  return { kind: 'iri', value };
}

/** A blank node with the given label, or a new one that equals no other. */
export function blank(label: string = freshLabel()): BlankValue {
  if (isBlankLabel(checkedText(label, 'A blank node label'))) return { kind: 'blank', value: label };
  throw invalidValue(
    `"${excerpt(label)}" is not a blank node label. Use letters, digits and _, with - and . only inside.`,
  );
}

/** Text. */
export function string(value: string): StringValue {
  return { kind: 'string', value: checkedText(value, 'Text') };
}

/** Text in a language, and perhaps with a base direction. The tag is put in lower case. */
export function lang(value: string, language: string, direction?: 'ltr' | 'rtl'): LangValue {
  checkedText(value, 'Text');
  const subtags = checkedText(language, 'A language tag').split('-');
  // BCP 47 allows no subtag of over eight characters, but Wikidata has zh-classical.
  if (!/^[A-Za-z]{1,8}$/.test(subtags[0]) || !subtags.every((subtag) => /^[A-Za-z0-9]+$/.test(subtag))) {
    throw invalidValue(`"${excerpt(language)}" is not a language tag, such as en or pt-BR.`);
  }
  const tag = language.toLowerCase();
  if (direction === undefined) return { kind: 'lang', value, language: tag };
  const lowered = typeof direction === 'string' ? direction.toLowerCase() : direction;
  if (lowered !== 'ltr' && lowered !== 'rtl') throw wrongType('A direction', 'ltr or rtl', direction);
  return { kind: 'lang', value, language: tag, direction: lowered };
}

/** A literal of any datatype. It gets a native kind if that kind would spell it exactly so. */
export function typed(
  lexical: string,
  datatype: string | IriValue | RDF.NamedNode,
): Exclude<Literal, LangValue> {
  const node = datatype as Partial<IriValue & RDF.NamedNode> | undefined;
  const { value: type } = iri(
    (node?.kind === 'iri' || node?.termType === 'NamedNode' ? node.value : datatype) as string,
  );
  if (type === DATATYPE.langString || type === DATATYPE.dirLangString) {
    throw invalidValue(`A literal of the datatype <${type}> needs a language tag.`);
  }
  return literalOf(checkedText(lexical, 'A lexical form'), type);
}

/** An integer of any size. A `number` must be a safe integer. */
export function int(value: bigint | number): IntValue {
  if (typeof value === 'bigint' || Number.isSafeInteger(value)) return { kind: 'int', value: BigInt(value) };
  throw wrongType('An int', 'a bigint or a safe integer', value);
}

/** A double. `NaN`, the infinities and `-0` are kept. */
export function float(value: number): FloatValue {
  if (typeof value !== 'number') throw wrongType('A float', 'a number', value);
  return { kind: 'float', value };
}

/** A boolean. */
export function bool(value: boolean): BoolValue {
  if (typeof value !== 'boolean') throw wrongType('A bool', 'true or false', value);
  return { kind: 'bool', value };
}

/** An instant, copied from `value`. */
export function time(value: Date): TimeValue {
  if (!isDate(value)) throw wrongType('A time', 'a Date', value);
  if (Number.isNaN(value.getTime())) throw invalidValue('A time must be a valid Date, not Invalid Date.');
  return { kind: 'time', value: new Date(value.getTime()) };
}
