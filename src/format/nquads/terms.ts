import { ByteWriter, decodeUtf8 } from '../../value/byte-buffer.ts';
import { ChunkBuilder, type QuadChunk } from '../../value/chunk.ts';
import { defaultGraph } from '../../value/value.ts';
import { DATATYPE } from '../../value/xsd/datatypes.ts';
import { LESS, QUOTE, UNDERSCORE } from '../ascii.ts';
import type { LineContext } from '../reader.ts';
import { LiteralEncoder } from './literals.ts';
import { ResourceEncoder } from './resources.ts';
import { slotOf, TokenCache } from './token-cache.ts';
import { suffixStart } from './tokens.ts';

const UNKNOWN = -1;

function datatypeOfBare(text: string): string {
  if (text === 'true' || text === 'false') return DATATYPE.boolean;
  if (/e/i.test(text)) return DATATYPE.double;
  return text.includes('.') ? DATATYPE.decimal : DATATYPE.integer;
}

/**
 * Turns tokens into references within the chunk that is being built, checking and encoding only
 * those not seen lately. A token is `bytes[start, end)`; in a literal, `quote` is the position of the
 * closing quote.
 */
export class TermTable {
  readonly chunk = new ChunkBuilder();
  readonly #context: LineContext;
  readonly resources: ResourceEncoder;
  readonly literals: LiteralEncoder;
  readonly #scratch = new ByteWriter();
  readonly #cache = new TokenCache();
  #implicitGraph = UNKNOWN;

  constructor(context: LineContext) {
    this.#context = context;
    this.resources = new ResourceEncoder(context);
    this.literals = new LiteralEncoder((bytes, start, end) => this.resources.resolve(bytes, start, end));
  }

  /** `view` is of the same bytes. */
  reference(bytes: Uint8Array, view: DataView, start: number, quote: number, end: number): number {
    const slot = slotOf(view, start, bytes[start] === QUOTE ? quote : end);
    const known = this.#cache.get(slot, view, start, end);
    if (known !== 0) return known;
    const reference = this.#add(bytes, start, quote, end);
    this.#cache.set(slot, view, start, end, reference);
    return reference;
  }

  /** The reference to the graph of the statements that name none. */
  implicitGraph(): number {
    if (this.#implicitGraph === UNKNOWN) {
      this.#implicitGraph = this.chunk.value(this.#context.graph ?? defaultGraph);
    }
    return this.#implicitGraph;
  }

  /** Appends the encoding of a token, and adds nothing to the chunk. */
  encode(out: ByteWriter, bytes: Uint8Array, start: number, quote: number, end: number): void {
    if (bytes[start] === LESS) this.resources.writeIri(out, bytes, start, end);
    else if (bytes[start] === QUOTE)
      this.literals.write(out, bytes, start + 1, quote, suffixStart(bytes, quote, end), end);
    else if (bytes[start] === UNDERSCORE) this.resources.writeBlank(out, bytes, start, end);
    else this.literals.writeBare(out, bytes, start, end, datatypeOfBare(decodeUtf8(bytes, start, end)));
  }

  /** Hands over the chunk and starts another. */
  take(): QuadChunk {
    this.#cache.clear();
    this.#implicitGraph = UNKNOWN;
    return this.chunk.take();
  }

  #add(bytes: Uint8Array, start: number, quote: number, end: number): number {
    const scratch = this.#scratch;
    scratch.length = 0;
    this.encode(scratch, bytes, start, quote, end);
    return this.chunk.encoded(scratch.bytes, 0, scratch.length);
  }
}
