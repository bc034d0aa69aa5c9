import { messageOf } from '../../errors.ts';
import { decodeUtf8 } from '../../value/byte-buffer.ts';
import type { ChunkBuilder } from '../../value/chunk.ts';
import { checkPrefix } from '../../value/prefix.ts';
import { byteClass, COLON, DOT, HASH, isLineBreak, QUOTE, skipClass } from '../ascii.ts';
import { Fault, WrongFormat } from '../fault.ts';
import { LineCursor } from '../nquads/cursor.ts';
import { FatalFault, type LineParser } from '../nquads/scanner.ts';
import { expected } from '../nquads/tokens.ts';
import type { Change, ReadContext } from '../reader.ts';
import { PendingRows } from './pending.ts';
import { PrefixEdits } from './prefixes.ts';

const IN_CODE = byteClass(/[A-Za-z0-9]/);
const IN_WORD = byteClass(/[\w.\-\x80-\xff]/);

/** One more than the letters of the longest code. */
const CODE_BYTES = 3;

/** The grammar of one row of a patch. A row has its effect only if all of it is valid. */
export class RowParser implements LineParser<Change[]> {
  readonly chunk: ChunkBuilder;
  /** The line of the `TX` whose transaction is open. */
  openedAt: number | undefined;
  readonly #cursor: LineCursor;
  readonly #pending: PendingRows;
  readonly #prefixes: PrefixEdits;
  readonly #onlyAdds: boolean;
  #bytes: Uint8Array = new Uint8Array();

  constructor(context: ReadContext, onlyAdds: boolean) {
    this.#cursor = new LineCursor(context);
    this.chunk = this.#cursor.chunk;
    this.#pending = new PendingRows(this.#cursor);
    this.#prefixes = new PrefixEdits(context.prefixes);
    this.#onlyAdds = onlyAdds;
  }

  parseLine(bytes: Uint8Array, start: number, line: number): number {
    this.#bytes = bytes;
    let at = start;
    do at = this.#cursor.enter(bytes, at) ? this.#row(line) : this.#cursor.endOfLine();
    while (!isLineBreak(bytes[at]));
    return at;
  }

  take(): Change[] {
    return this.#pending.take();
  }

  #row(line: number): number {
    const start = this.#cursor.at;
    const code = this.#code();
    if (this.#onlyAdds && (code === 'D' || code === 'PD' || code === 'TA')) throw takesAway(code);
    switch (code) {
      case 'A':
      case 'D': {
        const end = this.#cursor.statement();
        this.#pending.note(code === 'A' ? 'add' : 'delete');
        return end;
      }
      case 'PA':
        return this.#addPrefix();
      case 'PD':
        return this.#deletePrefix();
      case 'TX':
      case 'TB':
        return this.#begin(line);
      case 'TC':
      case 'TA':
        return this.#end(code);
      case 'H':
        this.#name('the name of a header');
        this.#cursor.value('the value of the header');
        return this.#optionalDot();
      // Jena's mark between segments, which changes nothing.
      case 'Z':
        return this.#optionalDot();
      default:
        throw notARow(this.#bytes, start);
    }
  }

  #begin(line: number): number {
    const end = this.#optionalDot();
    if (this.openedAt !== undefined) {
      throw new FatalFault(
        `The transaction of line ${this.openedAt} is still open. End it with TC or TA before the next starts.`,
      );
    }
    this.openedAt = line;
    this.#pending.begin();
    this.#prefixes.begin();
    return end;
  }

  #end(code: 'TC' | 'TA'): number {
    const end = this.#optionalDot();
    if (this.openedAt === undefined) {
      // To skip a TA would keep rows that were meant to be undone.
      throw new (code === 'TA' ? FatalFault : Fault)(
        `${code} ends a transaction, but no TX has started one.`,
      );
    }
    this.openedAt = undefined;
    const outcome = code === 'TC' ? 'commit' : 'abort';
    this.#pending.end(outcome);
    this.#prefixes.end(outcome);
    return end;
  }

  /** 'PA' Name (IRI | String) Term? '.' */
  #addPrefix(): number {
    const name = this.#name('the name of a prefix, without its colon');
    const namespace = this.#text('a namespace (<an IRI> or "a string")');
    const end = this.#endOfPrefixRow();
    try {
      checkPrefix(name, namespace);
    } catch (error) {
      throw new Fault(messageOf(error));
    }
    this.#prefixes.set(name, namespace);
    return end;
  }

  /** 'PD' Name Term? '.' */
  #deletePrefix(): number {
    const name = this.#name('the name of a prefix, without its colon');
    const end = this.#endOfPrefixRow();
    this.#prefixes.set(name, undefined);
    return end;
  }

  /** Jena may name a graph here, and RDFLib the namespace that is deleted. A store has one set of prefixes. */
  #endOfPrefixRow(): number {
    if (this.#bytes[this.#cursor.at] !== DOT) this.#cursor.value('a graph or the final dot');
    return this.#cursor.finalDot();
  }

  /** For the rows that hold no data. RDFLib writes a header without its dot. */
  #optionalDot(): number {
    const next = this.#bytes[this.#cursor.at];
    return next === HASH || isLineBreak(next) ? this.#cursor.endOfLine() : this.#cursor.finalDot();
  }

  #code(): string {
    const bytes = this.#bytes;
    let code = '';
    let at = this.#cursor.at;
    while (code.length < CODE_BYTES && IN_CODE[bytes[at]] === 1) code += String.fromCharCode(bytes[at++]);
    this.#cursor.advanceTo(at);
    return code;
  }

  /** Name ::= Word | String */
  #name(description: string): string {
    const [bytes, start] = [this.#bytes, this.#cursor.at];
    if (bytes[start] === QUOTE) return this.#text(description);
    let end = skipClass(IN_WORD, bytes, start);
    while (end > start && bytes[end - 1] === DOT) end--;
    if (end === start || bytes[end] === COLON) throw this.#cursor.expected(description);
    this.#cursor.advanceTo(end);
    return decodeUtf8(bytes, start, end);
  }

  #text(description: string): string {
    const start = this.#cursor.at;
    const value = this.#cursor.value(description);
    if (value.kind === 'string' || value.kind === 'iri') return value.value;
    throw expected(description, this.#bytes, start);
  }
}

function notARow(bytes: Uint8Array, start: number): Fault {
  const isRdf = /^(?:<|_:|@?(?:prefix|base)\b)/i.test(decodeUtf8(bytes, start, start + 8));
  const hint = isRdf ? 'If this is N-Quads or Turtle, give that format.' : undefined;
  const fault = expected('the code of a row (A, D, PA, PD, TX, TC, TA or H)', bytes, start, hint);
  return isRdf ? new WrongFormat(fault.message) : fault;
}

function takesAway(code: string): Fault {
  return new FatalFault(
    `${code} takes something away, but here a patch can only add. ` +
      "To apply it, load it into a store, or POST it to a server's /store.",
  );
}
