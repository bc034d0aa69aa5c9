import { type ErrorCode, errorAt, placeIn, QuadratError } from '../errors.ts';

/** Something that SPARQL passes over in silence, and that may be why an answer is empty. */
export interface QueryWarning {
  /** It begins with the line and the column. */
  readonly message: string;
  /** Counted from 1. */
  readonly line?: number;
  readonly column?: number;
}

/** Finding the place of each takes a pass over the text. */
const MOST_WARNINGS = 100;

/** Turns offsets in a query's text into errors and warnings. One place warns once. */
export class Diagnostics {
  readonly #text: string;
  readonly #onWarning: ((warning: QueryWarning) => void) | undefined;
  #warned: Set<number> | undefined;

  constructor(text = '', onWarning?: (warning: QueryWarning) => void) {
    if (onWarning !== undefined && typeof onWarning !== 'function')
      throw new QuadratError('INVALID_ARGUMENT', 'onWarning must be a function.');
    this.#text = text;
    this.#onWarning = onWarning;
  }

  /** Whether anyone listens. */
  get warns(): boolean {
    return this.#onWarning !== undefined;
  }

  error(code: ErrorCode, at: number | undefined, problem: string): QuadratError {
    return at === undefined ? new QuadratError(code, problem) : errorAt(code, this.#text, at, problem);
  }

  /** What has no place in the text is not the user's doing, and does not warn. */
  warn(at: number | undefined, problem: () => string): void {
    if (at === undefined || !this.#onWarning) return;
    this.#warned ??= new Set();
    if (this.#warned.has(at) || this.#warned.size >= MOST_WARNINGS) return;
    this.#warned.add(at);
    const { line, column } = placeIn(this.#text, at);
    this.#onWarning({ message: `Line ${line}, column ${column}: ${problem()}`, line, column });
  }
}
