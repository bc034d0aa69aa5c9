/** What kind of thing went wrong. Codes are stable; messages are for people. */
export type ErrorCode =
  | 'ABORTED'
  | 'CLOSED'
  | 'CONFLICT'
  | 'CORRUPT'
  | 'EXPIRED'
  | 'INVALID_ARGUMENT'
  | 'INVALID_VALUE'
  | 'IO'
  | 'LIMIT'
  | 'LOCKED'
  | 'NOT_A_STORE'
  | 'NOT_FOUND'
  | 'READ_ONLY'
  | 'SYNTAX'
  | 'TIMEOUT'
  | 'TYPE_MISMATCH'
  | 'UNSUPPORTED';

interface ErrorDetails {
  readonly line?: number | undefined;
  readonly column?: number | undefined;
  readonly cause?: unknown;
}

const ERROR_MARK = Symbol.for('quadrat.error');

/** Every error that Quadrat raises. The message says what is wrong, where, and what to do. */
export class QuadratError extends Error {
  readonly code: ErrorCode;
  /** For a fault in a document or a query: its line, counted from 1. */
  declare readonly line?: number;
  /** The column within `line`, counted from 1, where it is known. */
  declare readonly column?: number;

  constructor(code: ErrorCode, message: string, { line, column, cause }: ErrorDetails = {}) {
    super(message, cause === undefined ? undefined : { cause });
    // Code that handles an AbortSignal looks for this name.
    this.name = code === 'ABORTED' ? 'AbortError' : 'QuadratError';
    this.code = code;
    if (line !== undefined) this.line = line;
    if (column !== undefined) this.column = column;
  }

  /** @internal */
  get [ERROR_MARK](): true {
    return true;
  }

  /**
   * After a hot reload, a store and its errors come from another copy of this class.
   * @internal
   */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: a subclass inherits this method, and keeps the usual test.
    if (!Object.hasOwn(this.prototype, ERROR_MARK)) return super[Symbol.hasInstance](value);
    return typeof value === 'object' && value !== null && ERROR_MARK in value;
  }
}

/** The message of whatever was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The code that the system gave an error, such as `ENOENT`. */
export function systemCode(error: unknown): string {
  return String((error as { code?: unknown } | null | undefined)?.code);
}

/** Spells control characters, text-direction overrides and lone surrogates as `\uXXXX`. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`,
  );
}

/** A user's text as it may stand in a message: short, on one line, and harmless to a terminal. */
export function excerpt(text: string, maxLength = 80): string {
  return printable(text.length > maxLength ? `${text.slice(0, maxLength)}…` : text);
}

/** Names an unexpected argument in a message. */
export function describeInput(input: unknown): string {
  if (typeof input === 'string') return `the string "${excerpt(input)}"`;
  if (typeof input === 'function') return 'a function';
  if (typeof input !== 'object' || input === null) return excerpt(String(input));
  if (Array.isArray(input)) return 'an array';
  const name = Object.getPrototypeOf(input)?.constructor?.name;
  return name && name !== 'Object' ? `an instance of ${name}` : 'a plain object';
}

/** The line and the column of an offset in a text, both counted from 1. A column counts code points, but no byte order mark. */
export function placeIn(text: string, offset: number): { line: number; column: number } {
  let [line, column] = [1, 1];
  for (let at = text.startsWith('\uFEFF') ? 1 : 0; at < offset; at++) {
    const code = text.charCodeAt(at);
    if (code === 0x0a || (code === 0x0d && text.charCodeAt(at + 1) !== 0x0a)) {
      line++;
      column = 1;
    } else if ((code & 0xfc00) !== 0xdc00) column++;
  }
  return { line, column };
}

/** An error about a place in a text. */
export function errorAt(code: ErrorCode, text: string, offset: number, problem: string): QuadratError {
  const place = placeIn(text, offset);
  return new QuadratError(code, `Line ${place.line}, column ${place.column}: ${problem}`, place);
}
