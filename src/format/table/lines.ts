/** The text of a table as lines, of which only those that are still needed are held. */
import { ByteWriter, decodeUtf8 } from '../../value/byte-buffer.ts';
import { Fault } from '../fault.ts';
import { validUtf8Length, wholeCharactersLength } from '../input/utf8.ts';

export const MAX_ROW_CHARACTERS = 16 * 1024 * 1024;

/** A byte that is not UTF-8 is held as this plus its value: a lone surrogate, which spoils only its own row. */
const BAD_BYTE = 0xdc00;

export class Lines {
  /** Whether there is no more to come. */
  isComplete = false;
  hasBadBytes = false;
  /** The length of the lines that are held. */
  characters = 0;
  #first = 1;
  readonly #texts: string[] = [];
  readonly #breaks: string[] = [];
  readonly #undecoded = new ByteWriter();
  #unfinished = '';
  /** A last CR waits for the LF that may follow it. */
  #heldReturn = '';

  /** The number of the first line that has not come yet. */
  get end(): number {
    return this.#first + this.#texts.length;
  }

  /** @throws a `Fault` if a line is too long. */
  add(piece: Uint8Array): void {
    const undecoded = this.#undecoded;
    undecoded.append(piece);
    const whole = wholeCharactersLength(undecoded.view());
    const text = this.#heldReturn + this.#decode(undecoded.bytes.subarray(0, whole));
    undecoded.bytes.copyWithin(0, whole, undecoded.length);
    undecoded.length -= whole;
    this.#heldReturn = text.endsWith('\r') ? '\r' : '';
    this.#split(this.#heldReturn ? text.slice(0, -1) : text);
    if (this.#unfinished.length > MAX_ROW_CHARACTERS)
      throw new Fault('A row of a table may have at most 16 Mi characters. Is this a table?', 'LIMIT');
  }

  finish(): void {
    this.#split(this.#heldReturn + this.#decode(this.#undecoded.view()));
    if (this.#unfinished) this.#push(this.#unfinished, '');
    this.isComplete = true;
  }

  /** A line without its break. */
  text(line: number): string {
    return this.#texts[line - this.#first];
  }

  breakAfter(line: number): string {
    return this.#breaks[line - this.#first];
  }

  texts(from: number, to: number): string[] {
    return this.#texts.slice(from - this.#first, to - this.#first);
  }

  /** Some lines as the file has them, without the last break. */
  bytes(from: number, to: number): Uint8Array {
    const writer = new ByteWriter();
    for (let line = from; line < to; line++) {
      for (const [at, part] of this.text(line)
        .split(/(\p{Cs})/u)
        .entries()) {
        if (at % 2 === 0) writer.text(part);
        else writer.byte(part.charCodeAt(0) - BAD_BYTE);
      }
      if (line < to - 1) writer.text(this.breakAfter(line));
    }
    return writer.view();
  }

  forgetBefore(line: number): void {
    const count = line - this.#first;
    for (const text of this.#texts.splice(0, count)) this.characters -= text.length + 1;
    this.#breaks.splice(0, count);
    this.#first = line;
  }

  #decode(bytes: Uint8Array): string {
    let text = '';
    for (let at = 0; ; at++) {
      const end = at + validUtf8Length(bytes.subarray(at));
      text += decodeUtf8(bytes, at, end);
      if (end === bytes.length) return text;
      this.hasBadBytes = true;
      text += String.fromCharCode(BAD_BYTE + bytes[end]);
      at = end;
    }
  }

  #split(text: string): void {
    const parts = text.split(/(\r\n?|\n)/);
    parts[0] = this.#unfinished + parts[0];
    for (let at = 1; at < parts.length; at += 2) this.#push(parts[at - 1], parts[at]);
    this.#unfinished = parts[parts.length - 1];
  }

  #push(text: string, lineBreak: string): void {
    const kept = this.end === 1 ? text.replace(/^\ufeff+/, '') : text;
    this.#texts.push(kept);
    this.#breaks.push(lineBreak);
    this.characters += kept.length + 1;
  }
}
