/** Turns what `decode` is given into clean text. */
import { describeInput } from '../../errors.ts';
import { misuse } from '../model/misfit.ts';
import { faultAt } from './tree.ts';

const ADVICE = 'Convert the file to UTF-8, as with iconv.';

/** Without a byte order mark, UTF-16 shows in the zero byte of the ASCII that starts a document. */
function encodingOf([first, second, third, fourth]: Uint8Array): string {
  const isLittleEndian = (first === 0xff && second === 0xfe) || second === 0;
  if ((first === 0 && second === 0) || (isLittleEndian && third === 0 && fourth === 0)) {
    throw faultAt('SYNTAX', 1, `The text looks like UTF-32. ${ADVICE}`);
  }
  if (isLittleEndian) return 'UTF-16LE';
  return (first === 0xfe && second === 0xff) || first === 0 ? 'UTF-16BE' : 'UTF-8';
}

/** `undefined` if the bytes are not valid. Those of a prefix may end within a character. */
function decodeStrictly(bytes: Uint8Array, encoding: string, isPrefix: boolean): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes, { stream: isPrefix });
  } catch (error) {
    if (error instanceof TypeError) return undefined;
    throw faultAt('LIMIT', undefined, 'The document is larger than a string can be. Split it into several.');
  }
}

/** The line of the first invalid byte, which ends the longest valid prefix. */
function lineOfFault(bytes: Uint8Array, encoding: string): number {
  let [valid, invalid, text] = [0, bytes.length + 1, ''];
  while (invalid - valid > 1) {
    const middle = Math.floor((valid + invalid) / 2);
    const prefix = decodeStrictly(bytes.subarray(0, middle), encoding, true);
    if (prefix === undefined) invalid = middle;
    else [valid, text] = [middle, prefix];
  }
  return text.split(/\r\n?|\n/).length;
}

function decodeBytes(bytes: Uint8Array): string {
  if (Object.prototype.toString.call(bytes) !== '[object Uint8Array]') {
    throw misuse(`decode takes a document as a string or a Uint8Array, not ${describeInput(bytes)}.`);
  }
  const encoding = encodingOf(bytes);
  const text = decodeStrictly(bytes, encoding, false);
  if (text !== undefined) return text;
  throw faultAt('SYNTAX', lineOfFault(bytes, encoding), `The text is not valid ${encoding}. ${ADVICE}`);
}

/** The text without a byte order mark, and with line feeds. No format gives a raw line end another meaning. */
export function textOf(source: string | Uint8Array): string {
  const text = typeof source === 'string' ? source : decodeBytes(source);
  return text.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n');
}
