import { nodeModule } from '../../platform.ts';

const NodeBuffer = nodeModule('node:buffer')?.Buffer;

const HEX_PAIRS = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

function asBuffer(bytes: Uint8Array): Buffer | undefined {
  return NodeBuffer?.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Padded base64 with no white space. */
export function encodeBase64(bytes: Uint8Array): string {
  const buffer = asBuffer(bytes);
  if (buffer) return buffer.toString('base64');
  let binary = '';
  for (let at = 0; at < bytes.length; at += 8192) {
    binary += String.fromCharCode(...bytes.subarray(at, at + 8192));
  }
  return btoa(binary);
}

/** Decodes exactly what `encodeBase64` writes; anything else gives `undefined`. */
export function decodeBase64(text: string): Uint8Array | undefined {
  if (text.length % 4 !== 0 || /[^A-Za-z0-9+/]/.test(text.slice(0, -4))) return undefined;
  // The bits that padding leaves unused must be zero.
  const lastGroup = /^(?:|[^=]{4}|[^=]{2}[AEIMQUYcgkosw048]=|[^=][AQgw]==)$/;
  if (/[^A-Za-z0-9+/=]/.test(text.slice(-4)) || !lastGroup.test(text.slice(-4))) return undefined;
  if (NodeBuffer) return new Uint8Array(NodeBuffer.from(text, 'base64'));
  return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
}

/** Hexadecimal digits, in lower case. */
export function encodeHex(bytes: Uint8Array): string {
  return asBuffer(bytes)?.toString('hex') ?? Array.from(bytes, (byte) => HEX_PAIRS[byte]).join('');
}

/** Decodes pairs of hexadecimal digits in either case; anything else gives `undefined`. */
export function decodeHex(text: string): Uint8Array | undefined {
  if (text.length % 2 !== 0 || /[^0-9A-Fa-f]/.test(text)) return undefined;
  if (NodeBuffer) return new Uint8Array(NodeBuffer.from(text, 'hex'));
  return new Uint8Array(text.length / 2).map((_, at) => Number.parseInt(text.slice(2 * at, 2 * at + 2), 16));
}
