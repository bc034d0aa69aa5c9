import { QuadratError } from '../../errors.ts';
import { asFault, Fault, locate } from '../fault.ts';
import type { ReadContext } from '../reader.ts';
import { type Json, jsonText } from './json.ts';

/** A fault that spoils a whole document, so that no part of it can be skipped instead. */
export class DocumentFault extends Fault {}

/** Turns a `Fault` into one of the whole document. Other errors are returned as they are. */
export function ofDocument(error: unknown): unknown {
  return error instanceof Fault ? new DocumentFault(error.message, error.code, error.cause) : error;
}

/** Decides what becomes of a fault: a lenient load reports it and goes on, and a strict one ends. */
export class Skips {
  /** The line of what is being read, for a fault to name. */
  line = 1;
  readonly #reading: ReadContext;
  /** What `onSkip` threw. It is no fault of the document, whatever it looks like. */
  #thrown: unknown;

  constructor(reading: ReadContext) {
    this.#reading = reading;
  }

  /** Leaves out a value, or with `key` a member of an object, or else throws. */
  skip(error: unknown, json: Json, key?: string): void {
    if (error instanceof DocumentFault) throw error;
    this.#report(error, () => jsonText(json, key));
  }

  /** Leaves out a value that a repeated key replaces. */
  skipReplaced(fault: Fault, earlier: Json, key: string): void {
    this.line = earlier.line;
    this.skip(fault, earlier, key);
  }

  /** Leaves out one of the documents in a file, or else throws. With no others, leniency is not advised. */
  skipDocument(error: unknown, text: string, hasOthers: boolean): void {
    if (!(error instanceof Fault) || !(hasOthers || this.#reading.lenient)) throw this.locate(error);
    this.#report(error, () => text);
  }

  /** Parts nest, so the text of one is made only if it is asked for. */
  #report(error: unknown, text: () => string): void {
    const isBadValue = error instanceof QuadratError && error.code === 'INVALID_VALUE';
    const fault = isBadValue && error !== this.#thrown ? asFault(error) : error;
    if (!(fault instanceof Fault)) throw error;
    const { lenient, onSkip, name } = this.#reading;
    if (!lenient) {
      const advice = 'With --lenient or the lenient option, it is skipped and the rest is loaded.';
      throw this.locate(new Fault(`${fault.message} ${advice}`, fault.code, fault.cause));
    }
    let bytes: Uint8Array | undefined;
    try {
      onSkip?.({
        name,
        line: this.line,
        reason: fault.message,
        get bytes() {
          bytes ??= new TextEncoder().encode(text());
          return bytes;
        },
      });
    } catch (thrown) {
      this.#thrown = thrown;
      throw thrown;
    }
  }

  /** What `make` gives, or `null` once the part is skipped. */
  attempt<Result>(make: () => Result, json: Json, key?: string): Result | null {
    try {
      return make();
    } catch (error) {
      this.skip(error, json, key);
      return null;
    }
  }

  /** Gives a fault the document's name and the current line. */
  locate(error: unknown): unknown {
    const isFinal = error === this.#thrown || (error instanceof QuadratError && error.line !== undefined);
    return isFinal ? error : locate(asFault(error), this.#reading.name, this.line);
  }
}
