import { ByteWriter, decodeUtf8 } from '../../value/byte-buffer.ts';
import { CR, LF } from '../ascii.ts';
import { truncated } from '../fault.ts';
import { invalidUtf8, validUtf8Length, wholeCharactersLength } from './utf8.ts';

/** Decodes UTF-8 that comes in pieces, and throws a `Fault` at the first byte that is not valid. */
export class StrictDecoder {
  /** The line that decoding has reached. */
  line = 1;
  readonly #pending = new ByteWriter();
  #previous = 0;

  decode(piece: Uint8Array): string {
    const pending = this.#pending;
    pending.append(piece);
    const whole = wholeCharactersLength(pending.view());
    const text = this.#decodeAll(pending.bytes.subarray(0, whole));
    pending.bytes.copyWithin(0, whole, pending.length);
    pending.length -= whole;
    return text;
  }

  /** Checks that the last character was complete. */
  finish(): void {
    if (this.#pending.length > 0) throw truncated(invalidUtf8(this.#pending.view(), 0));
  }

  #decodeAll(bytes: Uint8Array): string {
    const valid = validUtf8Length(bytes);
    this.#countLines(bytes, valid);
    if (valid < bytes.length) throw invalidUtf8(bytes, valid);
    return decodeUtf8(bytes);
  }

  #countLines(bytes: Uint8Array, end: number): void {
    let previous = this.#previous;
    for (let at = 0; at < end; previous = bytes[at++]) {
      if (bytes[at] === CR || (bytes[at] === LF && previous !== CR)) this.line++;
    }
    this.#previous = previous;
  }
}
