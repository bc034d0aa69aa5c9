/** Bytes, which reach the page as base64. */
import { type Term, XSD } from './term.ts';

const IMAGE_SIGNATURES: ReadonlyArray<readonly [string, RegExp]> = [
  ['png', /^89504e470d0a1a0a/],
  ['jpeg', /^ffd8ff/],
  ['gif', /^474946383[79]61/],
  ['webp', /^52494646.{8}57454250/],
];

const BYTES_PER_LINE = 16;

const hexOf = (byte: number): string => byte.toString(16).padStart(2, '0');

/** The base64 of a term that is bytes. As in the store, any other spelling is only a typed literal. */
export function base64Of(term: Term): string | undefined {
  if (term.type !== 'literal' || term.datatype !== `${XSD}base64Binary`) return undefined;
  const text = term.value;
  const isCanonical =
    text.length % 4 === 0 &&
    !/[^A-Za-z\d+/]/.test(text.slice(0, -4)) &&
    /^(?:[A-Za-z\d+/]{4}|[A-Za-z\d+/]{2}[AEIMQUYcgkosw048]=|[A-Za-z\d+/][AQgw]==)?$/.test(text.slice(-4));
  return isCanonical ? text : undefined;
}

export function byteLength(base64: string): number {
  return (base64.length / 4) * 3 - (base64.endsWith('==') ? 2 : base64.endsWith('=') ? 1 : 0);
}

/** The bytes from `start` up to `end`. Only that part is decoded. */
export function decode(base64: string, start = 0, end = Infinity): Uint8Array<ArrayBuffer> {
  const binary = atob(base64.slice(Math.floor(start / 3) * 4, Math.ceil(end / 3) * 4));
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes.subarray(start % 3, (start % 3) + end - start);
}

export function leadingHex(base64: string, count: number): string[] {
  return Array.from(decode(base64, 0, count), hexOf);
}

/** The subtype of `image/…` that the first bytes announce. SVG is left out, since it can hold a script. */
export function imageFormat(base64: string): string | undefined {
  const start = leadingHex(base64, 12).join('');
  return IMAGE_SIGNATURES.find(([, signature]) => signature.test(start))?.[0];
}

/** Lines of offset, hex digits and ASCII. */
export function hexDump(base64: string, start: number, end: number): string {
  const bytes = decode(base64, start, end);
  let dump = '';
  for (let at = 0; at < bytes.length; at += BYTES_PER_LINE) {
    const line = [...bytes.subarray(at, at + BYTES_PER_LINE)];
    const digits = line.map(hexOf).join(' ');
    const ascii = String.fromCharCode(...line.map((byte) => (byte >= 0x20 && byte < 0x7f ? byte : 0x2e)));
    dump += `${(start + at).toString(16).padStart(8, '0')}  ${digits.padEnd(BYTES_PER_LINE * 3)} ${ascii}\n`;
  }
  return dump;
}
