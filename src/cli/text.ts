/** Decodes the text of a query or a script. A byte that cannot be read is an error, never U+FFFD. */
import { QuadratError } from '../errors.ts';

interface Encoding {
  readonly name: string;
  /** How many bytes of a line feed follow its byte 0x0A. */
  readonly afterLineFeed: number;
}

const LINE_FEED = 0x0a;

function encodingOf(start: Uint8Array): Encoding {
  if (start[0] === 0xff && start[1] === 0xfe) return { name: 'UTF-16LE', afterLineFeed: 1 };
  return { name: start[0] === 0xfe && start[1] === 0xff ? 'UTF-16BE' : 'UTF-8', afterLineFeed: 0 };
}

/** The same bytes, of which the first chunk is long enough to show a byte order mark. */
async function* withWholeMark(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let start: Uint8Array | undefined = new Uint8Array();
  for await (const chunk of chunks) {
    const bytes: Uint8Array = start ? Buffer.concat([start, chunk]) : chunk;
    start = start && bytes.length < 2 ? bytes : undefined;
    if (!start) yield bytes;
  }
  if (start) yield start;
}

/** Decodes a line at a time, so that it knows the line of a fault. */
class StrictDecoder {
  readonly #name: string;
  readonly #encoding: Encoding;
  readonly #decoder: TextDecoder;
  #line = 1;
  #length = 0;

  constructor(name: string, start: Uint8Array) {
    this.#name = name;
    this.#encoding = encodingOf(start);
    this.#decoder = new TextDecoder(this.#encoding.name, { fatal: true });
  }

  decode(chunk: Uint8Array): string {
    let text = '';
    for (let start = 0; start < chunk.length; ) {
      const feed = chunk.indexOf(LINE_FEED, start);
      const end = feed < 0 ? chunk.length : feed + 1 + this.#encoding.afterLineFeed;
      text += this.#decodePart(chunk.subarray(start, end));
      start = end;
    }
    return text;
  }

  /** Throws if the last character is cut short. */
  end(): void {
    this.#decodePart(undefined);
  }

  #decodePart(bytes: Uint8Array | undefined): string {
    let text: string;
    try {
      text = this.#decoder.decode(bytes, { stream: bytes !== undefined });
    } catch {
      throw this.#fault(`The text is not valid ${this.#encoding.name}.`);
    }
    if (this.#length < 2 && text.slice(0, 2).includes('\0')) {
      throw this.#fault('The text looks like UTF-32, or UTF-16 without a byte order mark.');
    }
    this.#length += text.length;
    if (text.includes('\n')) this.#line++;
    return text;
  }

  #fault(problem: string): QuadratError {
    const message = `${this.#name}:${this.#line}: ${problem} Convert it to UTF-8, as with iconv.`;
    return new QuadratError('SYNTAX', message, { line: this.#line });
  }
}

/**
 * The text of UTF-8, or of UTF-16 with a byte order mark, in pieces and without the mark.
 *
 * @throws `SYNTAX`, with `line`, for anything else.
 */
export async function* decodeText(chunks: AsyncIterable<Uint8Array>, name: string): AsyncGenerator<string> {
  let decoder: StrictDecoder | undefined;
  for await (const chunk of withWholeMark(chunks)) {
    decoder ??= new StrictDecoder(name, chunk);
    yield decoder.decode(chunk);
  }
  decoder?.end();
}
